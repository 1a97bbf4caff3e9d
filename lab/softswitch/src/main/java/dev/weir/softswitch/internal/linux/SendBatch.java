package dev.weir.softswitch.internal.linux;

import com.sun.jna.Native;
import dev.weir.softswitch.Frame;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Frames on their way out of one socket, which leave by one sendmmsg(2). A transmit ring would save
 * no copy on a veth, where Linux copies each frame out of the ring before the peer may have it.
 */
public final class SendBatch {
  private static final int MAX_FRAMES = 64;
  private static final int MAX_BYTES = 1 << 17;
  private static final int SO_SNDBUF = 7;
  private static final int EAGAIN = 11;
  private static final int EMSGSIZE = 90;
  private static final int ENOBUFS = 105;

  /** The sizes of mmsghdr and iovec, and offsets in them. */
  private static final int MESSAGE_BYTES = 64;

  private static final int MESSAGE_VECTOR = 16;
  private static final int MESSAGE_VECTORS = 24;
  private static final int VECTOR_BYTES = 16;
  private static final int VECTOR_LENGTH = 8;

  private static final int FIRST_VECTOR = MAX_FRAMES * MESSAGE_BYTES;
  private static final int FIRST_FRAME = FIRST_VECTOR + MAX_FRAMES * VECTOR_BYTES;

  public final SendLimit limit;

  /** Set when the interface refuses a frame for its size. Whoever reports that clears it. */
  final AtomicBoolean refusedLargeFrame = new AtomicBoolean();

  private final int socket;
  private final ByteBuffer memory = Libc.memory(FIRST_FRAME + 2 * MAX_BYTES);
  private final long address = Libc.address(memory);
  private int frames;
  private int sent;
  private boolean blocked;
  private int end = FIRST_FRAME;

  SendBatch(int socket) {
    this.socket = socket;
    limit = new SendLimit(System::nanoTime, bytes -> Libc.setOption(socket, SO_SNDBUF, bytes));
    for (int i = 0; i < MAX_FRAMES; i++) {
      memory.putLong(i * MESSAGE_BYTES + MESSAGE_VECTOR, address + vector(i));
      memory.putLong(i * MESSAGE_BYTES + MESSAGE_VECTORS, 1);
    }
  }

  /** Adds a copy of the frame to a batch that is not full. */
  public void add(Frame frame) {
    int length = frame.length();
    if (length <= MAX_BYTES && frame.store(length)) {
      memory.put(end, frame.bytes(), 0, length);
      memory.putLong(vector(frames), address + end).putLong(vector(frames) + VECTOR_LENGTH, length);
      end += length;
      frames++;
    }
  }

  public boolean isFull() {
    return frames == MAX_FRAMES || end > FIRST_FRAME + MAX_BYTES;
  }

  /** Whether the last flush found the socket's buffer full, and left frames for the next. */
  public boolean isBlocked() {
    return blocked;
  }

  /** Sends the frames. One that the interface refuses is lost, as on a wire, and the rest go on. */
  public void flush() {
    while (sent < frames) {
      long first = address + (long) sent * MESSAGE_BYTES;
      int count = Libc.sendmmsg(socket, first, frames - sent, Libc.MSG_DONTWAIT);
      int error = count < 0 ? Native.getLastError() : 0;
      if (error == EAGAIN) {
        setBlocked(true);
        return;
      } else if (error == EMSGSIZE) {
        refusedLargeFrame.set(true);
      } else if (error == ENOBUFS) {
        limit.onDropped();
      } else if (count > 0) {
        limit.onSent(count, start(sent + count) - start(sent));
        setBlocked(false);
      }
      sent += Math.max(1, count);
    }
    setBlocked(false);
    sent = 0;
    frames = 0;
    end = FIRST_FRAME;
  }

  private void setBlocked(boolean now) {
    if (now && !blocked) {
      limit.onFull();
    } else if (blocked && !now) {
      limit.onRoom();
    }
    blocked = now;
  }

  /** The address of a frame, or of where the next will go. */
  private long start(int frame) {
    return frame < frames ? memory.getLong(vector(frame)) : address + end;
  }

  private static int vector(int frame) {
    return FIRST_VECTOR + frame * VECTOR_BYTES;
  }
}
