package dev.weir.simulator.internal.workload;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line of a table of numbers, as people and spreadsheets write it. */
public record TableLine(int number, String text) {
  static final int MAX_LENGTH = 1000;

  private static final Pattern DATA = Pattern.compile("[\\s\"]*[-+]?[.,]?\\d[-+\\deE.,;%'’\"\\h]*");
  private static final Pattern WIDE = Pattern.compile("[０-９．，％]");
  private static final Pattern COMMENT = Pattern.compile("#|//");
  private static final Pattern REMARK = Pattern.compile("[,;\\t]\\h*\"?\\p{L}");
  private static final Pattern ONE_CELL = Pattern.compile("^\"([^\"\\s]+\\s[^\"]+)\"$");
  private static final Pattern SPACED_PERCENT = Pattern.compile("\\h+%");
  private static final ImmutableMap<Character, Pattern> CELLS =
      Maps.toMap(
          List.of(';', '\t', ',', ' '),
          separator -> Pattern.compile("\\s*\"([^\"]*)\"|([^" + separator + "]+)"));

  /** What comes before any comment. */
  String content() {
    Matcher comment = COMMENT.matcher(text);
    return comment.find() ? text.substring(0, comment.start()) : text;
  }

  /** Whether it has nothing but separators and a comment. */
  public boolean isEmpty() {
    return CharMatcher.anyOf(",;\"").or(CharMatcher.whitespace()).matchesAllOf(content());
  }

  /** Its cells, if all but a remark at the end look like numbers. */
  public Optional<List<String>> figures() {
    if (content().length() > MAX_LENGTH) {
      return Optional.empty();
    }
    String content =
        WIDE.matcher(content())
            .replaceAll(wide -> Normalizer.normalize(wide.group(), Normalizer.Form.NFKC));
    Matcher remark = REMARK.matcher(content);
    if (remark.find() && cells(content.substring(0, remark.start())).size() > 1) {
      content = content.substring(0, remark.start());
    }
    // A spreadsheet adds empty columns, and quotes a line that it took for one cell.
    content =
        CharMatcher.anyOf(",;").or(CharMatcher.whitespace()).trimTrailingFrom(content.strip());
    content = ONE_CELL.matcher(content).replaceFirst("$1");
    return DATA.matcher(content).matches() ? Optional.of(cells(content)) : Optional.empty();
  }

  static List<String> cells(String line) {
    List<String> cells = new ArrayList<>();
    Matcher cell =
        requireNonNull(CELLS.get(separator(line)))
            .matcher(SPACED_PERCENT.matcher(line).replaceAll("%"));
    while (cell.find()) {
      String text = Objects.requireNonNullElse(cell.group(1), cell.group(2)).strip();
      if (!text.isEmpty()) {
        cells.add(text);
      }
    }
    return cells;
  }

  private static char separator(String line) {
    if (line.contains(";") || line.contains("\t")) {
      return line.contains(";") ? ';' : '\t';
    }
    return line.contains("\"") || !line.contains(" ") || line.contains(", ") || line.contains(" ,")
        ? ','
        : ' ';
  }
}
