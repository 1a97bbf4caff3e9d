package dev.weir.server.internal.etcd;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.policy.Failures;
import dev.weir.policy.Words;
import dev.weir.server.StoreException;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.store.RevisionStore;
import dev.weir.server.internal.time.Scheduler;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.DeleteOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A cluster's revisions. Each look at the head also checks that etcd still has this member's newest
 * revision, and mends the history if it has not. So the head that a member sees never falls.
 */
public final class EtcdStore extends RevisionStore {
  public static final String HEAD = "live/head";
  private static final Logger LOG = LoggerFactory.getLogger(EtcdStore.class);
  private static final String FORMAT_KEY = "format";

  /** Within etcd's usual limit on the operations of a transaction. */
  private static final int MAX_OPERATIONS = 100;

  /** Longer than a member takes to find etcd again, and to put back a later revision. */
  private static final Duration SETTLING_TIME = Duration.ofSeconds(4);

  public final Etcd etcd;
  private final Scheduler clock;
  private final EtcdRevisions revisions;
  private final AtomicLong repairs = new AtomicLong();
  private volatile Optional<StoreException> failure = Optional.empty();
  private volatile long settledAtNanos;
  private volatile long epoch;
  private volatile long oldest;

  /** The newest revision that this member has read or made. */
  @GuardedBy("this")
  private Optional<Revision> own = Optional.empty();

  @GuardedBy("this")
  private long etcdRevision;

  public EtcdStore(Etcd etcd, Scheduler clock) {
    this.clock = clock;
    settledAtNanos = clock.nanoTime();
    this.etcd = etcd;
    revisions = new EtcdRevisions(etcd);
    requireFormat();
  }

  @Override
  public long newest() {
    return head().number();
  }

  @Override
  public boolean moveIn(RevisionStore source) {
    long last = source.newest();
    for (long number = Math.max(1, source.oldest()); number <= last; number++) {
      Optional<Revision> revision = source.get(number);
      if (revision.isPresent()
          && !revisions.write(List.of(etcd.absent(HEAD)), List.of(revision.get()))) {
        return false;
      }
    }
    return last == 0
        ? newest() == 0
        : etcd.when(etcd.absent(HEAD), etcd.put(HEAD, Long.toString(last)));
  }

  @Override
  public String kind() {
    return "etcd";
  }

  @Override
  public long oldest() {
    return oldest;
  }

  @Override
  public Optional<Revision> get(long number) {
    return revisions.between(number, number + 1).stream()
        .findFirst()
        .map(summary -> summary.with(revisions.documents::get));
  }

  @Override
  public synchronized void adopted(Revision revision) {
    own = Optional.of(revision);
  }

  @Override
  public List<Revision.Heading> history(long before, int limit) {
    return revisions.below(before, limit).stream().map(Revision.Summary::heading).toList();
  }

  @Override
  public synchronized boolean append(Revision revision) {
    long number = revision.number();
    EtcdHead head = head();
    requireSettled();
    if (head.number() != number - 1) {
      return false;
    }
    try {
      Op advance = etcd.put(HEAD, Long.toString(number));
      if (!revisions.write(List.of(head.unchanged()), List.of(revision), advance)) {
        return false;
      }
    } catch (StoreException e) {
      if (e.kind == StoreException.Kind.FULL) {
        report(Optional.of(e));
      }
      throw e.kind != StoreException.Kind.UNAVAILABLE
          ? e
          : new StoreException(
              e.kind,
              e.getMessage()
                  + "; it may or may not have taken revision "
                  + number
                  + ", and the history will show which",
              e);
    }
    own = Optional.of(revision);
    revisions.remember(Range.closedOpen(number, number + 1), List.of(revision.summary()));
    return true;
  }

  @Override
  public long countBelow(long number) {
    return revisions.countBelow(number);
  }

  /** This only deletes, which etcd allows even when it is out of space. */
  @Override
  public void removeBelow(long number) {
    DeleteOption range =
        DeleteOption.builder().withRange(etcd.key(EtcdRevisions.key(number))).build();
    etcd.await(etcd.client().getKVClient().delete(etcd.key(EtcdRevisions.key(0)), range));
    Set<String> unused = revisions.documents.hashes();
    long checked = 0;
    while (true) {
      EtcdHead head = head();
      revisions.forEach(
          checked + 1,
          head.number() + 1,
          kept -> unused.removeAll(List.of(kept.policy(), kept.topology())));
      checked = head.number();
      List<String> batch = unused.stream().limit(MAX_OPERATIONS).toList();
      if (batch.isEmpty()) {
        return;
      }
      // Delete only if the head has not moved, since a newer revision may need one of these
      // documents.
      if (etcd.when(
          List.of(head.unchanged()),
          Lists.transform(batch, hash -> etcd.delete(EtcdDocuments.key(hash))))) {
        batch.forEach(unused::remove);
      }
    }
  }

  @Override
  public Optional<String> trouble() {
    return failure.map(Failures::message).or(this::unsettled);
  }

