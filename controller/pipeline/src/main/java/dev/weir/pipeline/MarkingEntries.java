package dev.weir.pipeline;

import dev.weir.policy.Marking;
import dev.weir.policy.Thresholds;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The entries that put a marking scheme on one queue, at enqueue and at dequeue. */
record MarkingEntries(ManagedPort port, Marking marking, int queue) {
  /** The values of {@code basis_t}. */
  private static final int UNSCALED = 0;

  private static final int BY_ROUNDS = 1;
  private static final int BY_WEIGHTS = 2;

  /** The entries for every queue of a switch's ports. */
  static List<Entry> of(List<ManagedPort> ports) {
    List<String> pools =
        ports.stream().flatMap(port -> pool(port).stream()).distinct().sorted().toList();
    return PortTemplates.expand(ports, port -> of(port, pools));
  }

  private static List<Entry> of(ManagedPort port, List<String> pools) {
    List<Entry> entries = new ArrayList<>();
    Optional<Marking> marking = port.profile().marking();
    for (int queue = 0; marking.isPresent() && queue < port.profile().queues().size(); queue++) {
      entries.addAll(new MarkingEntries(port, marking.get(), queue).entries(pools));
    }
    return entries;
  }

  static Optional<String> pool(ManagedPort port) {
    return port.profile()
        .marking()
        .filter(m -> m.scheme() == Marking.Scheme.PER_POOL)
        .map(m -> m.pool().orElse(port.profileName()));
  }

  private List<Entry> entries(List<String> pools) {
    if (marking.cedm().isPresent()) {
      return List.of(
          limits(enqueue()).run("weir_mark_by_slope"),
          limits(dequeue()).with("frame", port.mtu().frameBytes()).run("weir_withdraw"));
    }
    long standard = port.standardThreshold();
    Entry.Builder step = enqueue().with("threshold", standard);
    return switch (marking.scheme()) {
      case PER_QUEUE, PER_QUEUE_MIN ->
          List.of(step.with("threshold", own(standard)).run("weir_mark_by_queue"));
      case PER_PORT -> List.of(step.run("weir_mark_by_port"));
      case PMSB ->
          List.of(
              step.with("own", Thresholds.byWeight(port.profile(), queue, standard))
                  .run("weir_mark_by_both"));
      case PER_POOL ->
          List.of(
              step.with("pool", pools.indexOf(pool(port).orElseThrow())).run("weir_mark_by_pool"),
              dequeue().run("weir_leave_pool"));
      case TCN -> {
        long micros = (long) (port.rate().nanosFor((double) standard) / 1000);
        yield List.of(
            dequeue()
                .with("limit", Math.min(micros, Integer.MAX_VALUE))
                .run("weir_mark_by_sojourn"));
      }
      case MQ_ECN -> {
        double probability = marking.ramp().map(Marking.Ramp::probability).orElse(0.0);
        yield List.of(
            limits(enqueue())
                .with("probability", FixedPoint.fraction(probability))
                .run("weir_mark_by_share"));
      }
    };
  }

  private Entry.Builder limits(Entry.Builder entry) {
    boolean scaled =
        marking.scheme() == Marking.Scheme.MQ_ECN && !port.profile().queues().get(queue).strict();
    return entry
        .with("low", own(port.standardThreshold()))
        .with("high", own(port.upperThreshold()))
        .with("part", scaled ? port.part(marking, queue) << FixedPoint.ROUND_BITS : 1)
        .with(
            "basis",
            !scaled ? UNSCALED : marking.form() == Marking.Form.ROUNDS ? BY_ROUNDS : BY_WEIGHTS);
  }

  private long own(long threshold) {
    return port.queueThreshold(marking, queue, threshold);
  }

  private Entry.Builder enqueue() {
    return Entry.in("weir_marking").match("port", port.number()).match("queue", queue);
  }

  private Entry.Builder dequeue() {
    return Entry.in("weir_remarking").match("port", port.number()).match("queue", queue);
  }
}
