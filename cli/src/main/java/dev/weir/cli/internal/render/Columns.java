package dev.weir.cli.internal.render;

import com.google.common.base.Strings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A plain-text table. */
public final class Columns {
  private final String alignment;
  private final List<List<String>> rows = new ArrayList<>();

  /** {@code alignment} has an L or an R for each column. */
  public Columns(String alignment, String... titles) {
    this.alignment = alignment;
    add(titles);
  }

  public void add(String... cells) {
    rows.add(List.of(cells));
  }

  public void appendTo(StringBuilder out) {
    int[] widths = new int[alignment.length()];
    Arrays.setAll(
        widths, column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        line.append("  ")
            .append(
                alignment.charAt(column) == 'L'
                    ? Strings.padEnd(cell, widths[column], ' ')
                    : Strings.padStart(cell, widths[column], ' '));
      }
      out.append(line.toString().stripTrailing()).append('\n');
    }
  }
}
