package dev.weir.server.internal.cluster;

import com.google.common.base.Throwables;
import dev.weir.server.internal.etcd.Etcd;
import dev.weir.server.internal.time.Scheduler;
import io.etcd.jetcd.common.exception.ErrorCode;
import io.etcd.jetcd.common.exception.EtcdException;
import java.time.Duration;

/**
 * A member's lease in etcd. Its expiry is counted from when a renewal was sent, not from the
 * answer. So it expires here before it does in etcd, even if this process has been frozen
 * meanwhile.
 */
public final class Lease {
  /** With etcd's half second between its checks, a dead member's switches are free in 3.5 s. */
  private static final Duration TIME_TO_LIVE = Duration.ofSeconds(3);

  /** Allows for a write that is in flight, and for clocks that run at different rates. */
  private static final Duration MARGIN = Duration.ofMillis(500);

  public final long id;

  private final Etcd etcd;
  private final Scheduler clock;
  private volatile long certainUntilNanos;
  private volatile boolean ended;

  public Lease(Etcd etcd, Scheduler clock) {
    this.clock = clock;
    certainUntilNanos = clock.nanoTime();
    this.etcd = etcd;
    long sent = clock.nanoTime();
    id = etcd.await(etcd.client().getLeaseClient().grant(TIME_TO_LIVE.toSeconds())).getID();
    extend(sent);
  }

  public boolean holds() {
    return !ended && certainUntilNanos - clock.nanoTime() > 0;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Does not wait: a renewal that goes to a frozen member of etcd must not hold up the next. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public // Its outcome is kept in the fields.
  void renew() {
    long sent = clock.nanoTime();
    etcd.client()
        .getLeaseClient()
        .keepAliveOnce(id)
        .whenComplete(
            (answer, failure) -> {
              if (failure == null && answer.getTTL() > 0) {
                extend(sent);
              } else if (failure == null || isNotFound(failure)) {
                ended = true;
              }
            });
  }

  /** Frees the member's switches at once. */
  void revoke() {
    ended = true;
    etcd.await(etcd.client().getLeaseClient().revoke(id));
  }

  /** Answers may come out of order. */
  private synchronized void extend(long sentNanos) {
    long until = sentNanos + TIME_TO_LIVE.minus(MARGIN).toNanos();
    if (until - certainUntilNanos > 0) {
      certainUntilNanos = until;
    }
  }

  private static boolean isNotFound(Throwable failure) {
    return Throwables.getCausalChain(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof EtcdException error
                    && error.getErrorCode() == ErrorCode.NOT_FOUND);
  }
}
