package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds frames in order, each until its time. They are linked to each other, so it has no array.
 */
public abstract class DelayLine extends EventLoop.Timer {
  private @Nullable Frame head;
  private @Nullable Frame tail;

  protected DelayLine(EventLoop loop) {
    super(loop);
  }

  /** Takes a frame whose time has come, and with it the duty to release it. */
  protected abstract void deliver(Frame frame);

  protected final void add(Frame frame, long dueNanos) {
    if (tail == null) {
      head = frame;
      fireAt(dueNanos);
    } else {
      tail.next = frame;
      tail.nextDueNanos = dueNanos;
    }
    frame.next = null;
    tail = frame;
  }

  protected final Stream<Frame> frames() {
    return Stream.iterate(head, Objects::nonNull, frame -> frame.next);
  }

  @Override
  protected final void fire() {
    Frame frame = requireNonNull(head);
    head = frame.next;
    if (head == null) {
      tail = null;
    } else {
      fireAt(frame.nextDueNanos);
    }
    deliver(frame);
  }
}
