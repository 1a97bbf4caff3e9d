package dev.weir.softswitch.internal.p4runtime;

import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.v1model.V1Model;
import io.grpc.Status;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The pipeline that the switch runs, and one that has been saved to take its place. They change
 * only within the switch's event loop.
 */
final class PipelineSlots {
  /** A program, as P4Runtime sees it and as the switch runs it. */
  record Loaded(Pipeline pipeline, V1Model model) {}

  private final SoftSwitch device;
  private volatile @Nullable Loaded running;

  /** The same as the running one, unless another has been saved since. */
  private volatile @Nullable Loaded newest;

  PipelineSlots(SoftSwitch device) {
    this.device = device;
  }

  /** The one that packets and digests belong to. */
  Optional<Pipeline> running() {
    return Optional.ofNullable(running).map(Loaded::pipeline);
  }

  /** The one that reads and writes refer to. */
  Optional<Pipeline> newest() {
    return Optional.ofNullable(newest).map(Loaded::pipeline);
  }

  void save(Loaded next) {
    newest = next;
  }

  /** Runs the saved pipeline, with what has been written to it. */
  void commit() {
    Loaded saved = newest;
    if (saved == null || saved.equals(running)) {
      throw Rpc.error(Status.NOT_FOUND, "no pipeline is saved; use VERIFY_AND_SAVE first");
    }
    device.install(saved.model());
    running().ifPresent(Pipeline::retire);
    running = saved;
  }
}
