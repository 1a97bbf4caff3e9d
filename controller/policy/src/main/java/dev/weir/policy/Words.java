package dev.weir.policy;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How keywords are spelt in files, and how a user's text is shown in messages. */
public final class Words {
  private static final int MAX_QUOTE = 60;
  private static final int MAX_COMPARED = 10_000;
  private static final int MAX_EDITS = 4;
  private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}]");
  private static final CharMatcher SEPARATORS = CharMatcher.anyOf("-_ ");

  private Words() {}

  /** The spelling of a constant in files and messages, such as {@code best-effort}. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The constant that the text names, whatever its letter case; or throws, listing the choices. */
  public static <E extends Enum<E>> E parse(Class<E> type, String text) {
    for (E constant : type.getEnumConstants()) {
      if (fold(constant.name()).equals(fold(text))) {
        return constant;
      }
    }
    List<String> choices = Stream.of(type.getEnumConstants()).map(Words::of).toList();
    throw new IllegalArgumentException(quote(text) + " is not known; " + advice(text, choices));
  }

  /** The text in quotes, shortened, and without the characters that could steer a terminal. */
  public static String quote(String text) {
    String shown = Ascii.truncate(text, MAX_QUOTE, "...");
    return '"' + visible(shown) + '"';
  }

  /** With a question mark for each character that cannot be seen, such as a zero-width space. */
  @Internal
  public static String visible(String text) {
    return UNSEEN.matcher(text).replaceAll("?");
  }

  /** Offers the choice nearest to a wrong word, or else lists them. */
  public static String advice(String wrong, Collection<String> choices) {
    return suggestion(wrong, choices)
        .orElseGet(
            () ->
                choices.isEmpty()
                    ? "there are none"
                    : "the choices are "
                        + String.join(", ", Iterables.limit(choices, 20))
                        + (choices.size() > 20 ? " and more" : ""));
  }

  /** Offers the choice nearest to a wrong word, if one is near enough to have been meant. */
  @Internal
  public static Optional<String> suggestion(String wrong, Collection<String> choices) {
    String folded = fold(Ascii.truncate(wrong, MAX_QUOTE, ""));
    Optional<String> nearest = Optional.empty();
    int max = Math.min(MAX_EDITS, (folded.length() + 1) / 3);
    for (String choice : Iterables.limit(choices, MAX_COMPARED)) {
      int edits = distance(folded, fold(choice), max);
      if (edits <= max) {
        nearest = Optional.of(choice);
        max = edits - 1;
      }
    }
    return nearest.map(choice -> "did you mean " + quote(choice) + "?");
  }

  /** The ends of a range such as {@code 1-16}, or else the text alone. */
  public static List<String> ends(String text) {
    // A word processor may have turned the hyphen into a dash.
    return Splitter.on(CharMatcher.anyOf("-–")).trimResults().limit(2).splitToList(text);
  }

  @Internal
  public static String fold(String word) {
    return SEPARATORS.removeFrom(word.strip()).toLowerCase(Locale.ROOT);
  }

  /**
   * The edit distance between two words, where swapping two neighbours is one edit. If it is above
   * {@code max}, returns any number above that.
   */
  private static int distance(String a, String b, int max) {
    if (Math.abs(a.length() - b.length()) > max) {
      return max + 1;
    }
    int same = Strings.commonPrefix(a, b).length();
    if (same > 0) {
      return distance(a.substring(same), b.substring(same), max);
    }
    int[][] edits = new int[a.length() + 1][];
    for (int i = 0; i <= a.length(); i++) {
      edits[i] = new int[b.length() + 1];
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
      if (Ints.min(edits[i]) > max) {
        return max + 1;
      }
    }
    return edits[a.length()][b.length()];
  }
}
