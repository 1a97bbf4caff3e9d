package dev.weir.cli.internal.render;

import static dev.weir.cli.internal.render.Figures.rate;
import static java.util.stream.Collectors.groupingBy;

import dev.weir.pipeline.internal.share.FairShares;
import dev.weir.policy.Link;
import dev.weir.simulator.Experiment;
import dev.weir.simulator.Results;
import dev.weir.simulator.Traffic;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The results of a run, for people: the contended ports of each phase, share against due. */
public record ResultsText(Experiment experiment, Results results) {
  private static final int MAX_PORTS = 6;
  private static final double MOSTLY = 0.95;

  @Override
  public String toString() {
    StringBuilder out = new StringBuilder();
    for (Results.Phase phase : results.phases()) {
      out.append(
          format(
              "\n== %s (%s to %s%s)\n",
              title(phase),
              time(phase.fromS() * 1e6),
              time(phase.toS() * 1e6),
              trafficTime(phase)));
      List<List<Results.QueueResult>> ports = contended(phase);
      ports.stream().limit(MAX_PORTS).forEach(queues -> port(queues, out));
      if (ports.size() > MAX_PORTS) {
        out.append(
            format("\n  %d more contended ports are in --json.\n", ports.size() - MAX_PORTS));
      }
    }
    out.append("\n== Goodput, and round trip under load\n\n");
    goodput(out);
    completions(out);
    if (results.overloaded()) {
      out.append("\nNOT VALID: the switch could not keep up with this rate. See the warning.\n");
    }
    return out.append('\n').append(Figures.LEGEND).toString();
  }

  /** Shown only if it is noticeably shorter than the phase. */
  private static String trafficTime(Results.Phase phase) {
    return phase.trafficS() == null || phase.trafficS() >= MOSTLY * (phase.toS() - phase.fromS())
        ? ""
        : phase.trafficS() == 0
            ? ", without traffic"
            : "; rates are of the " + time(phase.trafficS() * 1e6) + " with traffic";
  }

  private String title(Results.Phase phase) {
    String number = "phase " + (results.phases().indexOf(phase) + 1);
    return phase.name().equals(number) ? number : number + ": " + phase.name();
  }

  /** The ports that were full, dropped or marked, the busiest first; or else the busiest of all. */
  private static List<List<Results.QueueResult>> contended(Results.Phase phase) {
    List<List<Results.QueueResult>> ports =
        phase.queues().stream()
            .collect(
                groupingBy(Results.QueueResult::endpoint, LinkedHashMap::new, Collectors.toList()))
            .values()
            .stream()
            .sorted(Comparator.comparingDouble(queues -> -busy(queues)))
            .toList();
    List<List<Results.QueueResult>> contended =
        ports.stream()
            .filter(
                queues ->
                    busy(queues) >= FairShares.FULL
                        || queues.stream().anyMatch(q -> q.droppedPkts() + q.ecnMarkedPkts() > 0))
            .toList();
    return contended.isEmpty() ? ports.stream().limit(1).toList() : contended;
  }

  private void port(List<Results.QueueResult> queues, StringBuilder out) {
    Results.QueueResult first = queues.get(0);
    Link link = experiment.topology().linksByEnd().get(first.endpoint());
    out.append(
        format(
            "\n  %s port %d%s: %s, %.0f%% busy\n",
            first.switchName(),
            first.port(),
            link == null ? "" : " to " + link.opposite(first.endpoint()).node(),
            rate(first.rateBps()),
            100 * busy(queues)));
    Columns table =
        new Columns(
            "LLRRRRRRL", "queue", "", "share", "due", "throughput", "delay", "drops", "marks", "");
    for (Results.QueueResult queue : queues) {
      String remark =
          results.overloaded() || queue.standing() == null
              ? ""
              : Figures.remark(queue.standing(), Optional.ofNullable(queue.shutOutBy()));
      if (!remark.isEmpty() || queue.due() > 0 || queue.transmitPkts() + queue.droppedPkts() > 0) {
        table.add(
            queue.queue(),
            Figures.bar(queue.share(), queue.due()),
            Figures.percent(queue.share()),
            Figures.percent(queue.due()),
            rate(queue.throughputBps()),
            queue.transmitPkts() == 0 ? "-" : time(queue.avgDelayUs()),
            format("%,d", queue.droppedPkts()),
            format("%,d", queue.ecnMarkedPkts()),
            remark);
      }
    }
    table.appendTo(out);
  }

