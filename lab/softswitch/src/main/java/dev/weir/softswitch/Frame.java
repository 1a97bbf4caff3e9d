package dev.weir.softswitch;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An Ethernet frame. Only its first bytes need be stored: the rest, up to its length, are zeros, so
 * that a simulation does not carry payloads about.
 */
public final class Frame {
  /** Spare bytes after the stored ones, so that the last field can be read as part of a long. */
  private static final int SLACK = 16;

  private static final int DEFAULT_HEADERS = 112;

  private final @Nullable Pool pool;
  private byte[] bytes;
  private int stored;
  private int length;

  /** The next frame in whichever pool or {@link DelayLine} this frame is in. */
  @Nullable Frame next;

  long nextDueNanos;

  /** Reuses frames, for one thread at a time. */
  public static final class Pool {
    private @Nullable Frame free;

    /** A frame whose first {@code stored} bytes the caller must fill. */
    public Frame take(int stored, int length) {
      Frame frame = free;
      if (frame == null) {
        frame = new Frame(this, DEFAULT_HEADERS);
      }
      free = frame.next;
      frame.reserve(stored);
      frame.stored = stored;
      frame.length = length;
      return frame;
    }
  }

  private Frame(@Nullable Pool pool, int capacity) {
    this.pool = pool;
    this.bytes = new byte[capacity + SLACK];
  }

  /** A frame with a copy of these bytes. */
  public static Frame of(byte[] content) {
    Frame frame = new Frame(null, content.length);
    System.arraycopy(content, 0, frame.bytes, 0, content.length);
    frame.stored = content.length;
    frame.length = content.length;
    return frame;
  }

  public int length() {
    return length;
  }

  /** The frame's own array, of which only the stored bytes mean anything. */
  public byte[] bytes() {
    return bytes;
  }

  /** A copy of the whole frame. */
  public byte[] toByteArray() {
    byte[] content = new byte[length];
    System.arraycopy(bytes, 0, content, 0, stored);
    return content;
  }

  /** Makes sure that the first bytes are stored; false if the frame is shorter than that. */
  public boolean store(int count) {
    if (count > stored && count <= length) {
      reserve(count);
      Arrays.fill(bytes, stored, count, (byte) 0);
      stored = count;
    }
    return count <= stored;
  }

  /**
   * Replaces the first {@code oldCount} bytes, which must be stored, with those of {@code head}.
   */
  public void replaceHead(int oldCount, byte[] head, int newCount) {
    if (newCount != oldCount) {
      reserve(stored + newCount - oldCount);
      System.arraycopy(bytes, oldCount, bytes, newCount, stored - oldCount);
      stored += newCount - oldCount;
      length += newCount - oldCount;
    }
    System.arraycopy(head, 0, bytes, 0, newCount);
  }

  /** Gives the frame back to its pool. Whoever holds a frame last calls this, once. */
  public void release() {
    if (pool != null) {
      next = pool.free;
      pool.free = this;
    }
  }

  @Internal
  public Frame copy() {
    Frame copy = pool == null ? new Frame(null, stored) : pool.take(stored, length);
    System.arraycopy(bytes, 0, copy.bytes, 0, stored);
    copy.stored = stored;
    copy.length = length;
    return copy;
  }

  @Internal
  public void truncate(int maxLength) {
    length = Math.min(length, maxLength);
    stored = Math.min(stored, maxLength);
  }

  private void reserve(int count) {
    if (count + SLACK > bytes.length) {
      bytes = Arrays.copyOf(bytes, count + SLACK);
    }
  }
}
