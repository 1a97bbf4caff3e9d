package dev.weir.server.internal.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Switch;
import dev.weir.server.StoreException;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.etcd.Etcd;
import dev.weir.server.internal.etcd.EtcdStore;
import dev.weir.server.internal.intent.IntentLog;
import dev.weir.server.internal.intent.Signal;
import dev.weir.server.internal.session.Fleet;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.southbound.Access;
import io.etcd.jetcd.Watch;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.PutOption;
import io.etcd.jetcd.options.WatchOption;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One controller's part in a cluster. There is no leader: each member takes free switches up to its
 * quota, and gives up those beyond it. While etcd is away it keeps what it has.
 */
public final class Cluster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final Duration TURN = Duration.ofMillis(500);

  /** The pause after each turn, so that a burst of changes is handled in one turn. */
  private static final Duration REST = Duration.ofMillis(10);

  /** An election id has 32 bits for the epoch. */
  private static final long MAX_EPOCH = (1L << Integer.SIZE) - 1;

  private final EtcdStore store;
  private final Etcd etcd;
  private final IntentLog log;
  private final Fleet fleet;
  private final Signal progress;
  private final Scheduler scheduler;
  private final Scheduler.Task turns;
  private final Scheduler.Task renewals;
  private volatile String url = "";
  private volatile Optional<Lease> lease = Optional.empty();
  private volatile Membership membership = Membership.EMPTY;
  private volatile Map<String, Membership.Claim> held = Map.of();
  private final Map<Term, Long> outranked = new ConcurrentHashMap<>();
  private Optional<Watch.Watcher> watcher = Optional.empty();
  private Optional<String> unfollowed = Optional.empty();
  private long epoch;
  private long restUntilNanos;

  public Cluster(
      EtcdStore store, IntentLog log, Fleet fleet, Signal progress, Scheduler scheduler) {
    this.store = store;
    this.etcd = store.etcd;
    this.log = log;
    this.fleet = fleet;
    this.progress = progress;
    this.scheduler = scheduler;
    restUntilNanos = scheduler.nanoTime();
    turns = scheduler.newTask("cluster", this::run);
    renewals = scheduler.newTask("lease", this::renew);
  }

  /** Where the other members can reach this one's API. */
  public void advertise(URI address) {
    url = address.toString();
  }

  public void start() {
    renewals.start();
    turns.start();
  }

  /** Called when there is something to tell the other members. */
  public void wake() {
    turns.wake();
  }

  public Membership membership() {
    return membership;
  }

  /**
   * What another member reports of a switch. This member's own report is ignored, since it may be
   * out of date.
   */
  public Optional<SwitchStatus> reported(Switch device) {
    return membership.without(leaseId()).status(device);
  }

  /** The URL of the member that has a switch, unless that is this one. */
  public Optional<String> otherOwner(String switchName) {
    return held.containsKey(switchName)
        ? Optional.empty()
        : membership.owner(switchName).filter(owner -> !owner.equals(url));
  }

  @Override
  public void close() {
    turns.stop();
    turns.awaitStop();
    renewals.stop();
    hold(Map.of());
    watcher.ifPresent(Watch.Watcher::close);
    try {
      lease.ifPresent(Lease::revoke);
    } catch (StoreException e) {
      LOG.debug("the lease is left to expire", e);
    }
  }

  private Duration renew() {
    try {
      lease.filter(own -> !own.hasEnded()).ifPresent(Lease::renew);
    } catch (RuntimeException | Error e) {
      LOG.debug("the lease was not renewed", e);
    }
    return TURN;
  }

  /**
   * Runs one turn. It must survive any failure, since another task keeps the member's lease alive.
   */
  private Duration run() {
    if (!scheduler.hasReached(restUntilNanos)) {
      return scheduler.until(restUntilNanos);
    }
    try {
      if (store
          .failure()
          .filter(last -> last.kind == StoreException.Kind.UNAVAILABLE)
          .isPresent()) {
        stopWatching();
        etcd.reconnect();
      }
      turn();
      store.report(Optional.empty());
      restUntilNanos = scheduler.after(REST);
    } catch (RuntimeException | Error e) {
      LOG.debug("the cluster's turn failed", e);
      store.report(Optional.of(asFailure(e)));
      restUntilNanos = scheduler.after(TURN);
    }
    return TURN;
  }

  private StoreException asFailure(Throwable error) {
    return error instanceof StoreException known
        ? known
        : new StoreException(
            StoreException.Kind.UNAVAILABLE,
            "this member cannot follow " + etcd + " (" + error + ")",
            error);
  }

  /** No lease has the id 0. */
  private long leaseId() {
    return lease.map(own -> own.id).orElse(0L);
  }

  private void stopWatching() {
    watcher.ifPresent(Watch.Watcher::close);
    watcher = Optional.empty();
  }

  /** Lets go of the switches. */
  private void leave() {
    membership = membership.without(leaseId());
    hold(Map.of());
    stopWatching();
  }

  private void turn() {
    if (lease.filter(Lease::hasEnded).isPresent()) {
      leave();
    }
    long head = store.newest();
    if (lease.isEmpty() || lease.get().hasEnded() || store.epoch() != epoch) {
      leave();
      // An etcd that is out of space grants no lease, and the member must still answer the API, so
      // this comes before joining.
      follow(head);
      membership = Membership.read(etcd).without(leaseId());
      join();
    }
    if (watcher.isEmpty()) {
      WatchOption all = WatchOption.builder().isPrefix(true).build();
      watcher =
          Optional.of(
              etcd.client()
                  .getWatchClient()
                  .watch(etcd.key(Membership.LIVE), all, event -> wake()));
    }
    long self = lease.orElseThrow().id;
    Membership now = Membership.read(etcd);
    Map<String, Membership.Claim> own =
        new TreeMap<>(Maps.filterValues(now.owners(), claim -> claim.member() == self));
    if (!now.equals(membership)) {
      membership = now;
      progress.raise();
    }
    // Switches that this member has lost are dropped before it adopts the newest intent, and new
    // ones are taken afterwards.
    hold(Maps.filterKeys(own, held::containsKey));
    passOutrankingEpoch();
    boolean able = follow(Math.max(head, now.head()));
    List<String> names = Lists.transform(log.present().topology().switches(), Switch::name);
    int quota = able ? now.quota(self, names.size()) : 0;
    Set<String> kept = names.stream().filter(own::containsKey).limit(quota).collect(toSet());
    hold(Maps.filterKeys(own, kept::contains));
    Maps.filterKeys(own, name -> !kept.contains(name)).forEach(this::release);
    // Members begin at different places, so that they seldom reach for the same switch.
    List<String> free =
        new ArrayList<>(names.stream().filter(name -> !now.owners().containsKey(name)).toList());
    Collections.rotate(free, Math.floorMod(Long.hashCode(self) * 31, Math.max(1, free.size())));
    free.stream().limit(quota - kept.size()).forEach(name -> claim(name, self));
    if (able != now.members().containsKey(self)) {
      enrol(able, self);
    }
    String report = Membership.report(fleet.statuses()).toString();
    // Only a write shows that an etcd that was out of space accepts writes again.
    if (!report.equals(String.valueOf(now.reports().get(self))) || store.failure().isPresent()) {
      put(Membership.REPORTS + Long.toHexString(self), report, self);
    }
  }

  /**
   * Raises the cluster's epoch above one that a switch has seen. A rival controller that has come
   * and gone, or an etcd that was restored while no member ran, leaves a switch with an election id
   * that the cluster would never reach. A successor's id looks the same, so this is done only for a
   * claim that etcd has just confirmed.
   */
  private void passOutrankingEpoch() {
    for (Term term : Set.copyOf(outranked.keySet())) {
      long seen = requireNonNull(outranked.get(term));
      if (term.claim().equals(held.get(term.name())) && term.epoch() == epoch && seen < MAX_EPOCH) {
        LOG.warn(
            "{} has no primary, and has seen a higher election id; the cluster raises its own",
            term.name());
        store.passEpoch(seen);
      }
      outranked.remove(term);
    }
  }

  /** False if this member cannot carry out the newest intent, and must leave that to the others. */
  private boolean follow(long head) {
    try {
      log.follow(head);
      store.remember(head);
      unfollowed = Optional.empty();
    } catch (InvalidInputException e) {
      if (!unfollowed.equals(Optional.ofNullable(e.getMessage()))) {
        LOG.error(
            "this member cannot carry out revision {}, and gives up its switches: {}",
            head,
            e.getMessage());
      }
      unfollowed = Optional.of(String.valueOf(e.getMessage()));
    }
    return unfollowed.isEmpty();
  }

  private void join() {
    // The old lease is revoked, because claims restored from a snapshot have lower election ids
    // than the switches have seen.
    lease.filter(old -> !old.hasEnded()).ifPresent(Lease::revoke);
    store.beginEpoch();
    lease = Optional.of(new Lease(etcd, scheduler));
    epoch = store.epoch();
    LOG.info("joined the cluster as {}", url);
  }

  private void enrol(boolean able, long self) {
    String key = Membership.MEMBERS + Long.toHexString(self);
    if (able) {
      put(key, url, self);
    } else {
      etcd.await(etcd.client().getKVClient().delete(etcd.key(key)));
    }
  }

  private void claim(String name, long self) {
    String key = Membership.OWNERS + name;
    etcd.when(etcd.absent(key), Op.put(etcd.key(key), Etcd.bytes(url), leased(self)));
  }

  private void release(String name, Membership.Claim claim) {
    String key = Membership.OWNERS + name;
    etcd.when(
        new Cmp(etcd.key(key), Cmp.Op.EQUAL, CmpTarget.createRevision(claim.revision())),
        etcd.delete(key));
  }

  private void put(String name, String value, long self) {
    etcd.await(etcd.client().getKVClient().put(etcd.key(name), Etcd.bytes(value), leased(self)));
  }

  private static PutOption leased(long self) {
    return PutOption.builder().withLeaseId(self).build();
  }

  private void hold(Map<String, Membership.Claim> claims) {
    if (!claims.equals(held)) {
      held = Map.copyOf(claims);
      Map<String, Access.Tenure> tenures = new HashMap<>();
      claims.forEach(
          (name, claim) ->
              tenures.put(name, new Term(this, name, epoch, claim, lease.orElseThrow())));
      fleet.assign(tenures);
    }
  }

  private record Term(Cluster cluster, String name, long epoch, Membership.Claim claim, Lease lease)
      implements Access.Tenure {
    @Override
    public long revision() {
      return claim.revision();
    }

    @Override
    public void outranked(long seenEpoch) {
      cluster.outranked.put(this, seenEpoch);
      cluster.wake();
    }

    @Override
    public boolean holds() {
      return lease.holds() && claim.equals(cluster.held.get(name));
    }
  }
}
