package dev.weir.softswitch.internal.program;

import java.math.BigInteger;

/**
 * Where a value lives in an array of longs. One that is wider than a long takes several, the most
 * significant first. A signed one is stored as its unsigned bits.
 */
public record Field(int slot, int width, boolean signed) {
  public static int wordsFor(int width) {
    return Math.max(1, (width + Long.SIZE - 1) / Long.SIZE);
  }

  public static long mask(int width) {
    return width >= Long.SIZE ? -1L : (1L << width) - 1;
  }

  /** Whether it lives in a local variable of the one method that uses it, and not in the array. */
  public boolean isLocal() {
    return slot < 0;
  }

  public int words() {
    return wordsFor(width);
  }

  /** The bits in use in one of the words. */
  public int widthOf(int word) {
    return word == 0 ? width - Long.SIZE * (words() - 1) : Long.SIZE;
  }

  /** Reads a field that is no wider than a long. */
  public long get(Packet packet) {
    return packet.fields[slot];
  }

  /** Writes a field that is no wider than a long. */
  public void set(Packet packet, long value) {
    packet.fields[slot] = value & mask(width);
  }

  public void store(long[] words, BigInteger value) {
    Operations.store(value, words, slot, width);
  }
}