  private void goodput(StringBuilder out) {
    List<Results.Phase> phases = results.phases();
    Columns table =
        new Columns(
            "LL" + "RR".repeat(phases.size()),
            Stream.concat(
                    Stream.of("traffic", "flows"),
                    IntStream.rangeClosed(1, phases.size())
                        .boxed()
                        .flatMap(number -> Stream.of("phase " + number, "")))
                .toArray(String[]::new));
    for (int i = 0; i < experiment.traffic().size(); i++) {
      Traffic traffic = experiment.traffic().get(i);
      List<String> row =
          new ArrayList<>(
              List.of(
                  traffic.name(),
                  traffic
                          .pattern()
                          .load()
                          .map(load -> load.sizes().name())
                          .orElse(Integer.toString(traffic.flows() * traffic.from().size()))
                      + " "
                      + traffic.transport()));
      for (Results.Phase phase : phases) {
        row.add(rate(phase.traffic().get(i).goodputBps()));
        row.add(timeOrDash(phase.traffic().get(i).avgRttUs()));
      }
      table.add(row.toArray(String[]::new));
    }
    table.appendTo(out);
  }

  private void completions(StringBuilder out) {
    if (experiment.traffic().stream().noneMatch(Traffic::completes)) {
      return;
    }
    Columns table =
        new Columns(
            "LLRRRRL", "traffic", "", "started", "completed", "mean", "99th percentile", "");
    for (Results.Phase phase : results.phases()) {
      for (Results.TrafficResult traffic : phase.traffic()) {
        Results.Completion done = traffic.completion();
        if (done != null) {
          table.add(
              traffic.name(),
              "phase " + (results.phases().indexOf(phase) + 1),
              format("%,d", done.started()),
              format("%,d", done.completed()),
              timeOrDash(done.avgFctUs()),
              timeOrDash(done.p99FctUs()),
              done.lost() == 0 ? "" : format("<- %,d ended with loss", done.lost()));
        }
      }
    }
    table.appendTo(out.append("\n== Completion times\n\n"));
    Results.Completion all = results.completion();
    if (all != null) {
      Columns sizes =
          new Columns("LRRRR", "size", "completed", "mean", "99th percentile", "slowdown");
      bySize(sizes, "up to 100 KB", all.small());
      bySize(sizes, "up to 10 MB", all.medium());
      bySize(sizes, "over 10 MB", all.large());
      if (all.completed() > 0) {
        sizes.appendTo(out.append('\n'));
      }
      out.append(format("\n  %,d timeouts\n", results.timeouts()));
    }
  }

  private static void bySize(Columns table, String name, Results.@Nullable Times times) {
    if (times != null) {
      table.add(
          name,
          format("%,d", times.completed()),
          time(times.avgFctUs()),
          time(times.p99FctUs()),
          format("%.2f", times.avgSlowdown()));
    }
  }

  private static String timeOrDash(@Nullable Double micros) {
    return micros == null ? "-" : time(micros);
  }

  private static double busy(List<Results.QueueResult> queues) {
    return queues.stream().mapToDouble(Results.QueueResult::share).sum();
  }

  private static String time(double micros) {
    BigDecimal value = new BigDecimal(micros, new MathContext(3));
    int thousands = micros >= 1e6 ? 2 : micros >= 1e3 ? 1 : 0;
    return value.movePointLeft(3 * thousands).stripTrailingZeros().toPlainString()
        + List.of(" us", " ms", " s").get(thousands);
  }

  @com.google.errorprone.annotations.FormatMethod
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
