package dev.weir.simulator.internal.control;

import dev.weir.server.internal.time.Scheduler;
import dev.weir.softswitch.EventLoop;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Runs a controller's tasks as events of a simulation. A turn takes no time itself, but one that is
 * asked for comes only after the latency, which stands for the way to the switch.
 */
final class VirtualScheduler implements Scheduler {
  private final EventLoop loop;
  private final long latencyNanos;
  private final SplittableRandom random;

  /** The tasks that have been woken, and have not had their turn. */
  private final Set<VirtualTask> woken = new LinkedHashSet<>();

  VirtualScheduler(EventLoop loop, Duration latency, long seed) {
    this.loop = loop;
    latencyNanos = latency.toNanos();
    random = new SplittableRandom(seed);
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
    private final EventLoop.Timer timer = loop.timer(this::fire);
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
        timer.cancel();
        job.end();
      }
    }

    @Override
    public void awaitStop() {}

    private void fire() {
      woken.remove(this);
      timer.cancel();
      Duration pause = job.run();
      if (active) {
        fireWithin(pause.toNanos());
      }
    }

    private void fireWithin(long nanos) {
      if (!timer.isSet() || loop.nowNanos() + nanos < dueNanos) {
        dueNanos = loop.nowNanos() + nanos;
        timer.fireAt(dueNanos);
      }
    }
  }
}
