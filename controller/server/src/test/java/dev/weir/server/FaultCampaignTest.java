package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Stopwatch;
import com.google.common.base.Throwables;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.policy.Words;
import dev.weir.southbound.Shell;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded fault runs: a few, or as many as {@code make faults} asks for. */
class FaultCampaignTest {
  private static final int FEW = 3;

  private static final int PROGRESS_EVERY = 50;

  /** A run mostly waits. */
  private static final int AT_ONCE = 8;

  @ParameterizedTest
  @EnumSource
  void everySwitchEndsWithTheLastAcknowledgedPolicy(Deployment.Kind kind) throws Exception {
    String store = System.getProperty("weir.faults.store", "");
    assumeTrue(store.isEmpty() || store.equals(Words.of(kind)), "STORE names another");
    assumeTrue(
        kind != Deployment.Kind.ETCD || (Shell.has("etcd") && Shell.has("etcdctl")),
        "etcd and etcdctl are not on PATH");
    Multiset<String> tally = ConcurrentHashMultiset.create();
    Integer asked = Integer.getInteger("weir.faults.runs");
    // A silent connection takes 20 s to mend, and RecoveryTest has one.
    long[] seeds =
        LongStream.iterate(
                Long.getLong("weir.faults.seed", 1 + FEW * kind.ordinal()), seed -> seed + 1)
            .filter(
                seed ->
                    asked != null
                        || !new FaultRun(seed, kind, tally)
                            .faults()
                            .contains(Fault.SILENT_CONNECTION))
            .limit(asked == null ? FEW : asked)
            .toArray();
    Set<Long> failed = ConcurrentHashMap.newKeySet();
    AtomicInteger done = new AtomicInteger();
    Stopwatch time = Stopwatch.createStarted();
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    for (long seed : seeds) {
      threads.execute(
          () -> {
            if (!passes(seed, kind, tally)) {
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
        "%s: %d of %d fault runs passed, in %d s%n",
        Words.of(kind), seeds.length - failed.size(), seeds.length, time.elapsed().toSeconds());
    TreeMultiset.create(tally)
        .forEachEntry((what, count) -> System.out.printf("%8d  %s%n", count, what));
    assertThat(seeds).isNotEmpty();
    assertThat(failed).as("the seeds that failed").isEmpty();
  }

  private static boolean passes(long seed, Deployment.Kind kind, Multiset<String> tally) {
    FaultRun run = new FaultRun(seed, kind, tally);
    try {
      run.run();
      return true;
    } catch (Throwable failure) {
      System.out.printf(
          "seed %d failed, with %s; make faults RUNS=1 SEED=%d STORE=%s runs it again%n%s",
          seed, run.faults(), seed, Words.of(kind), Throwables.getStackTraceAsString(failure));
      return false;
    }
  }
}
