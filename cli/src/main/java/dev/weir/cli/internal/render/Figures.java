package dev.weir.cli.internal.render;

import com.google.common.base.Strings;
import com.google.common.primitives.Doubles;
import dev.weir.pipeline.internal.share.Standing;
import dev.weir.policy.Words;
import java.util.Locale;
import java.util.Optional;

/** How shares and rates are shown to people. */
public final class Figures {

  public static final String LEGEND =
      "In each bar, # is the queue's share of the link, and | is what it is due.";

  private static final int BAR = 20;

  private Figures() {}

  public static String bar(double share, double due) {
    String filled = Strings.padEnd("#".repeat(cells(share)), BAR, '.');
    return new StringBuilder(filled).insert(cells(due), '|').toString();
  }

  /** What follows a queue's row: nothing, unless it is starved or hogging. */
  public static String remark(String standing, Optional<String> shutOutBy) {
    return standing.equals(Words.of(Standing.STARVED))
            || standing.equals(Words.of(Standing.HOGGING))
        ? "<- " + standing + shutOutBy.map(name -> ", shut out by " + name).orElse("")
        : "";
  }

  public static String percent(double part) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * part);
  }

  public static String rate(long bitsPerSecond) {
    if (bitsPerSecond > 0 && bitsPerSecond < 1_000_000) {
      return String.format(Locale.ROOT, "%.1f kbit/s", bitsPerSecond / 1e3);
    }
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
