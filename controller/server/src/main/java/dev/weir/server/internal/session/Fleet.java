package dev.weir.server.internal.session;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.policy.Switch;
import dev.weir.server.Intent;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.Access;
import dev.weir.southbound.Tls;
import io.grpc.ChannelCredentials;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.LongSupplier;

/**
 * Keeps a session for each switch that is this controller's, as the topology and the cluster
 * change.
 */
public final class Fleet implements AutoCloseable {
  private final Backends backends;
  private final Scheduler scheduler;

  /** Lets a controller that has been started again depose the dead streams of its last run. */
  private final String identity;

  private final ChannelCredentials credentials;
  private final Runnable onProgress;
  private volatile Map<String, SwitchSession> sessions = Map.of();

  @GuardedBy("this")
  private Optional<Intent> intent = Optional.empty();

  /** Empty for a lone controller, which has every switch. */
  @GuardedBy("this")
  private Optional<Map<String, Access.Tenure>> tenures;

  @GuardedBy("this")
  private boolean started;

  @GuardedBy("this")
  private boolean closed;

  /** The clock by which throughputs are measured. */
  private volatile LongSupplier trafficNanos;

  public Fleet(
      Backends backends,
      Optional<Tls> tls,
      Scheduler scheduler,
      Optional<String> identity,
      boolean clustered,
      Runnable onProgress) {
    this.backends = backends;
    this.scheduler = scheduler;
    this.identity = identity.orElseGet(() -> UUID.randomUUID().toString());
    this.trafficNanos = scheduler::nanoTime;
    this.credentials = Access.lone(tls).credentials();
    this.onProgress = onProgress;
    this.tenures = clustered ? Optional.of(Map.of()) : Optional.empty();
  }

  /**
   * The new clock continues from the old one's time, so that readings from before and after can be
   * compared.
   */
  public void measureBy(LongSupplier nanos) {
    long offset = trafficNanos.getAsLong() - nanos.getAsLong();
    trafficNanos = () -> offset + nanos.getAsLong();
  }

  /** Throws if a session cannot be made for some switch. */
  public void validate(Intent wanted) {
    for (Switch device : wanted.topology().switches()) {
      checkArgument(device.address().isPresent(), "%s has no address", device.name());
      backends.of(device).validate(device);
    }
  }

  public synchronized void adopt(Intent next) {
    intent = Optional.of(next);
    align();
    sessions.values().forEach(session -> session.adopt(next));
  }

  public synchronized void assign(Map<String, Access.Tenure> given) {
    tenures = Optional.of(given);
    align();
    onProgress.run();
  }

  public synchronized void start() {
    started = true;
    sessions.values().forEach(SwitchSession::start);
  }

  public Optional<SwitchSession> session(String name) {
    return Optional.ofNullable(sessions.get(name));
  }

  public Collection<SwitchSession> sessions() {
    return sessions.values();
  }

  public List<SwitchStatus> statuses() {
    return sessions.values().stream().map(SwitchSession::status).toList();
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
      Access access =
          new Access(
              credentials,
              tenures.map(all -> all.get(device.name())),
              (identity + " " + device.name()).hashCode());
      SwitchSession old = left.get(device.name());
      if (old != null && old.device.equals(device) && old.access.tenure().equals(access.tenure())) {
        next.put(device.name(), requireNonNull(left.remove(device.name())));
      } else if (tenures.isEmpty() || access.tenure().isPresent()) {
        SwitchSession session =
            new SwitchSession(
                device,
                access,
                intent.get(),
                backends.of(device)::connect,
                scheduler,
                onProgress,
                () -> trafficNanos.getAsLong());
        next.put(device.name(), session);
        fresh.add(session);
      }
    }
    // This does not wait, because a switch that is slow to disconnect must not hold up a change.
    left.values().forEach(SwitchSession::stop);
    sessions = next;
    if (started) {
      fresh.forEach(SwitchSession::start);
    }
  }
}
