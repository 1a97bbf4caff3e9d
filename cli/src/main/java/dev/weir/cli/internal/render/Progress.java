package dev.weir.cli.internal.render;

import com.google.common.base.Strings;
import java.io.PrintWriter;
import java.util.Locale;

/** Shows how far a run has come: as one moving line on a terminal, and by quarters in a log. */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 30;
  private static final int LOG_LINES = 4;

  private final PrintWriter err;
  private final String work;
  private final boolean terminal = Boolean.getBoolean("weir.terminal");
  private int logged;

  public Progress(PrintWriter err, String work) {
    this.err = err;
    this.work = work;
  }

  public synchronized void reached(double part) {
    String text = String.format(Locale.ROOT, "%3.0f%% of %s", 100 * part, work);
    if (terminal) {
      err.print("\r[" + Strings.padEnd("=".repeat((int) (part * WIDTH)), WIDTH, ' ') + "] " + text);
      err.flush();
    } else if ((int) (part * LOG_LINES) > logged) {
      logged = (int) (part * LOG_LINES);
      err.println(text);
    }
  }

  @Override
  public void close() {
    if (terminal) {
      err.println();
    }
  }
}
