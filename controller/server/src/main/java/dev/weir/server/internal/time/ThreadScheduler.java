package dev.weir.server.internal.time;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs by the wall clock. Each task has a thread, so that one that waits holds up no other. */
public final class ThreadScheduler implements Scheduler {
  private static final Logger LOG = LoggerFactory.getLogger(ThreadScheduler.class);
  private static final Duration AFTER_FAILURE = Duration.ofSeconds(1);

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public SplittableRandom newRandom() {
    return new SplittableRandom();
  }

  @Override
  public Task newTask(String name, Job job) {
    return new ThreadTask(name, job);
  }

  private static final class ThreadTask implements Task {
    private final Job job;
    private final Thread thread;
    private final Semaphore wakeups = new Semaphore(0);
    private volatile boolean stopped;

    ThreadTask(String name, Job job) {
      this.job = job;
      thread = new Thread(this::run, name);
      thread.setDaemon(true);
    }

    @Override
    public void start() {
      thread.start();
    }

    @Override
    public void wake() {
      wakeups.release();
    }

    @Override
    public void stop() {
      stopped = true;
      wakeups.release();
      thread.interrupt();
    }

    @Override
    public void awaitStop() {
      Uninterruptibles.joinUninterruptibly(thread);
    }

    private void run() {
      try {
        while (!stopped) {
          wakeups.tryAcquire(turn().toNanos(), TimeUnit.NANOSECONDS);
          wakeups.drainPermits();
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        job.end();
      }
    }

    /**
     * Jobs report their own failures. This catches the case where even that fails, perhaps for lack
     * of memory.
     */
    private Duration turn() {
      try {
        return job.run();
      } catch (RuntimeException | Error e) {
        LOG.error("{} failed, and will be tried again", thread.getName(), e);
        return AFTER_FAILURE;
      }
    }
  }
}
