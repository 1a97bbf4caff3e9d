package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import dev.weir.policy.Bytes;
import dev.weir.policy.Internal;
import dev.weir.policy.Words;
import dev.weir.simulator.internal.workload.TableLine;
import dev.weir.simulator.internal.workload.WorkloadTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/**
 * A distribution of flow sizes.
 *
 * @param unitBytes what a size of 1 stands for
 * @param points in order, the last with probability 1
 */
public record Workload(
    String name, long unitBytes, Interpolation interpolation, List<Point> points) {
  /** The payload of a full TCP segment, which is what tables in packets mean. */
  @Internal public static final int PACKET_BYTES = 1460;

  private static final int LINES_SAMPLED = 1000;
  private static final Pattern DOCUMENT =
      Pattern.compile("(?i)\\s*\\{|[\"']?(version|profiles|switches|traffic)[\"']?\\s*:");

  /** As the MQ-ECN evaluation uses them: packets, and the probability of at most that many. */
  @Internal
  public static final ImmutableMap<String, String> BUILT_IN =
      ImmutableMap.of(
          "web-search",
              "6:0 6:.15 13:.2 19:.3 33:.4 53:.53 133:.6 667:.7 1333:.8 3333:.9 6667:.97 20000:1",
          "data-mining", "1:0 1:.5 2:.6 3:.7 7:.8 267:.9 2107:.95 66667:.99 666667:1",
          "cache",
              "1:0 1:.35 2:.4 7:.46 13:.5 67:.6 133:.7 667:.78 1333:.8 2000:.9 2667:.99 33333:1",
          "hadoop",
              "1:0 24:.1 30:.2 33:.3 33:.4 50:.5 53:.6 67:.7 120:.8 160:.9 200:.95 667:.96 6667:.97 66667:.99 333333:1");

  /** What lies between two points. */
  public enum Interpolation {
    /** Every size, evenly. */
    LINEAR,
    /** Nothing: only the listed sizes occur. */
    STEPS
  }

  /** The probability that a flow is at most this large. */
  public record Point(double size, double probability) {}

  public Workload {
    points = List.copyOf(points);
  }

  /**
   * Reads a table in any of the usual dialects. The arguments take precedence over what the file
   * shows.
   *
   * @throws InvalidInputException naming the line that is wrong
   */
  public static Workload read(
      Path file, String text, Optional<Long> unitBytes, Optional<Interpolation> interpolation) {
    Workload read = new WorkloadTable(file.toString()).read(text);
    return new Workload(
        String.valueOf(file.getFileName()),
        unitBytes.orElse(read.unitBytes),
        interpolation.orElse(read.interpolation),
        read.points);
  }

  /** Whether a text is a table of numbers, and not YAML. */
  public static boolean isTable(String text) {
    List<TableLine> first =
        text.lines()
            .limit(LINES_SAMPLED)
            .map(line -> new TableLine(0, line))
            .filter(line -> !line.isEmpty())
            .toList();
    // Indented JSON has a line for each number of a list.
    boolean isDocument = first.stream().anyMatch(line -> DOCUMENT.matcher(line.text()).lookingAt());
    long figures = first.stream().filter(line -> line.figures().isPresent()).count();
    return !isDocument && figures > 0 && figures * 2 >= Math.min(first.size(), 4);
  }

  /** Reads {@code bytes}, {@code packets}, or a size such as {@code 1KB}. */
  public static long parseUnit(String text) {
    long bytes =
        switch (text.toLowerCase(Locale.ROOT)) {
          case "bytes" -> 1;
          case "packets" -> PACKET_BYTES;
          default -> Bytes.parse(text).count();
        };
    checkArgument(
        bytes > 0 && bytes <= 1 << 30, "must be bytes, packets, or a size from 1B to 1GiB");
    return bytes;
  }

  @Internal
  public static Optional<Workload> builtIn(String name) {
    String plain = name.toLowerCase(Locale.ROOT).replaceAll("[_ ]", "-");
    return Optional.ofNullable(BUILT_IN.get(plain))
        .map(
            table -> {
              List<Point> points = new ArrayList<>();
              for (String point : Splitter.on(' ').split(table)) {
                List<String> parts = Splitter.on(':').splitToList(point);
                points.add(
                    new Point(Double.parseDouble(parts.get(0)), Double.parseDouble(parts.get(1))));
              }
              return new Workload(plain, PACKET_BYTES, Interpolation.LINEAR, points);
            });
  }

  public double meanBytes() {
    double sum = 0;
    Point before = new Point(points.get(0).size(), 0);
    for (Point point : points) {
      sum += (point.probability() - before.probability()) * between(before, point, 0.5);
      before = point;
    }
    return sum * unitBytes;
  }

  /** What was understood, for the user to check. */
  public String describe() {
    return String.format(
        Locale.ROOT,
        "%d points, sizes in %s, %s, mean %,.1f bytes",
        points.size(),
        unitBytes == 1 ? "bytes" : "units of " + unitBytes + " bytes",
        Words.of(interpolation),
        meanBytes());
  }

  @Internal
  public long draw(RandomGenerator random) {
    double at = random.nextDouble();
    int low = 0;
    int high = points.size() - 1;
    while (low < high) {
      int middle = (low + high) / 2;
      if (points.get(middle).probability() > at) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return Math.max(
        1,
        Math.round(
            between(points.get(Math.max(0, low - 1)), points.get(low), random.nextDouble())
                * unitBytes));
  }

  private double between(Point from, Point to, double part) {
    return interpolation == Interpolation.STEPS
        ? to.size()
        : from.size() + part * (to.size() - from.size());
  }
}
