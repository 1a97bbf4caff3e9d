package dev.weir.policy.internal.marking;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.weir.policy.Bytes;
import dev.weir.policy.Marking;
import dev.weir.policy.Node;
import dev.weir.policy.Thresholds;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.FixedPoint;
import dev.weir.policy.internal.scheme.Sizes;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;

/**
 * Each queue marks above the part of K that its present share of the link earns. A strict queue
 * keeps the whole of K.
 *
 * @param ramp begins at the marking's threshold, which the file then calls {@code min}
 */
record MqEcn(Marking.Form form, Optional<Marking.Ramp> ramp) implements MarkingScheme {
  static final String MIN = "min";
  private static final String MAX = "max";
  private static final String PROBABILITY = "probability";
  private static final String FORM = "form";

  static boolean hasRamp(Node node) {
    return Stream.of(MIN, MAX, PROBABILITY).anyMatch(key -> node.get(key).isPresent());
  }

  static Marking.Form readForm(Node node) {
    return node.get(FORM).choice(Marking.Form.class).orElse(Marking.Form.ROUNDS);
  }

  static Optional<Marking.Ramp> readRamp(Node node, Optional<Bytes> min) {
    if (!hasRamp(node)) {
      return Optional.empty();
    }
    Optional<Bytes> max = Sizes.positive(node.get(MAX).required());
    Optional<Double> probability = node.get(PROBABILITY).required().positive(1);
    if (min.isPresent() && max.isPresent() && max.get().count() < min.get().count()) {
      node.get(MAX).refuse("must be at least min, " + min.get());
    }
    return max.flatMap(top -> probability.map(atTop -> new Marking.Ramp(top, atTop)));
  }

  /** The value of {@code min} is the marking's threshold, and is written with that. */
  @Override
  public Map<String, Object> parameters() {
    return ImmutableMap.of(
        MIN, Optional.empty(),
        MAX, ramp.map(Marking.Ramp::max),
        PROBABILITY, ramp.map(Marking.Ramp::probability),
        FORM, form);
  }

  @Override
  public MarkingActions actions(MarkedQueue queue, int pool) {
    return MarkingActions.enqueue(
        Scaling.withThresholds("weir_mark_by_share", this, queue)
            .with(
                PROBABILITY, FixedPoint.fraction(ramp.map(Marking.Ramp::probability).orElse(0.0))));
  }

  @Override
  public long threshold(MarkedQueue queue, Load load) {
    return Math.round(queue.standard() * scaling(queue).map(by -> by.share(load)).orElse(1.0));
  }

  @Override
  public Optional<Scaling> scaling(MarkedQueue queue) {
    if (queue.isStrict()) {
      return Optional.empty();
    }
    long part =
        switch (form) {
          case ROUNDS -> queue.profile().quantumOf(queue.id());
          case WEIGHTS ->
              Math.max(1, Thresholds.shares(queue.profile(), queue.mtu()).get(queue.id()));
        };
    return Optional.of(new Scaling(form, part));
  }

  @Override
  public boolean takesCedm() {
    return true;
  }

  @Override
  public List<TargetLimit> tofinoLimits(Marking marking) {
    return ImmutableList.<TargetLimit>builder()
        .addAll(
            TargetLimit.unless(
                ramp.isEmpty(), "", "marks at one threshold, and has no ramp of probability"))
        .addAll(
            TargetLimit.unless(
                form == Marking.Form.ROUNDS, FORM, "has MQ-ECN by rounds, and not by weights"))
        .build();
  }

  @Override
  public Action tofinoAction(MarkedQueue queue, LongUnaryOperator cells) {
    return PerQueue.above(cells.applyAsLong(queue.standard()));
  }
}
