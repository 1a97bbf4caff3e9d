package dev.weir.simulator;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import dev.weir.policy.Bytes;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a table of sizes and cumulative probabilities. Three columns are ns-2's, in packets. A lone
 * number first is Homa's mean, and then the table has steps. A last probability of 100 is in
 * percent. A title and column names may come first, and may name the unit.
 */
final class WorkloadTable {
  private static final Pattern DATA = Pattern.compile("[\\s\"]*[-+]?[.,]?\\d[-+\\deE.,;%'\"\\h]*");
  private static final Pattern UNIT =
      Pattern.compile("(?i)\\b(?:(packets?|pkts?)|(bytes?)|([kmg]i?b))\\b");
  private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}([.,' \\u202f]\\d{3})+");
  private static final Pattern REMARK = Pattern.compile("[,;\\t]\\h*\"?\\p{L}");
  private static final double TOLERANCE = 1e-4;
  private static final double LARGEST_SIZE = 1e12;

  private record Row(int line, List<String> cells) {}

  private final String source;
  private final List<Row> rows = new ArrayList<>();
  private Optional<Long> unit = Optional.empty();

  WorkloadTable(String source) {
    this.source = source;
  }

  static boolean isData(String line) {
    return DATA.matcher(figures(line)).matches();
  }

  static boolean isComment(String line) {
    return withoutComment(line).isBlank();
  }

  Workload read(String text) {
    int number = 0;
    for (String line : Splitter.on('\n').split(text)) {
      number++;
      if (isData(line)) {
        rows.add(new Row(number, cells(figures(line))));
      } else if (rows.isEmpty() && !isComment(line)) {
        noteUnit(line);
      } else if (!CharMatcher.anyOf(",;\t \"").matchesAllOf(withoutComment(line))) {
        throw new InvalidInputException(
            source, number, Words.quote(line.strip()) + " is not a size and a probability");
      }
    }
    boolean statesMean = !rows.isEmpty() && rows.get(0).cells().size() == 1;
    List<Row> table = rows.subList(statesMean ? 1 : 0, rows.size());
    if (table.isEmpty()) {
      throw new InvalidInputException(
          source, 1, "there is no table of sizes and probabilities in it");
    }
    int columns = table.get(0).cells().size();
    return new Workload(
        source,
        unit.orElse(columns == 3 ? Workload.PACKET_BYTES : 1L),
        statesMean ? Workload.Interpolation.STEPS : Workload.Interpolation.LINEAR,
        points(table, columns));
  }

  private List<Workload.Point> points(List<Row> table, int columns) {
    boolean decimalComma = table.stream().anyMatch(row -> last(row).contains(","));
    List<Workload.Point> points = new ArrayList<>();
    Workload.Point before = new Workload.Point(0, 0);
    for (Row row : table) {
      require(
          row.cells().size() == columns && (columns == 2 || columns == 3),
          row,
          "has "
              + row.cells().size()
              + " columns; give a size and a probability, and as many columns on every line");
      Workload.Point point =
          new Workload.Point(
              number(row, row.cells().get(0), decimalComma, true),
              number(row, last(row), decimalComma, false));
      require(
          point.size() >= before.size(), row, "the size is below the one before it, or below zero");
      require(point.size() <= LARGEST_SIZE, row, "the size is past the limit of 10^12");
      require(
          point.probability() >= before.probability(),
          row,
          "the probability falls; it must be cumulative");
      points.add(point);
      before = point;
    }
    double end = before.probability();
    Row lastRow = table.get(table.size() - 1);
    boolean percent = last(lastRow).endsWith("%") || end > 1 + TOLERANCE;
    require(
        Math.abs(end / (percent ? 100 : 1) - 1) <= TOLERANCE,
        lastRow,
        "the table stops at a probability of "
            + last(lastRow)
            + "; it must reach 1, or 100 in percent. Is the file cut short?");
    require(before.size() > 0, lastRow, "every size is zero");
    return points.stream()
        .map(point -> new Workload.Point(point.size(), point.probability() / end))
        .toList();
  }

  /**
   * The probabilities show which mark is the decimal one. In a size, another may group the digits.
   */
  private double number(Row row, String cell, boolean decimalComma, boolean isSize) {
    String digits = CharMatcher.anyOf("% ").trimTrailingFrom(cell);
    int mark = digits.lastIndexOf(decimalComma ? ',' : '.');
    String whole = mark < 0 ? digits : digits.substring(0, mark);
    if (isSize && GROUPED.matcher(whole).matches()) {
      whole = CharMatcher.inRange('0', '9').retainFrom(whole);
    }
    Double value = Doubles.tryParse(whole + (mark < 0 ? "" : "." + digits.substring(mark + 1)));
    if (value == null) {
      throw new InvalidInputException(source, row.line(), Words.quote(cell) + " is not a number");
    }
    return value;
  }

  private void noteUnit(String heading) {
    Matcher found = UNIT.matcher(heading.replace('_', ' '));
    if (found.find()) {
      unit =
          Optional.of(
              found.group(1) != null
                  ? Workload.PACKET_BYTES
                  : found.group(2) != null
                      ? 1
                      : Bytes.parse("1" + found.group(3).toUpperCase(Locale.ROOT).replace('I', 'i'))
                          .count());
    }
  }

  private static List<String> cells(String line) {
    List<String> cells = new ArrayList<>();
    String separator =
        line.contains(";")
            ? ";"
            : line.contains("\t")
                ? "\t"
                : line.contains("\"") || line.matches("[^ ]*|.*, .*|.* ,.*") ? "," : " ";
    Matcher cell =
        Pattern.compile("\\s*\"([^\"]*)\"|([^" + separator + "]+)")
            .matcher(line.replaceAll("\\s+%", "%"));
    while (cell.find()) {
      String text = Objects.requireNonNullElse(cell.group(1), cell.group(2)).strip();
      if (!text.isEmpty()) {
        cells.add(text);
      }
    }
    return cells;
  }

  /**
   * A line without what a spreadsheet adds: empty columns, a column of remarks, or quotes around a
   * line that it took for one cell.
   */
  private static String figures(String line) {
    String text = withoutComment(line);
    Matcher remark = REMARK.matcher(text);
    if (remark.find() && cells(text.substring(0, remark.start())).size() > 1) {
      text = text.substring(0, remark.start());
    }
    return CharMatcher.anyOf(",;")
        .or(CharMatcher.whitespace())
        .trimTrailingFrom(text.strip())
        .replaceFirst("^\"([^\"\\s]+\\s[^\"]+)\"$", "$1");
  }

  private static String withoutComment(String line) {
    return line.replaceFirst("(#|//).*", "");
  }

  private static String last(Row row) {
    return row.cells().get(row.cells().size() - 1);
  }

  private void require(boolean condition, Row row, String reason) {
    if (!condition) {
      throw new InvalidInputException(source, row.line(), reason);
    }
  }
}
