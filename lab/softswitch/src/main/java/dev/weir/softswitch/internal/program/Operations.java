package dev.weir.softswitch.internal.program;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** What generated code calls for the steps that are not worth writing out in bytecode. */
public final class Operations {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private Operations() {}

  public static long shiftLeft(long value, long count) {
    return count >>> 6 == 0 ? value << count : 0;
  }

  public static long shiftRightUnsigned(long value, long count) {
    return count >>> 6 == 0 ? value >>> count : 0;
  }

  public static long shiftRightSigned(long value, long count) {
    return value >> (count >>> 6 == 0 ? count : Long.SIZE - 1);
  }

  public static long lower(long a, long b) {
    return Math.min(a, b);
  }

  public static long higher(long a, long b) {
    return Math.max(a, b);
  }

  public static long addSaturating(long a, long b) {
    return Long.compareUnsigned(a + b, a) < 0 ? -1 : a + b;
  }

  public static long subtractSaturating(long a, long b) {
    return Long.compareUnsigned(a, b) < 0 ? 0 : a - b;
  }

  public static long divide(long a, long b) {
    return b == 0 ? 0 : Long.divideUnsigned(a, b);
  }

  public static long remainder(long a, long b) {
    return b == 0 ? 0 : Long.remainderUnsigned(a, b);
  }

  public static int compareUnsigned(long a, long b) {
    return Long.compareUnsigned(a, b);
  }

  public static int compareWide(BigInteger a, BigInteger b) {
    return a.compareTo(b);
  }

  public static BigInteger widen(long value, boolean signed) {
    BigInteger wide = BigInteger.valueOf(value);
    return signed || value >= 0 ? wide : wide.add(BigInteger.ONE.shiftLeft(Long.SIZE));
  }

  public static long narrow(BigInteger value) {
    return value.longValue();
  }

  public static BigInteger load(long[] words, int slot, int width, boolean signed) {
    BigInteger value = BigInteger.ZERO;
    for (int i = 0; i < Field.wordsFor(width); i++) {
      value = value.shiftLeft(Long.SIZE).or(widen(words[slot + i], false));
    }
    return signed ? Operator.WRAP_SIGNED.apply(value, BigInteger.valueOf(width)) : value;
  }

  public static void store(BigInteger value, long[] words, int slot, int width) {
    int last = Field.wordsFor(width) - 1;
    for (int i = 0; i <= last; i++) {
      words[slot + i] = value.shiftRight(Long.SIZE * (last - i)).longValue();
    }
    words[slot] &= Field.mask(width - Long.SIZE * last);
  }

  public static void copy(long[] from, int fromSlot, long[] to, int toSlot, int count) {
    System.arraycopy(from, fromSlot, to, toSlot, count);
  }

  /** Up to 64 bits, starting {@code bit} bits after byte {@code offset}. */
  public static long readBits(byte[] bytes, int offset, int bit, int width) {
    int at = offset + (bit >>> 3);
    int skip = bit & 7;
    long bits = (long) LONGS.get(bytes, at) << skip;
    if (skip + width > Long.SIZE) {
      bits |= (bytes[at + Long.BYTES] & 0xff) >>> (Byte.SIZE - skip);
    }
    return width == 0 ? 0 : bits >>> (Long.SIZE - width);
  }

  public static BigInteger readWideBits(byte[] bytes, int offset, int bit, int width) {
    int count = (bit + width + 7) / 8;
    BigInteger value = new BigInteger(1, bytes, offset, count).shiftRight(count * 8 - bit - width);
    return value.and(Range.ofWidth(width, false).most());
  }

  public static void writeLong(byte[] bytes, int offset, long value) {
    LONGS.set(bytes, offset, value);
  }

  /** Fills a variable field, whose count of bytes is at {@code slot}, from the frame. */
  public static void readVariable(
      byte[] bytes, int offset, int bit, long[] fields, int slot, int words) {
    for (int i = 0; i < words; i++) {
      int width = (int) Math.max(0, Math.min(Long.SIZE, fields[slot] * 8 - (long) Long.SIZE * i));
      fields[slot + 1 + i] =
          width == 0
              ? 0
              : readBits(bytes, offset, bit + Long.SIZE * i, width) << (Long.SIZE - width);
    }
  }

  /** Writes a variable field out, and gives the offset after it. */
  public static int writeVariable(byte[] bytes, int offset, long[] fields, int slot) {
    for (int i = 0; i * (long) Long.BYTES < fields[slot]; i++) {
      writeLong(bytes, offset + i * Long.BYTES, fields[slot + 1 + i]);
    }
    return offset + (int) fields[slot];
  }

  public static int cell(long index) {
    return index == (int) index ? (int) index : -1;
  }

  public static long readCell(long[] cells, int index, long otherwise) {
    return index >= 0 && index < cells.length ? cells[index] : otherwise;
  }

  public static void writeCell(long[] cells, int index, long value) {
    if (index >= 0 && index < cells.length) {
      cells[index] = value;
    }
  }

  public static void count(long[] counter, long index, Packet packet) {
    if (index >= 0 && index < counter.length / 2) {
      counter[2 * (int) index]++;
      counter[2 * (int) index + 1] += packet.ingressLength;
    }
  }

  public static long random(RandomGenerator random, long least, long most) {
    long span = most - least + 1;
    return span == 0 ? random.nextLong() : least + Long.remainderUnsigned(random.nextLong(), span);
  }

  public static void addHeader(Packet packet, int slot, int slots, int bytes) {
    if (packet.fields[slot] == 0) {
      Arrays.fill(packet.fields, slot, slot + slots, 0);
      packet.fields[slot] = 1;
      packet.length += bytes;
    }
  }

  public static void removeHeader(Packet packet, int slot, int bytes) {
    packet.length -= (int) packet.fields[slot] * bytes;
    packet.fields[slot] = 0;
  }

  /** Moves a stack's elements towards its end, or towards its start if {@code by} is negative. */
  public static void shiftStack(Packet packet, Header.Stack stack, int by) {
    int size = stack.size();
    int count = Math.min(Math.abs(by), size);
    int stride = stack.stride();
    int low = stack.slot();
    int high = low + count * stride;
    long[] fields = packet.fields;
    System.arraycopy(
        fields, by > 0 ? low : high, fields, by > 0 ? high : low, (size - count) * stride);
    for (int i = 0; i < count; i++) {
      fields[low + stride * (by > 0 ? i : size - 1 - i)] = 0;
    }
    stack.next().set(packet, Math.max(0, Math.min(size, stack.next().get(packet) + by)));
  }
}
