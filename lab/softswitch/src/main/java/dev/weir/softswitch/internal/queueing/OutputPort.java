package dev.weir.softswitch.internal.queueing;

import dev.weir.protocol.scheduler.Discipline;
import dev.weir.protocol.scheduler.Port;
import dev.weir.protocol.scheduler.Queue;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.LineClock;
import dev.weir.softswitch.internal.program.Packet;
import java.util.Arrays;

/** A port's queues and its line. Egress runs when a packet's first bit is due on the line. */
public final class OutputPort extends EventLoop.Timer {
  /** Runs egress on a dequeued packet. */
  public interface Egress {
    void run(Packet packet, OutputPort port, int queue);
  }

  public final int number;
  public final LineClock line = new LineClock();

  private final EventLoop loop;
  private final Egress egress;
  private final PacketQueue[] queues = new PacketQueue[RoundRobin.QUEUES];
  private final RoundRobin scheduler = new RoundRobin(queues);

  private Port settings = Port.getDefaultInstance();
  private boolean sending;
  private boolean paused;

  public OutputPort(int number, EventLoop loop, Egress egress) {
    super(loop);
    this.number = number;
    this.loop = loop;
    this.egress = egress;

    Arrays.setAll(queues, id -> new PacketQueue());
  }

  public Port settings() {
    return settings;
  }

  public void configure(Port changed, double speed) {
    settings = changed;
    line.setRate(Math.round(changed.getRateBps() * speed));
    for (int id = 0; id < queues.length; id++) {
      queues[id].resetSettings();
      if (id < changed.getQueuesCount()) {
        Queue queue = changed.getQueues(id);
        queues[id].quantum = Integer.toUnsignedLong(queue.getQuantumBytes());
        queues[id].limit = queue.getLimitBytes();
        queues[id].strict = queue.getStrict();
      }
    }
    scheduler.restart(changed.getDiscipline() == Discipline.DISCIPLINE_DWRR);
  }

  public PacketQueue queue(int id) {
    return queues[id];
  }

  /** False if the queue is full. Otherwise the packet may have left by the time this returns. */
  public boolean offer(Packet packet, int id) {
    if (packet.length > queues[id].room()) {
      return false;
    } else if (!sending && !paused && scheduler.isIdle() && line.freeAtNanos() <= loop.nowNanos()) {
      queues[id].pass(packet);
      sending = true;
      egress.run(packet, this, id);
      sending = false;
    } else {
      queues[id].add(packet, loop.nowNanos());
      if (queues[id].packets() == 1) {
        scheduler.activate(id);
      }
    }
    if (!sending && !isSet() && !scheduler.isIdle()) {
      fire();
    }
    return true;
  }

  /** Drops every packet, because a new program could not finish them. */
  public void flush() {
    for (int id = scheduler.next(); id != RoundRobin.NONE; id = scheduler.next()) {
      queues[id].remove(loop.nowNanos()).frame.release();
    }
  }

  /** Keeps packets in their queues, while the wire can take no more. */
  public void pause() {
    paused = true;
  }

  public void resume() {
    paused = false;
    fire();
  }

  @Override
  protected void fire() {
    sending = true;
    while (!paused && !scheduler.isIdle() && line.freeAtNanos() <= loop.nowNanos()) {
      int id = scheduler.next();
      egress.run(queues[id].remove(loop.nowNanos()), this, id);
    }
    sending = false;
    if (!paused && !scheduler.isIdle()) {
      fireAt(line.freeAtNanos());
    }
  }
}
