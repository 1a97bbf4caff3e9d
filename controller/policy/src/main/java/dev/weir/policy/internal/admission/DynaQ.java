package dev.weir.policy.internal.admission;

import dev.weir.policy.Admission;
import dev.weir.policy.Bytes;
import dev.weir.policy.Mtu;
import dev.weir.policy.Node;
import dev.weir.policy.Profile;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.TargetLimit;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Each queue may borrow what the others do not need (DynaQ, Algorithm 1). The guarded variant
 * departs from the paper: it keeps headroom, and is stricter about who may borrow from whom.
 */
record DynaQ(Admission.Variant variant) implements AdmissionScheme {
  private static final String VARIANT = "variant";
  private static final int HEADROOM_FRAMES = 3;
  private static final int HEADROOM_DIVISOR = 16;

  /** The P4 program's reserve is the headroom divided by this. */
  private static final int HEADROOM_PARTS = 3;

  static Admission.Variant readVariant(Node node) {
    return node.get(VARIANT).choice(Admission.Variant.class).orElse(Admission.DEFAULT.variant());
  }

  @Override
  public Map<String, Object> parameters() {
    return Map.of(VARIANT, variant);
  }

  @Override
  public Action action(Profile profile, Mtu mtu) {
    return Action.named("weir_dynaq")
        .with("guarded", isGuarded() ? 1 : 0)
        .with("reserve", headroom(profile.buffer().count(), mtu) / HEADROOM_PARTS);
  }

  @Override
  public long dropThreshold(QueueState queue) {
    return queue.share() + queue.borrowed();
  }

  @Override
  public void check(Profile profile, Node profileNode) {
    long min = headroom(profile.buffer().count(), Mtu.DEFAULT) + Bytes.FRAME;
    if (profile.buffer().count() < min) {
      profileNode
          .get("buffer")
          .refuse("dynaq needs at least " + min + "B: its headroom and one frame");
    }
  }

  @Override
  public Optional<String> caution() {
    return isGuarded()
        ? Optional.empty()
        : Optional.of(
            "DynaQ as published can starve a service that starts late; the default variant does not");
  }

  @Override
  public boolean dividesBuffer() {
    return true;
  }

  /**
   * The headroom takes the packets of a queue that starts late. Jumbo frames raise it to at most
   * half of the buffer, so that a small buffer still has shares.
   */
  @Override
  public long headroom(long buffer, Mtu mtu) {
    if (!isGuarded()) {
      return 0;
    }
    long limit = Math.max(buffer / 2, HEADROOM_FRAMES * Bytes.FRAME);
    return Math.max(
        buffer / HEADROOM_DIVISOR, Math.min(limit, (long) HEADROOM_FRAMES * mtu.frameBytes()));
  }

  @Override
  public boolean borrows() {
    return true;
  }

  @Override
  public List<TargetLimit> tofinoLimits(Profile profile, Profile.DepthSource source) {
    return TargetLimit.unless(isGuarded(), VARIANT, "has only the guarded variant");
  }

  private boolean isGuarded() {
    return variant == Admission.Variant.GUARDED;
  }
}
