package dev.weir.pipeline.internal.v1model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.Pias;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.scheme.Action;
import dev.weir.policy.internal.scheme.FixedPoint;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The entries that put a profile on one port. */
public final class PortEntries {
  private static final int EPOCH_BITS = 48;
  private static final Duration MIN_PATIENCE = Duration.ofMillis(100);
  private static final int PATIENCE_IN_WAITS = 8;

  /** Keeps what a port can send between two audits well within the running totals' 32 bits. */
  private static final double MAX_PATIENCE_BYTES = 1L << 30;

  private PortEntries() {}

  static List<Entry> of(ManagedPort port) {
    Profile profile = port.profile();
    List<Entry> entries = new ArrayList<>(List.of(settings(port), admission(port)));
    for (int id = 0; id < profile.queues().size(); id++) {
      Queue queue = profile.queues().get(id);
      for (int dscp : queue.dscp()) {
        entries.add(
            on("weir_dscp", port).match("dscp", dscp).with("queue", id).run("weir_use_queue"));
      }
      for (int pcp : queue.pcp()) {
        entries.add(on("weir_pcp", port).match("pcp", pcp).with("queue", id).run("weir_use_queue"));
      }
      if (!queue.strict()) {
        entries.add(RoundEntries.turns(on("weir_turns", port).match("queue", id), profile, id));
      }
      if (!queue.strict() && profile.pias().isPresent()) {
        Pias pias = profile.pias().get();
        entries.add(
            on("weir_pias", port)
                .match("queue", id)
                .with("queue", pias.queue())
                .with("threshold", pias.threshold().count())
                .with("idle", pias.idle().toNanos() / 1000)
                .run("weir_promote"));
      }
    }
    return entries;
  }

  private static Entry.Builder on(String table, ManagedPort port) {
    return Entry.in(table).match("port", port.number());
  }

  private static Entry settings(ManagedPort port) {
    Profile profile = port.profile();
    List<Long> shares = port.shares();
    int strict = 0;
    for (int id = 0; id < shares.size(); id++) {
      strict |= profile.queues().get(id).strict() ? 1 << id : 0;
    }
    Entry.Builder entry =
        on("weir_ports", port)
            .with("buffer", profile.buffer().count())
            .with("rate", FixedPoint.rate(port.rate()))
            .with("last_queue", shares.size() - 1)
            .with("default_queue", profile.defaultQueue())
            .with("strict", strict)
            .with("patience", patienceMicros(port))
            .with("epoch", epoch(port))
            .with("extras", extras(port))
            .with("frame", port.mtu().frameBytes())
            .with("frame_inverse", FixedPoint.inverse(port.mtu().frameBytes()));
    for (int id = 0; id < Profile.MAX_QUEUES; id++) {
      entry.with("share" + id, id < shares.size() ? shares.get(id) : 0);
    }
    return entry.run("weir_manage");
  }

  /** The bits of {@code port_settings_t.extras}. */
  private static int extras(ManagedPort port) {
    Profile profile = port.profile();
    return (port.depthSource() == Profile.DepthSource.BRIDGE ? 1 : 0)
        | (profile.pias().isPresent() ? 2 : 0)
        | (profile.usesTenants() || profile.notification().isPresent() ? 4 : 0);
  }

  /** Derived from the shares, so that it changes with them and survives a controller's restart. */
  public static long epoch(ManagedPort port) {
    Profile profile = port.profile();
    Hasher hasher = Hashing.farmHashFingerprint64().newHasher();
    port.shares().forEach(hasher::putLong);
    profile.queues().forEach(queue -> hasher.putInt(queue.weight()));
    hasher.putString(Words.of(profile.admission().scheme()), UTF_8);
    return hasher.hash().asLong() >>> (Long.SIZE - EPOCH_BITS);
  }

  /**
   * A time far longer than the port needs to empty its buffer, and so longer than any packet can
   * wait.
   */
  private static long patienceMicros(ManagedPort port) {
    Profile profile = port.profile();
    long round = profile.quantum().count() * profile.totalWeight();
    long rounds = RoundEntries.maxTurnsForAFrame(profile);
    double wait = (double) profile.buffer().count() + rounds * round;
    double bytes = Math.max(PATIENCE_IN_WAITS * wait, port.rate().bytesIn(MIN_PATIENCE));
    return (long) Math.ceil(port.rate().nanosFor(Math.min(bytes, MAX_PATIENCE_BYTES)) / 1000);
  }

  private static Entry admission(ManagedPort port) {
    Action action =
        AdmissionScheme.of(port.profile().admission()).action(port.profile(), port.mtu());
    return on("weir_admission", port).run(action);
  }
}
