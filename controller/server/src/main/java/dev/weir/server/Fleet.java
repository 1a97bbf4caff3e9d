package dev.weir.server;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.policy.Chip;
import dev.weir.policy.Switch;
import dev.weir.southbound.Access;
import dev.weir.southbound.Schema;
import dev.weir.southbound.TofinoBuild;
import io.grpc.ChannelCredentials;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;

/**
 * Keeps a session for each switch that is this controller's, as the topology and the cluster
 * change.
 */
final class Fleet implements AutoCloseable {
  private final Schema schema;
  private final TofinoOptions tofino;
  private final ChannelCredentials credentials;
  private final Runnable onProgress;
  private final Map<Chip, TofinoBuild> builds = new ConcurrentHashMap<>();
  private volatile Map<String, SwitchSession> sessions = Map.of();
  private volatile boolean pollsItself = true;
  private volatile Executor answering = Runnable::run;

  @GuardedBy("this")
  private Optional<Intent> intent = Optional.empty();

  /** Empty for a lone controller, which has every switch. */
  @GuardedBy("this")
  private Optional<Map<String, Access.Tenure>> tenures;

  @GuardedBy("this")
  private boolean started;

  @GuardedBy("this")
  private boolean closed;

  /** The clock by which traffic runs. */
  private volatile LongSupplier trafficNanos = System::nanoTime;

  Fleet(Controller.Options options, boolean clustered, Runnable onProgress) {
    this.schema = new Schema(options.program());
    this.tofino = options.tofino();
    this.credentials = Access.lone(options.tls()).credentials();
    this.onProgress = onProgress;
    this.tenures = clustered ? Optional.of(Map.of()) : Optional.empty();
  }

  /** The new clock goes on from where the old one stood, so that readings on both sides compare. */
  void measureBy(LongSupplier nanos) {
    long offset = trafficNanos.getAsLong() - nanos.getAsLong();
    trafficNanos = () -> offset + nanos.getAsLong();
  }

  /** Throws unless there could be a session for each switch. */
  void vet(Intent wanted) {
    for (Switch device : wanted.topology().switches()) {
      checkArgument(device.address().isPresent(), "%s has no address", device.name());
      device.chip().ifPresent(this::build);
    }
  }

  synchronized void adopt(Intent next) {
    intent = Optional.of(next);
    align();
    sessions.values().forEach(session -> session.adopt(next));
  }

  synchronized void assign(Map<String, Access.Tenure> given) {
    tenures = Optional.of(given);
    align();
    onProgress.run();
  }

  synchronized void start() {
    started = true;
    sessions.values().forEach(SwitchSession::start);
  }

  Optional<SwitchSession> session(String name) {
    return Optional.ofNullable(sessions.get(name));
  }

  Collection<SwitchSession> sessions() {
    return sessions.values();
  }

  List<SwitchStatus> statuses() {
    return sessions.values().stream().map(SwitchSession::status).toList();
  }

  void pollOnlyOnRequest() {
    pollsItself = false;
  }

  void answerThrough(Executor executor) {
    answering = executor;
  }

  @Override
  public synchronized void close() {
    closed = true;
    sessions.values().forEach(SwitchSession::stop);
    sessions.values().forEach(SwitchSession::awaitStop);
  }

  @GuardedBy("this")
  private void align() {
    if (closed || intent.isEmpty()) {
      return;
    }
    Map<String, SwitchSession> left = new HashMap<>(sessions);
    Map<String, SwitchSession> next = new LinkedHashMap<>();
    List<SwitchSession> fresh = new ArrayList<>();
    for (Switch device : intent.get().topology().switches()) {
      Access access = new Access(credentials, tenures.map(all -> all.get(device.name())));
      SwitchSession old = left.get(device.name());
      if (old != null && old.device.equals(device) && old.access.tenure().equals(access.tenure())) {
        next.put(device.name(), requireNonNull(left.remove(device.name())));
      } else if (tenures.isEmpty() || access.tenure().isPresent()) {
        SwitchSession session =
            new SwitchSession(
                device,
                access,
                intent.get(),
                this::connect,
                onProgress,
                () -> trafficNanos.getAsLong());
        next.put(device.name(), session);
        fresh.add(session);
      }
    }
    // Not waited for: a switch that is slow to let go must not hold up a change.
    left.values().forEach(SwitchSession::stop);
    sessions = next;
    if (started) {
      fresh.forEach(SwitchSession::start);
    }
  }

  private Link connect(SwitchSession session) {
    Switch device = session.device;
    if (device.chip().isEmpty()) {
      return new V1ModelLink(
          device,
          session.access,
          schema,
          session::wake,
          packet -> session.answer(packet, answering));
    }
    TofinoLink link =
        new TofinoLink(
            device,
            session.access,
            build(device.chip().get()),
            tofino.replacePipeline(),
            session.loops,
            session::wake);
    if (pollsItself) {
      link.registerLoops.start();
    }
    return link;
  }

  private TofinoBuild build(Chip chip) {
    return builds.computeIfAbsent(chip, key -> TofinoBuild.read(tofino.builds(), key));
  }
}
