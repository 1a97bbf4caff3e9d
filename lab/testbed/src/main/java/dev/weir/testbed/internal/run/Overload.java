package dev.weir.testbed.internal.run;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import com.google.common.math.LongMath;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.server.Controller;
import dev.weir.simulator.Results;
import dev.weir.southbound.SwitchException;
import dev.weir.testbed.internal.site.Site;
import java.io.IOException;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Finds out whether the switch process or the machine was the bottleneck, and not the queue. Shares
 * then follow the operating system's scheduler and say nothing of the policy.
 */
final class Overload {
  private static final double MAX_UNSEEN = 0.005;
  private static final int FRAMES_IN_TRANSIT = 200;
  private static final double MAX_IDLE_WHILE_BACKLOGGED = 0.1;
  private static final double MAX_CPU = 0.9;
  private static final double FULL = 0.95;
  private static final ImmutableList<Integer> ROUND_NUMBERS = ImmutableList.of(5, 2, 1);

  private record Counts(long delivered, long seen, long busyTicks, long ticks) {}

  private final Site site;
  private final Controller controller;
  private final Counts first;

  /** Begins to watch. */
  Overload(Site site, Controller controller) throws IOException, SwitchException {
    this.site = site;
    this.controller = controller;
    this.first = count();
  }

  /** A warning, and whether the results are beyond use and not merely in doubt. */
  record Finding(String warning, boolean certain) {}

  Optional<Finding> diagnose(Results results, DepthSampler depths)
      throws IOException, SwitchException {
    Counts last = count();
    Map<Endpoint, Double> busy = busy(results.queues());
    Map<Endpoint, Long> throughput = new HashMap<>(Map.of(new Endpoint("", 0), 0L));
    for (Results.QueueResult queue : results.queues()) {

      throughput.merge(queue.endpoint(), queue.throughputBps(), Long::sum);
    }
    List<String> signs = new ArrayList<>();
    long delivered = last.delivered() - first.delivered();
    long unseen = delivered - (last.seen() - first.seen());
    if (unseen > FRAMES_IN_TRANSIT + MAX_UNSEEN * delivered) {
      signs.add(
          percent((double) unseen / delivered)
              + " of the frames were lost or still waiting before P4 saw them");
    }
    results.phases().stream()
        .flatMap(phase -> idleWithAQueue(phase, depths))
        .findFirst()
        .ifPresent(signs::add);
    double cpu =
        (double) (last.busyTicks() - first.busyTicks()) / Math.max(1, last.ticks() - first.ticks());
    boolean certain =
        !signs.isEmpty()
            || (cpu > MAX_CPU && busy.values().stream().allMatch(share -> share < FULL));
    if (cpu > MAX_CPU) {
      signs.add("the processors were " + percent(cpu) + " busy");
    }
    if (signs.isEmpty()) {
      return Optional.empty();
    }
    String verdict =
        certain
            ? "the switch or this machine was the bottleneck, not the queue, so these shares say nothing of the policy: "
            : "this machine was near its limit, which adds delay and may have bent the shares: ";
    String advice =
        ". Try --rate "
            + suggestion(Collections.max(throughput.values()))
            + ". A BMv2 that was built with logging is slower than one without.";
    return Optional.of(new Finding(verdict + String.join("; ", signs) + advice, certain));
  }

  private static Map<Endpoint, Double> busy(List<Results.QueueResult> queues) {
    return queues.stream()
        .collect(
            toMap(
                Results.QueueResult::endpoint,
                Results.QueueResult::share,
                Double::sum,
                LinkedHashMap::new));
  }

  /** A port that works as it should is busy whenever it has a queue. */
  private static Stream<String> idleWithAQueue(Results.Phase phase, DepthSampler depths) {
    return busy(phase.queues()).entrySet().stream()
        .filter(
            port ->
                depths.backlogged(port.getKey(), phase) - port.getValue()
                    > MAX_IDLE_WHILE_BACKLOGGED)
        .map(
            port ->
                String.format(
                    "in %s, %s had a queue %s of the time but was only %s busy",
                    Words.quote(phase.name()),
                    port.getKey(),
                    percent(depths.backlogged(port.getKey(), phase)),
                    percent(port.getValue())));
  }

  /** A round number no more than half of what got through. */
  private static BitRate suggestion(long bitsPerSecond) {
    long half = Math.max(1_000_000, bitsPerSecond / 2);
    long decade = LongMath.pow(10, LongMath.log10(half, RoundingMode.FLOOR));
    return new BitRate(
        decade
            * ROUND_NUMBERS.stream()
                .filter(digit -> digit * decade <= half)
                .findFirst()
                .orElseThrow());
  }

  private static String percent(double part) {
    return String.format(Locale.ROOT, part < 0.1 ? "%.1f%%" : "%.0f%%", 100 * part);
  }

  private Counts count() throws IOException, SwitchException {
    long delivered = 0;
    long seen = 0;
    for (Switch device : site.switches()) {
      Map<Endpoint, String> own =
          Maps.filterKeys(site.interfaces(), end -> end.node().equals(device.name()));
      for (JsonNode link :
          new ObjectMapper()
              .readTree(site.place(device.name()).run("ip -json -statistics link show"))) {
        delivered +=
            own.containsValue(link.path("ifname").asText())
                ? link.at("/stats64/rx/packets").asLong()
                : 0;
      }
      seen +=
          controller
              .telemetry(device.name())
              .received(own.keySet().stream().map(Endpoint::port).toList());
    }
    // The columns are user, nice, system, idle, waiting for I/O, and then three more kinds of work.
    long[] ticks =
        Stream.of(Files.readAllLines(Path.of("/proc/stat")).get(0).split(" +"))
            .skip(1)
            .limit(8)
            .mapToLong(Long::parseLong)
            .toArray();
    long all = LongStream.of(ticks).sum();
    return new Counts(delivered, seen, all - ticks[3] - ticks[4], all);
  }
}
