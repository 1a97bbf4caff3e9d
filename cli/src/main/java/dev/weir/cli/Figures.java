package dev.weir.cli;

import com.google.common.base.Strings;
import com.google.common.primitives.Doubles;
import java.util.Locale;

/** How shares and rates are shown to people. */
final class Figures {
  /** A port that is this busy is taken to be full. */
  static final double FULL = 0.9;

  static final String LEGEND =
      "In each bar, # is the queue's share of the link, and | is what it is due.";

  private static final int BAR = 20;

  private Figures() {}

  static String bar(double share, double due) {
    String filled = Strings.padEnd("#".repeat(cells(share)), BAR, '.');
    return new StringBuilder(filled).insert(cells(due), '|').toString();
  }

  static String percent(double part) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * part);
  }

  static String rate(long bitsPerSecond) {
    return bitsPerSecond >= 1_000_000_000
        ? String.format(Locale.ROOT, "%.2f Gbit/s", bitsPerSecond / 1e9)
        : String.format(
            Locale.ROOT,
            bitsPerSecond >= 100_000_000 ? "%.0f Mbit/s" : "%.1f Mbit/s",
            bitsPerSecond / 1e6);
  }

  private static int cells(double part) {
    return (int) Math.round(Doubles.constrainToRange(part, 0, 1) * BAR);
  }
}
