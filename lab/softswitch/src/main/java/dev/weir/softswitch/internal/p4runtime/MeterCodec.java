package dev.weir.softswitch.internal.p4runtime;

import dev.weir.softswitch.internal.state.Meter;
import io.grpc.Status;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import p4.v1.P4RuntimeOuterClass.MeterConfig;

/** Turns a meter's configuration into a meter and back. Without one, every packet is green. */
final class MeterCodec {
  private MeterCodec() {}

  static @Nullable Meter decode(boolean given, MeterConfig config) {
    if (!given) {
      return null;
    }
    Rpc.require(
        config.getCir() >= 0 && config.getCburst() >= 0 && config.getPburst() >= 0,
        Status.INVALID_ARGUMENT,
        "a meter's rates and bursts cannot be negative");
    Rpc.require(
        config.getCir() <= config.getPir(),
        Status.INVALID_ARGUMENT,
        "the committed rate is above the peak rate");
    return new Meter(
        new Meter.Rates(config.getCir(), config.getCburst(), config.getPir(), config.getPburst()));
  }

  static Optional<MeterConfig> encode(@Nullable Meter meter) {
    return Optional.ofNullable(meter)
        .map(
            set ->
                MeterConfig.newBuilder()
                    .setCir(set.rates.committed())
                    .setCburst(set.rates.committedBurst())
                    .setPir(set.rates.peak())
                    .setPburst(set.rates.peakBurst())
                    .build());
  }
}
