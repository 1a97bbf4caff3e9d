package dev.weir.simulator.internal.workload;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import dev.weir.policy.Bytes;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Words;
import dev.weir.simulator.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads a table of sizes and cumulative probabilities. Three columns are ns-2's, in packets. A lone
 * number first is Homa's mean, and then the table has steps. A last probability of 100 is in
 * percent. A title and column names may come first, and may name the unit.
 */
public final class WorkloadTable {
  private static final int MAX_ROWS = 100_000;
  private static final int MAX_LINES = 2 * MAX_ROWS;

  /**
   * A unit that follows a number, as in "10 Gb links", belongs to that number and not to the table.
   */
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)(?<!\\d |\\d)\\b(?:(packets?|pkts?)|(bytes?)|([kmg]i?b)|(kilo|mega|giga)bytes?)\\b(?!/)");

  private static final Pattern NAMES =
      Pattern.compile("(?i)[\\s#/\"]*(flow|message|msg)?[ _]?(size|length).*");

  /** A first row with one mistyped cell, which must not be mistaken for a title. */
  private static final Pattern MISTYPED =
      Pattern.compile(
          "(?i)[\\s\"]*(\\d[^\\s,;]*+|nan|n/a|null)[\\s,;\"]++([\\d.,]++|[^\\s,;]++)[\\s%\",;]*+"
              + "|[\\s\"]*[\\d.]++\"?[,;\\t].*");

  private static final Pattern PROBABILITY_FIRST =
      Pattern.compile("(?i)[\\s\"]*(cdf|prob|cumul|percent)[^,;\\t]*[,;\\t].*\\p{L}.*");
  private static final Pattern GROUPED =
      Pattern.compile("[1-9]\\d{0,2}([.,'’ \\u202f]\\d{3}){1,4}");
  private static final Pattern POINTED = Pattern.compile("[1-9]\\d{0,2}\\.\\d{3}");
  private static final Pattern CERTAIN = Pattern.compile("(1|100)([.,]0*)?%?");
  private static final double TOLERANCE = 1e-4;
  private static final double MEAN_TOLERANCE = 0.05;
  private static final double MAX_SIZE = 1e12;

  private record Row(int line, List<String> cells) {
    String size() {
      return cells.get(0);
    }

    String probability() {
      return cells.get(cells.size() - 1);
    }
  }

  private final String source;
  private final List<Row> rows = new ArrayList<>();
  private Optional<Long> unit = Optional.empty();
  private boolean namesProbabilityFirst;

  public WorkloadTable(String source) {
    this.source = source;
  }

  public Workload read(String text) {
    if (CharMatcher.is('\n').countIn(text) > MAX_LINES) {
      throw new InvalidInputException(source, 0, "more than the limit of " + MAX_ROWS + " rows");
    }
    int number = 0;
    for (String line : Splitter.on('\n').split(text)) {
      take(new TableLine(++number, line));
    }
    boolean statesMean = !rows.isEmpty() && rows.get(0).cells().size() == 1;
    List<Row> table = rows.subList(statesMean ? 1 : 0, rows.size());
    if (table.isEmpty()) {
      throw new InvalidInputException(
          source, 1, "there is no table of sizes and probabilities in it");
    }
    int columns = table.get(0).cells().size();
    for (Row row : table) {
      require(
          row.cells().size() == columns && (columns == 2 || columns == 3),
          row,
          "has "
              + row.cells().size()
              + " columns; give a size and a probability, and as many columns on every line");
    }
    if (columns == 2 && isReversed(table.get(table.size() - 1))) {
      table.replaceAll(row -> new Row(row.line(), Lists.reverse(row.cells())));
    }
    require(
        columns == 2 || !isNumbered(table),
        table.get(0),
        "the first column may number the rows, or be sizes as ns-2 has them; keep only the sizes and the probabilities");
    boolean decimalComma = table.stream().anyMatch(row -> row.probability().contains(","));
    boolean isNs2 =
        columns == 3 && table.stream().allMatch(row -> row.cells().get(1).matches("\\d+(\\.0*)?"));
    Workload workload =
        new Workload(
            source,
            unit.orElse(isNs2 ? Workload.PACKET_BYTES : 1L),
            statesMean ? Workload.Interpolation.STEPS : Workload.Interpolation.LINEAR,
            points(table, decimalComma));
    require(
        workload.meanBytes() > 0, table.get(table.size() - 1), "every size that can occur is zero");
    if (statesMean) {
      double stated =
          number(rows.get(0), rows.get(0).size(), decimalComma, true) * workload.unitBytes();
      require(
          Math.abs(workload.meanBytes() - stated) <= MEAN_TOLERANCE * stated,
          rows.get(0),
          "a lone number first is the mean, as in Homa's tables, and this is not their mean; add its probability, or put # before it");
    }
    return workload;
  }

  private void take(TableLine line) {
    String content = line.content();
    if (content.length() > TableLine.MAX_LENGTH) {
      throw new InvalidInputException(
          source,
          line.number(),
          "longer than the limit of " + TableLine.MAX_LENGTH + " characters");
    } else if (line.isEmpty()) {
      if (rows.isEmpty() && NAMES.matcher(line.text()).matches()) {
        noteUnit(line);
      }
      return;
    }
    Optional<List<String>> figures = line.figures();
    if (figures.isPresent()) {
      rows.add(new Row(line.number(), figures.get()));
      require(
          rows.size() <= MAX_ROWS,
          rows.get(rows.size() - 1),
          "more than the limit of " + MAX_ROWS + " rows");
    } else if (rows.isEmpty() && !MISTYPED.matcher(content).matches()) {
      noteUnit(line);
      namesProbabilityFirst = PROBABILITY_FIRST.matcher(content).matches();
    } else {
      throw new InvalidInputException(
          source,
          line.number(),
          Words.quote(line.text().strip()) + " is not a size and a probability");
    }
  }

  /** Whether the first column holds the probabilities, going by its name and its last value. */
  private boolean isReversed(Row last) {
    return CERTAIN.matcher(last.size()).matches() && namesProbabilityFirst;
  }

  /**
   * Whether the first column is a row number. It is if it counts up and the second column varies,
   * which in ns-2's format is always 1.
   */
  private static boolean isNumbered(List<Row> table) {
    int first = table.get(0).size().equals("0") ? 0 : 1;
    return IntStream.range(0, table.size())
            .allMatch(i -> table.get(i).size().equals(Integer.toString(first + i)))
        && table.stream().map(row -> row.cells().get(1)).distinct().count() > 1;
  }

  private List<Workload.Point> points(List<Row> table, boolean decimalComma) {
    boolean showsMark =
        decimalComma || table.stream().anyMatch(row -> row.probability().contains("."));
    List<Workload.Point> points = new ArrayList<>();
    Workload.Point before = new Workload.Point(0, 0);
    for (Row row : table) {
      require(
          showsMark || !POINTED.matcher(row.size()).matches(),
          row,
          "the point in the size may mark decimals or thousands, and no probability shows which; write digits alone");
      Workload.Point point =
          new Workload.Point(
              number(row, row.size(), decimalComma, true),
              number(row, row.probability(), decimalComma, false));
      require(
          point.size() >= before.size(), row, "the size is below the one before it, or below zero");
      require(point.size() <= MAX_SIZE, row, "the size is past the limit of 10^12");
      require(
          point.probability() >= before.probability(),
          row,
          "the probability falls; it must be cumulative");
      points.add(point);
      before = point;
    }
    double end = before.probability();
    Row last = table.get(table.size() - 1);
    boolean percent = last.probability().endsWith("%") || end > 1 + TOLERANCE;
    require(
        Math.abs(end / (percent ? 100 : 1) - 1) <= TOLERANCE,
        last,
        "the table stops at a probability of "
            + last.probability()
            + "; it must reach 1, or 100 in percent. Is the file cut short?");
    require(before.size() > 0, last, "every size is zero");
    return points.stream()
        .map(point -> new Workload.Point(point.size(), point.probability() / end))
        .toList();
  }

  /**
   * Parses a cell. The probabilities show which mark is the decimal one; in a size, another mark
   * may group the digits.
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

  private void noteUnit(TableLine heading) {
    String words = heading.isEmpty() ? heading.text() : heading.content();
    Matcher found = UNIT.matcher(words.replace('_', ' '));
    if (!found.find()) {
      return;
    }
    if (found.group(1) != null || found.group(2) != null) {
      unit = Optional.of(found.group(1) != null ? Workload.PACKET_BYTES : 1L);
    } else {
      String symbol = found.group(3) != null ? found.group(3) : found.group(4).charAt(0) + "B";
      unit =
          Optional.of(Bytes.parse("1" + symbol.toUpperCase(Locale.ROOT).replace('I', 'i')).count());
    }
  }

  private void require(boolean condition, Row row, String reason) {
    if (!condition) {
      throw new InvalidInputException(source, row.line(), reason);
    }
  }
}
