package dev.weir.cli.internal.render;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps text that came over the network from steering a terminal, or forging a line on it. */
public final class Printable {
  /** Controls, the marks that reverse or hide text, and the separators of lines. */
  private static final String STEERING = "\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}";

  private static final Pattern IN_A_LINE = Pattern.compile("[" + STEERING + "]");
  private static final Pattern IN_A_DOCUMENT = Pattern.compile("[" + STEERING + "&&[^\\n]]");

  private Printable() {}

  public static String line(String text) {
    return IN_A_LINE.matcher(text).replaceAll("?");
  }

  /**
   * For JSON or YAML that has such characters only within quotes, where an escape loses nothing.
   */
  public static String document(String text) {
    return IN_A_DOCUMENT
        .matcher(text.replace(System.lineSeparator(), "\n"))
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found
                        .group()
                        .chars()
                        .mapToObj("\\u%04x"::formatted)
                        .collect(Collectors.joining())));
  }
}
