package dev.weir.server.internal.intent;

import com.google.common.collect.Lists;
import dev.weir.policy.Failures;
import dev.weir.server.Retention;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.store.RevisionStore;
import dev.weir.server.internal.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes old revisions: on request, and from time to time if a retention is set. */
public final class Pruner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Pruner.class);
  private static final Duration PERIOD = Duration.ofSeconds(10);
  private static final int PAGE = 1000;

  /** How many revisions were removed, and the oldest that is left. */
  public record Outcome(long removed, long oldest) {}

  private final IntentLog log;
  private final Scheduler.Task task;
  private volatile Retention retention = Retention.ALL;
  private Optional<String> lastFailure = Optional.empty();

  public Pruner(IntentLog log, Scheduler scheduler) {
    this.log = log;
    task = scheduler.newTask("retention", this::enforce);
  }

  public void retain(Retention next) {
    retention = next;
  }

  public void start() {
    if (!retention.equals(Retention.ALL)) {
      task.start();
    }
  }

  /** What {@link #prune} would do. */
  public Outcome preview(Retention kept) {
    long cutoff = cutoff(kept, log.store, log.present().revision(), Instant.now());
    return new Outcome(log.store.countBelow(cutoff), cutoff);
  }

  public synchronized Outcome prune(String author, Retention kept) {
    Outcome outcome = preview(kept);
    if (outcome.removed() > 0) {
      log.store.removeBelow(outcome.oldest());
      LOG.info("{} pruned the history, which begins at revision {}", author, outcome.oldest());
    }
    return outcome;
  }

  /** Waits for a turn that has begun, since the store is closed next. */
  @Override
  public void close() {
    task.stop();
    task.awaitStop();
  }

  private Duration enforce() {
    try {
      prune(IntentLog.SELF, retention);
      lastFailure = Optional.empty();
    } catch (RuntimeException | Error e) {
      Optional<String> failure = Optional.of(Failures.message(e));
      if (!failure.equals(lastFailure)) {
        LOG.warn("old revisions cannot be removed: {}", failure.get());
      }
      lastFailure = failure;
    }
    return PERIOD;
  }

  /** The number below which revisions may be removed. */
  private static long cutoff(Retention kept, RevisionStore store, long newest, Instant now) {
    long oldest = store.oldest();
    if (kept.equals(Retention.ALL) || newest - oldest < kept.count().orElse(1)) {
      return oldest;
    }
    long cutoff = newest;
    // The history may have gaps, so the cutoff is found by counting revisions, not by subtraction.
    long left = kept.count().orElse(1) - 1;
    while (left > 0 && cutoff > oldest) {
      List<Revision.Heading> page = store.history(cutoff, (int) Math.min(left, PAGE));
      cutoff = page.isEmpty() ? oldest : page.get(page.size() - 1).number();
      left -= page.size();
    }
    return kept.age().isEmpty()
        ? cutoff
        : firstSince(store, now.minus(kept.age().get()), oldest, cutoff);
  }

  /** Goes up from the oldest, since members' clocks may put times out of order. */
  private static long firstSince(RevisionStore store, Instant time, long oldest, long limit) {
    for (long first = oldest; first < limit; first += PAGE) {
      for (Revision.Heading heading :
          Lists.reverse(store.history(Math.min(limit, first + PAGE), PAGE))) {
        if (heading.time().isAfter(time)) {
          return heading.number();
        }
      }
    }
    return limit;
  }
}