  @Override
  public void requireWritable() {
    failure.ifPresent(
        known -> {
          throw refusal(known.kind, Failures.message(known));
        });
    requireSettled();
  }

  @Override
  public long repairs() {
    return repairs.get();
  }

  public Optional<StoreException> failure() {
    return failure;
  }

  /** Records whether the cluster's last turn could reach etcd. */
  public void report(Optional<StoreException> next) {
    if (!next.map(e -> e.kind).equals(failure.map(e -> e.kind))) {
      next.ifPresentOrElse(
          e -> LOG.warn("changes are refused for now: {}", e.getMessage()),
          () -> LOG.info("{} is back", etcd));
    }
    failure = next;
  }

  /** The high bits of the cluster's election ids, as of the last read of the head. */
  public long epoch() {
    return epoch;
  }

  /** Gives the cluster an epoch, unless it has one. */
  public void beginEpoch() {
    if (head().epoch() == 0) {
      etcd.when(etcd.absent(EtcdHead.EPOCH), etcd.put(EtcdHead.EPOCH, nextEpoch(0)));
      head();
    }
  }

  /** Raises the epoch above one that a switch has seen, unless another member just has. */
  public void passEpoch(long seen) {
    Cmp same =
        new Cmp(
            etcd.key(EtcdHead.EPOCH),
            Cmp.Op.EQUAL,
            CmpTarget.value(Etcd.bytes(Long.toString(epoch))));
    etcd.when(same, etcd.put(EtcdHead.EPOCH, nextEpoch(seen)));
  }

  /** Reads the latest revisions' headings now, so that the history can be given without etcd. */
  public void remember(long newest) {
    revisions.between(Math.max(1, newest + 1 - EtcdRevisions.KEPT), newest + 1);
  }

  @Override
  public void close() {
    etcd.close();
  }

  @Override
  public String toString() {
    return etcd.toString();
  }

  /**
   * Checks the store's format. It writes only if it must, so that a member can start when etcd is
   * out of space.
   */
  private void requireFormat() {
    if (etcd.get(FORMAT_KEY).isEmpty()) {
      etcd.when(etcd.absent(FORMAT_KEY), etcd.put(FORMAT_KEY, Integer.toString(FORMAT)));
    }
    String format = etcd.get(FORMAT_KEY).map(Etcd::text).orElse("");
    if (!format.equals(Integer.toString(FORMAT))) {
      throw laterFormat(etcd.toString(), Words.quote(format));
    }
  }

  private synchronized EtcdHead head() {
    while (true) {
      EtcdHead head = EtcdHead.read(etcd, revisions, own.map(Revision::number).orElse(0L));
      Optional<Revision> lost = own.filter(revision -> !has(head, revision));
      if (lost.isEmpty() && head.etcdRevision() >= etcdRevision && head.epoch() >= epoch) {
        etcdRevision = head.etcdRevision();
        if (epoch != 0 && head.epoch() != epoch) {
          // Another member may have put revisions back, or others in their place.
          revisions.forgetAll();
        }
        epoch = head.epoch();
        oldest = head.oldest();
        revisions.forgetBelow(oldest);
        return head;
      }
      settledAtNanos = clock.nanoTime() + SETTLING_TIME.toNanos();
      requireFormat();
      if (lost.isEmpty() || new EtcdRepair(etcd, revisions, lost.get()).mend(head)) {
        // The switches remember election ids made from etcd revisions that are now lost, so a new
        // epoch is needed.
        etcd.when(List.of(), List.of(etcd.put(EtcdHead.EPOCH, nextEpoch(head.epoch()))));
        etcdRevision = 0;
        lost.ifPresent(any -> repairs.incrementAndGet());
        own = own.filter(revision -> lost.isEmpty() || isBack(revision));
        revisions.forgetAll();
      }
    }
  }

  private boolean isBack(Revision revision) {
    return has(EtcdHead.read(etcd, revisions, revision.number()), revision);
  }

  /** Whether etcd still has a revision. One that has been pruned does not count as lost. */
  private boolean has(EtcdHead head, Revision revision) {
    return head.number() >= revision.number()
        && (head.oldest() > revision.number()
            || head.own().map(revisions::parse).equals(Optional.of(revision.summary())));
  }

  private String nextEpoch(long found) {
    return Long.toString(Math.max(Instant.now().getEpochSecond(), Math.max(epoch, found) + 1));
  }

  private Optional<String> unsettled() {
    return Optional.of(
            etcd
                + " has lost changes, which the members are putting back; try again in a few seconds")
        .filter(any -> settledAtNanos - clock.nanoTime() > 0);
  }

  private void requireSettled() {
    unsettled()
        .ifPresent(
            why -> {
              throw refusal(StoreException.Kind.UNAVAILABLE, why);
            });
  }

  private static StoreException refusal(StoreException.Kind kind, String why) {
    return new StoreException(
        kind, why + "; nothing has changed, and the switches keep the present policy", null);
  }
}
