package dev.weir.softswitch.internal.program;

import dev.weir.softswitch.Frame;
import org.jspecify.annotations.Nullable;

/**
 * A frame on its way through the pipeline, with its parsed fields and what the program asked for.
 */
public final class Packet {
  /** Means that no session, field list or length has been asked for. */
  public static final int NONE = -1;

  public final long[] fields;
  public int error;

  public Frame frame;

  /** The bytes that the parser has taken. */
  public int offset;

  /** The frame's length as it will be, with the headers added and removed so far. */
  public int length;

  /** What counters count: the length on arrival. */
  public int ingressLength;

  public int cloneSession;
  public int cloneFields;
  public int resubmitFields;
  public int recirculateFields;
  public int truncateTo;

  /** How many clones, resubmissions and recirculations lie behind this packet. */
  public int generation;

  public long enqueuedAtNanos;

  /** The link of whichever queue or free list the packet is in. */
  public @Nullable Packet next;

  public Packet(int slots, Frame frame) {
    this.fields = new long[slots];
    this.frame = frame;
  }

  public void reset(Frame arrived) {

    frame = arrived;
    offset = 0;
    length = arrived.length();
    ingressLength = length;
    cloneSession = NONE;
    resubmitFields = NONE;
    recirculateFields = NONE;
    truncateTo = NONE;
    generation = 0;
  }

  /** Whether the frame has this many more bytes for the parser. */
  public boolean has(long bytes) {
    return bytes >= 0 && bytes <= frame.length() - offset && frame.store(offset + (int) bytes);
  }

  public byte[] bytes() {
    return frame.bytes();
  }
}
