package dev.weir.server;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.policy.Failures;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes old revisions: on request, and from time to time if a retention is set. */
final class Pruner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Pruner.class);
  private static final Duration PERIOD = Duration.ofSeconds(10);

  /** How many revisions went, and the oldest that is left. */
  record Outcome(long removed, long oldest) {}

  private final IntentLog log;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("retention").build());
  private volatile Retention retention = Retention.ALL;
  private Optional<String> lastFailure = Optional.empty();

  Pruner(IntentLog log) {
    this.log = log;
  }

  void retain(Retention next) {
    retention = next;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // enforce() lets no failure out.
  void start() {
    if (!retention.equals(Retention.ALL)) {
      timer.scheduleWithFixedDelay(this::enforce, 0, PERIOD.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  /** What {@link #prune} would do. */
  Outcome preview(Retention kept) {
    long cutoff = kept.cutoff(log.store, log.present().revision(), Instant.now());
    return new Outcome(log.store.countBelow(cutoff), cutoff);
  }

  synchronized Outcome prune(String author, Retention kept) {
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
    timer.shutdown();
    Uninterruptibles.awaitTerminationUninterruptibly(timer);
  }

  private void enforce() {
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
  }
}
