package dev.weir.server;

import com.google.common.base.Throwables;
import io.etcd.jetcd.common.exception.ErrorCode;
import io.etcd.jetcd.common.exception.EtcdException;
import java.time.Duration;

/**
 * A member's lease in etcd. Its end is counted from when a renewal was sent, not from the answer,
 * so it comes here before it comes in etcd, even if this process has been frozen meanwhile.
 */
final class Lease {
  /** With etcd's half second between its checks, a dead member's switches are free in 3.5 s. */
  private static final Duration TIME_TO_LIVE = Duration.ofSeconds(3);

  /** For a write that is on its way, and for clocks that run at different rates. */
  private static final Duration MARGIN = Duration.ofMillis(500);

  final long id;

  private final Etcd etcd;
  private volatile long certainUntilNanos;
  private volatile boolean ended;

  Lease(Etcd etcd) {
    this.etcd = etcd;
    long sent = System.nanoTime();
    id = etcd.await(etcd.client().getLeaseClient().grant(TIME_TO_LIVE.toSeconds())).getID();
    extend(sent);
  }

  boolean holds() {
    return !ended && certainUntilNanos - System.nanoTime() > 0;
  }

  boolean hasEnded() {
    return ended;
  }

  void renew() {
    long sent = System.nanoTime();
    try {
      ended |= etcd.await(etcd.client().getLeaseClient().keepAliveOnce(id)).getTTL() <= 0;
      extend(sent);
    } catch (StoreException e) {
      if (Throwables.getCausalChain(e).stream()
          .noneMatch(
              cause ->
                  cause instanceof EtcdException etcdError
                      && etcdError.getErrorCode() == ErrorCode.NOT_FOUND)) {
        throw e;
      }
      ended = true;
    }
  }

  /** Frees the member's switches at once. */
  void revoke() {
    ended = true;
    etcd.await(etcd.client().getLeaseClient().revoke(id));
  }

  private void extend(long sentNanos) {
    certainUntilNanos = sentNanos + TIME_TO_LIVE.minus(MARGIN).toNanos();
  }
}
