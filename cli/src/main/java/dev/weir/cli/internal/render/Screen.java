package dev.weir.cli.internal.render;

import java.io.PrintWriter;

/** A terminal on standard output, drawn over and over. */
public final class Screen implements AutoCloseable {
  private static final int DEFAULT_ROWS = 24;
  private static final String CLEAR = "\033[2J";
  private static final String HOME = "\033[H";
  private static final String CLEAR_LINE_END = "\033[K";
  private static final String CLEAR_BELOW = "\033[J";
  private static final String WRAP_OFF = "\033[?7l";
  private static final String WRAP_ON = "\033[?7h";

  private final PrintWriter out;
  private final int rows = Integer.getInteger("weir.rows", 0);

  public Screen(PrintWriter out) {
    this.out = out;
    out.print(CLEAR);
  }

  /**
   * The launcher's {@code weir.terminal} describes standard error, which is still a terminal when
   * standard output is piped.
   */
  public static boolean isPresent() {
    return Boolean.getBoolean("weir.terminal") && !Boolean.getBoolean("weir.piped");
  }

  /** Draws as much as fits, since more would scroll the top away. False if the terminal is gone. */
  public boolean draw(String text) {
    StringBuilder frame = new StringBuilder(HOME + WRAP_OFF);
    text.lines()
        .limit((rows > 1 ? rows : DEFAULT_ROWS) - 1L)
        .forEach(line -> frame.append(line).append(CLEAR_LINE_END).append('\n'));
    out.print(frame.append(CLEAR_BELOW).append(WRAP_ON));
    return !out.checkError();
  }

  @Override
  public void close() {
    out.println();
  }
}
