package dev.weir.simulator.internal.control;

import dev.weir.server.internal.time.Scheduler;
import dev.weir.softswitch.EventLoop;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;

/**
 * Runs a controller's tasks in a simulation's time. A turn takes no time itself, but one that is
 * asked for comes only after the latency, which stands for the way to the switch.
 *
 * <p>The turns are not timers of the event loop. There they would change the order of packets'
 * timers that fall due together, and so a run would depend on when the controller looks at a
 * switch.
 */
final class VirtualScheduler implements Scheduler {
  private final EventLoop loop;
  private final long latencyNanos;
  private final SplittableRandom random;

  /** The tasks that have been woken, and have not had their turn. */
  private final Set<VirtualTask> woken = new LinkedHashSet<>();

  /** The tasks that wait for a turn, the soonest first. */
  private final NavigableSet<VirtualTask> waiting =
      new TreeSet<>(
          Comparator.<VirtualTask>comparingLong(task -> task.dueNanos)
              .thenComparingInt(task -> task.number));

  private int tasks;

  VirtualScheduler(EventLoop loop, Duration latency, long seed) {
    this.loop = loop;
    latencyNanos = latency.toNanos();
    random = new SplittableRandom(seed);
  }

  /** Runs the event loop until then, and stops it for each turn that falls due on the way. */
  void runUntil(long nanos) {
    while (!waiting.isEmpty() && waiting.first().dueNanos <= nanos) {
      loop.runUntil(waiting.first().dueNanos);
      waiting.first().fire();
    }
    loop.runUntil(nanos);
  }

  /** Gives turns at once, until no task is asking for one. */
  void settle() {
    while (!woken.isEmpty()) {
      woken.iterator().next().fire();
    }
  }

  @Override
  public long nanoTime() {
    return loop.nowNanos();
  }

  @Override
  public SplittableRandom newRandom() {
    return random.split();
  }

  @Override
  public Task newTask(String name, Job job) {
    return new VirtualTask(job);
  }

  private final class VirtualTask implements Task {
    private final Job job;
    private final int number = tasks++;
    private boolean active;
    private long dueNanos;

    VirtualTask(Job job) {
      this.job = job;
    }

    @Override
    public void start() {
      active = true;
      wake();
    }

    @Override
    public void wake() {
      if (active) {
        woken.add(this);
        fireWithin(latencyNanos);
      }
    }

    @Override
    public void stop() {
      if (active) {
        active = false;
        woken.remove(this);
        waiting.remove(this);
        job.end();
      }
    }

    @Override
    public void awaitStop() {}

    private void fire() {
      woken.remove(this);
      waiting.remove(this);
      Duration pause = job.run();
      if (active) {
        fireWithin(pause.toNanos());
      }
    }

    private void fireWithin(long nanos) {
      long wanted = loop.nowNanos() + Math.max(0, nanos);
      dueNanos = waiting.remove(this) ? Math.min(dueNanos, wanted) : wanted;
      waiting.add(this);
    }
  }
}
