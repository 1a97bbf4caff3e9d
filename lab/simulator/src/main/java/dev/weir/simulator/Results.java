package dev.weir.simulator;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.collect.Multimaps;
import dev.weir.policy.Endpoint;
import dev.weir.simulator.internal.measure.Summary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run measured: in all after the warm-up, and for each phase.
 *
 * @param overloaded whether the switch or the machine was the bottleneck, and not the queue
 * @param completion of all the traffic whose flows end
 * @param bytes for the whole run, where hosts are simulated
 */
public record Results(
    long seed,
    List<TrafficResult> traffic,
    List<QueueResult> queues,
    List<Phase> phases,
    List<Slice> series,
    boolean overloaded,
    List<String> warnings,
    @Nullable Completion completion,
    @Nullable Tally bytes) {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          // Reflection gives the derived figures in an order that differs from one JVM to the next.
          .enable(MapperFeature.SORT_PROPERTIES_ALPHABETICALLY)
          .enable(MapperFeature.SORT_CREATOR_PROPERTIES_BY_DECLARATION_ORDER)
          .build()
          .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .disable(com.fasterxml.jackson.databind.DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

  public Results(
      long seed,
      List<TrafficResult> traffic,
      List<QueueResult> queues,
      List<Phase> phases,
      List<Slice> series,
      boolean overloaded,
      List<String> warnings) {
    this(seed, traffic, queues, phases, series, overloaded, warnings, null, null);
  }

  /** Where the frames that hosts sent have gone, each counted on its own. */
  public record Tally(long sent, long delivered, long dropped, long inFlight) {}

  /**
   * The completion times of one class of flows. A slowdown is a flow's time divided by its ideal
   * time.
   */
  public record Times(long completed, double avgFctUs, double p99FctUs, double avgSlowdown) {}

  /**
   * A port's queues together. Jain's index is computed from each queue's share divided by its due,
   * where 1 is fair.
   */
  public record PortResult(
      @JsonProperty("switch") String switchName, int port, double busy, @Nullable Double jain) {
    static List<PortResult> of(List<QueueResult> queues) {
      return Multimaps.asMap(Multimaps.index(queues, QueueResult::endpoint)).values().stream()
          .map(PortResult::ofOne)
          .toList();
    }

    private static PortResult ofOne(List<QueueResult> queues) {
      double[] parts =
          queues.stream()
              .filter(queue -> queue.due() > 0)
              .mapToDouble(queue -> queue.share() / queue.due())
              .toArray();

      return new PortResult(
          queues.get(0).switchName(),
          queues.get(0).port(),
          Summary.rounded(queues.stream().mapToDouble(QueueResult::share).sum()),
          jainOf(parts));
    }
  }

  /** The minimum depth of one queue. */
  public record Trough(
      @JsonProperty("switch") String switchName, int port, String queue, long bytes) {}

  /** One watched queue in one stretch, with its thresholds at the end of it. */
  public record QueueSample(
      @JsonProperty("switch") String switchName,
      int port,
      String queue,
      long avgQueueBytes,
      long maxQueueBytes,
      long dropThresholdBytes,
      @Nullable Long markThresholdBytes) {}

  /**
   * The time from one step to the next, less its warm-up.
   *
   * @param trafficS the part of that in which there was traffic, over which rates and shares are
   *     measured
   */
  public record Phase(
      String name,
      double fromS,
      double toS,
      List<TrafficResult> traffic,
      List<QueueResult> queues,
      @Nullable Double trafficS) {
    public Phase(
        String name,
        double fromS,
        double toS,
        List<TrafficResult> traffic,
        List<QueueResult> queues) {
      this(name, fromS, toS, traffic, queues, null);
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public List<PortResult> ports() {
      return PortResult.of(queues);
    }

    /** Jain's index of the traffic entries' goodputs. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public @Nullable Double jain() {
      return jainOf(traffic.stream().mapToDouble(TrafficResult::goodputBps).toArray());
    }
  }

  /** What one traffic entry's receiver got, and its round trip under load where that was timed. */
  public record TrafficResult(
      String name,
      long goodputBps,
      @Nullable Double avgRttUs,
      @Nullable Completion completion,
      long timeouts) {
    public TrafficResult(
        String name, long goodputBps, @Nullable Double avgRttUs, @Nullable Completion completion) {
      this(name, goodputBps, avgRttUs, completion, 0);
    }
  }

  /**
   * The transfers that began, and those of them that ended, with the time from first byte to last
   * ACK.
   *
   * @param lost those that ended without some of their datagrams, and so have no time
   */
  public record Completion(
      long started,
      long completed,
      @Nullable Double avgFctUs,
      @Nullable Double p99FctUs,
      @Nullable Double avgSlowdown,
      @Nullable Times small,
      @Nullable Times medium,
      @Nullable Times large,
      long lost) {
    public Completion(
        long started,
        long completed,
        @Nullable Double avgFctUs,
        @Nullable Double p99FctUs,
        @Nullable Double avgSlowdown,
        @Nullable Times small,
        @Nullable Times medium,
        @Nullable Times large) {
      this(started, completed, avgFctUs, p99FctUs, avgSlowdown, small, medium, large, 0);
    }

    public Completion(
        long started, long completed, @Nullable Double avgFctUs, @Nullable Double p99FctUs) {
      this(started, completed, avgFctUs, p99FctUs, null, null, null, null);
    }
  }

  /** Each traffic entry's goodput in one short stretch, and the watched queues. */
  public record Slice(double fromS, List<Long> goodputBps, List<QueueSample> queues) {
    public Slice(double fromS, List<Long> goodputBps) {
      this(fromS, goodputBps, List.of());
    }
  }

  /**
   * What one queue of one port did.
   *
   * @param share its throughput over the port's rate
   * @param due its weighted max-min share, given what each queue would have taken
   * @param avgDelayUs the mean wait, by Little's law
   * @param standing idle, fair, starved or hogging
   * @param shutOutBy the strict queue that starves it, if one does
   */
  public record QueueResult(
      @JsonProperty("switch") String switchName,
      int port,
      String queue,
      long rateBps,
      long throughputBps,
      double share,
      double due,
      long transmitPkts,
      long droppedPkts,
      long ecnMarkedPkts,
      long avgQueueBytes,
      long maxQueueBytes,
      double avgDelayUs,
      @Nullable String standing,
      @Nullable String shutOutBy) {
    /** Without a verdict. */
    public QueueResult(
        String switchName,
        int port,
        String queue,
        long rateBps,
        long throughputBps,
        double share,
        double due,
        long transmitPkts,
        long droppedPkts,
        long ecnMarkedPkts,
        long avgQueueBytes,
        long maxQueueBytes,
        double avgDelayUs) {
      this(
          switchName,
          port,
          queue,
          rateBps,
          throughputBps,
          share,
          due,
          transmitPkts,
          droppedPkts,
          ecnMarkedPkts,
          avgQueueBytes,
          maxQueueBytes,
          avgDelayUs,
          null,
          null);
    }

    public Endpoint endpoint() {
      return new Endpoint(switchName, port);
    }
  }

  @JsonProperty(access = JsonProperty.Access.READ_ONLY)
  public List<PortResult> ports() {
    return PortResult.of(queues);
  }

  /** The retransmission timeouts of all the traffic. */
  @JsonProperty(access = JsonProperty.Access.READ_ONLY)
  public long timeouts() {
    return traffic.stream().mapToLong(TrafficResult::timeouts).sum();
  }

  /** Each watched queue's minimum depth, where a depth is the average over one sample. */
  @JsonProperty(access = JsonProperty.Access.READ_ONLY)
  public List<Trough> troughs() {
    Map<List<Object>, Trough> lowest = new LinkedHashMap<>();
    series.stream()
        .flatMap(slice -> slice.queues().stream())
        .forEach(
            at ->
                lowest.merge(
                    List.of(at.switchName(), at.port(), at.queue()),
                    new Trough(at.switchName(), at.port(), at.queue(), at.avgQueueBytes()),
                    (a, b) -> a.bytes() <= b.bytes() ? a : b));
    return List.copyOf(lowest.values());
  }

  /** The part of the sampled goodputs that are within a quarter of the mean of their sample. */
  @JsonProperty(value = "near_fair", access = JsonProperty.Access.READ_ONLY)
  public @Nullable Double nearFair() {
    OptionalDouble part =
        series.stream()
            .flatMapToDouble(
                slice -> {
                  double mean =
                      slice.goodputBps().stream().mapToLong(Long::longValue).average().orElse(0);
                  return slice.goodputBps().stream()
                      .mapToDouble(rate -> Math.abs(rate - mean) <= mean / 4 ? 1 : 0);
                })
            .average();
    return part.isPresent() ? Summary.rounded(part.getAsDouble()) : null;
  }

  private static @Nullable Double jainOf(double[] values) {
    double squares = DoubleStream.of(values).map(value -> value * value).sum();
    return squares == 0
        ? null
        : Summary.rounded(Math.pow(DoubleStream.of(values).sum(), 2) / values.length / squares);
  }

  public static Results fromJson(JsonNode json) {
    return MAPPER.convertValue(json, Results.class);
  }

  Results withTally(Tally tally) {
    return new Results(
        seed, traffic, queues, phases, series, overloaded, warnings, completion, tally);
  }

  public JsonNode toJson() {
    return MAPPER.valueToTree(this);
  }

  /** Adds warnings to those that there are. */
  public Results withWarnings(List<String> found, boolean wasOverloaded) {
    return new Results(
        seed,
        traffic,
        queues,
        phases,
        series,
        wasOverloaded,
        Stream.concat(warnings.stream(), found.stream()).toList(),
        completion,
        bytes);
  }
}
