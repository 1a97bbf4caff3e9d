package dev.weir.policy.internal.admission;

import com.google.common.collect.ImmutableList;
import com.google.common.math.DoubleMath;
import com.google.common.primitives.Ints;
import dev.weir.policy.Admission;
import dev.weir.policy.Mtu;
import dev.weir.policy.Node;
import dev.weir.policy.Profile;
import dev.weir.policy.Words;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Each queue may hold alpha times the buffer that is free (Choudhury and Hahne). */
record DynamicThreshold(double alpha) implements AdmissionScheme {
  static final int MAX_SONIC_EXPONENT = 7;
  private static final int MIN_SONIC_EXPONENT = -8;
  private static final String ALPHA = "alpha";
  private static final double MAX_ALPHA = 1024;
  private static final int FIXED_POINT_ONE = 1 << 16;

  /** The alphas that the Tofino program has, in ascending order. Each is twice the one before. */
  private static final ImmutableList<String> TOFINO_ALPHAS =
      ImmutableList.of("sixteenth", "eighth", "quarter", "half", "one", "two", "four", "eight");

  static double readAlpha(Node node) {
    double alpha = node.get(ALPHA).positive(MAX_ALPHA).orElse(Admission.DEFAULT.alpha());
    if (alpha < 1 / MAX_ALPHA) {
      node.get(ALPHA).refuse("must be at least 1/1024");
    }
    return alpha;
  }

  /**
   * What SONiC gets for a scheme that it lacks. Its {@code dynamic_th} is the exponent of alpha.
   */
  static Map.Entry<String, Long> inPlaceOf(
      Admission.Scheme other, int exponent, Consumer<String> lost) {
    lost.accept(
        "SONiC has no "
            + Words.of(other)
            + ", so it becomes a dynamic threshold with alpha "
            + (1 << exponent));
    return Map.entry("dynamic_th", (long) exponent);
  }

  @Override
  public Map<String, Object> parameters() {
    return Map.of(ALPHA, alpha);
  }

  @Override
  public Action action(Profile profile, Mtu mtu) {
    return Action.named("weir_dynamic_threshold").with(ALPHA, Math.round(alpha * FIXED_POINT_ONE));
  }

  @Override
  public long dropThreshold(QueueState queue) {
    return Math.min(queue.buffer(), Math.round(alpha * queue.free()));
  }

  @Override
  public Room room(Profile profile) {
    return new Room(
        "while all queues are busy, each may hold",
        (long) (alpha * profile.buffer().count() / (1 + alpha * profile.queues().size())),
        "alpha or the buffer");
  }

  @Override
  public List<TargetLimit> tofinoLimits(Profile profile, Profile.DepthSource source) {
    return ImmutableList.<TargetLimit>builder()
        .addAll(
            TargetLimit.unless(
                tofinoAlpha().isPresent(), ALPHA, "takes a power of two from 0.0625 to 8"))
        .addAll(
            TargetLimit.unless(
                source != Profile.DepthSource.BRIDGE,
                "",
                "does not know a port's occupancy under the bridge, which dynamic-threshold needs"))
        .build();
  }

  @Override
  public Optional<Action> tofinoAlpha() {
    return IntStream.range(0, TOFINO_ALPHAS.size())
        .filter(i -> Math.scalb(1.0, i - TOFINO_ALPHAS.indexOf("one")) == alpha)
        .mapToObj(i -> Action.named("weir_alpha_" + TOFINO_ALPHAS.get(i)))
        .findFirst();
  }

  @Override
  public Map.Entry<String, Long> toSonic(Profile profile, int queue, Consumer<String> lost) {
    int exponent =
        Ints.constrainToRange(
            DoubleMath.log2(alpha, RoundingMode.HALF_UP), MIN_SONIC_EXPONENT, MAX_SONIC_EXPONENT);
    if (Math.pow(2, exponent) != alpha) {
      lost.accept("SONiC's alpha is a power of two, so it becomes " + Math.pow(2, exponent));
    }
    return Map.entry("dynamic_th", (long) exponent);
  }
}
