package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Stopwatch;
import com.google.common.base.Throwables;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Seeded fault runs: a few, or as many as {@code make faults} asks for. */
class FaultCampaignTest {
  private static final int FEW = 8;

  private static final int PROGRESS_EVERY = 50;

  /** A run mostly waits. */
  private static final int AT_ONCE = 8;

  @Test
  void everySwitchEndsWithTheLastAcknowledgedPolicy() throws Exception {
    Multiset<String> tally = ConcurrentHashMultiset.create();
    Integer asked = Integer.getInteger("weir.faults.runs");
    // A silent connection takes 20 s to mend, and RecoveryTest has one.
    long[] seeds =
        LongStream.iterate(Long.getLong("weir.faults.seed", 1), seed -> seed + 1)
            .filter(
                seed ->
                    asked != null
                        || !new FaultRun(seed, tally).faults().contains(Fault.SILENT_CONNECTION))
            .limit(asked == null ? FEW : asked)
            .toArray();
    Set<Long> failed = ConcurrentHashMap.newKeySet();
    AtomicInteger done = new AtomicInteger();
    Stopwatch time = Stopwatch.createStarted();
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    for (long seed : seeds) {
      threads.execute(
          () -> {
            if (!passes(seed, tally)) {
              failed.add(seed);
            }
            int count = done.incrementAndGet();
            if (count % PROGRESS_EVERY == 0) {
              System.out.printf("%d runs in %d s%n", count, time.elapsed().toSeconds());
            }
          });
    }
    threads.shutdown();
    Uninterruptibles.awaitTerminationUninterruptibly(threads);

    System.out.printf(
        "%d of %d fault runs passed, in %d s%n",
        seeds.length - failed.size(), seeds.length, time.elapsed().toSeconds());
    TreeMultiset.create(tally)
        .forEachEntry((what, count) -> System.out.printf("%8d  %s%n", count, what));
    assertThat(seeds).isNotEmpty();
    assertThat(failed).as("the seeds that failed").isEmpty();
  }

  private static boolean passes(long seed, Multiset<String> tally) {
    FaultRun run = new FaultRun(seed, tally);
    try {
      run.run();
      return true;
    } catch (Throwable failure) {
      System.out.printf(
          "seed %d failed, with %s; make faults RUNS=1 SEED=%d runs it again%n%s",
          seed, run.faults(), seed, Throwables.getStackTraceAsString(failure));
      return false;
    }
  }
}
