package dev.weir.pipeline.internal.tofino;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Doubles;
import dev.weir.pipeline.Cells;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.internal.v1model.NotificationEntries;
import dev.weir.policy.Notification;
import dev.weir.policy.internal.notification.NotificationScheme;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** A profile's entries for Tofino's {@code qcn.p4}. */
final class TofinoNotification {
  /** The bytes between samples, by Fb / 8. */
  private static final ImmutableList<Integer> GAPS =
      ImmutableList.of(150_000, 75_000, 50_000, 37_500, 30_000, 25_000, 21_500, 18_500);

  private static final ImmutableList<Double> JITTER = ImmutableList.of(0.85, 1.05, 0.95, 1.15);

  /** The bytes of {@code units_t}. */
  static final int UNIT_BYTES = 64;

  private TofinoNotification() {}

  static List<Entry> of(ProfileAtRate atRate) {
    return atRate.profile().notification().map(how -> of(atRate, how)).orElse(List.of());
  }

  private static List<Entry> of(ProfileAtRate atRate, Notification notification) {
    Cells cells = atRate.cells();
    double unitsInCell = (double) cells.size() / UNIT_BYTES;
    double equilibrium = cells.exactly((double) notification.equilibrium().count()) * unitsInCell;
    double unit = NotificationEntries.feedbackForEach(equilibrium);
    DoubleUnaryOperator feedback =
        measure ->
            Doubles.constrainToRange(
                measure * unit,
                -NotificationEntries.MAX_FEEDBACK,
                NotificationEntries.MAX_FEEDBACK);
    List<Entry> entries = new ArrayList<>();
    for (Steps.Step step :
        Steps.natural(
            depth ->
                Math.max(0, feedback.applyAsDouble(depth * unitsInCell - equilibrium))
                    / GAPS.size(),
            (low, high) -> high - low <= 1)) {
      for (int jitter = 0; jitter < JITTER.size(); jitter++) {
        entries.add(
            atRate
                .in("weir_notification")
                .match("jitter", jitter)
                .match("depth", step.prefix())
                .with("gap", Math.round(GAPS.get((int) step.value()) * JITTER.get(jitter)))
                .withSigned("less", -Math.round(equilibrium), Short.SIZE)
                .run("weir_sample"));
      }
    }
    boolean fair = NotificationScheme.of(notification).isFair();
    for (Steps.Step step :
        Steps.signed(
            measure -> feedback.applyAsDouble((double) measure), (low, high) -> high - low <= 1)) {
      entries.add(
          atRate
              .in("weir_feedback")
              .match("measure", step.prefix())
              .withSigned("eighths", (fair ? 7 : 8) * (long) step.value(), Short.SIZE)
              .run(fair ? "weir_fair" : "weir_plain"));
    }
    return entries;
  }
}
