package dev.weir.pipeline.internal.tofino;

import dev.weir.pipeline.Entry;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.LongToDoubleFunction;

/**
 * A monotone function of a signed field, as longest-prefix entries. This is how a Tofino multiplies
 * and divides.
 */
final class Steps {

  /** The function's value for the fields whose longest matching prefix is this one. */
  record Step(Entry.Match.Prefix prefix, double value) {}

  private final int width;
  private final LongToDoubleFunction function;
  private final BiPredicate<Double, Double> close;
  private final List<Step> steps = new ArrayList<>();

  private Steps(int width, LongToDoubleFunction function, BiPredicate<Double, Double> close) {
    this.width = width;
    this.function = function;
    this.close = close;
  }

  /**
   * The steps for a 32-bit field that is never negative. {@code close} says which values may share
   * an entry.
   */
  static List<Step> natural(LongToDoubleFunction function, BiPredicate<Double, Double> close) {
    Steps all = new Steps(Integer.SIZE, function, close);
    all.coverHalf(0, 0, Integer.MAX_VALUE);
    return all.steps;
  }

  /** The steps for a signed 16-bit field. */
  static List<Step> signed(LongToDoubleFunction function, BiPredicate<Double, Double> close) {
    Steps all = new Steps(Short.SIZE, function, close);
    all.coverHalf(0, 0, Short.MAX_VALUE);
    all.coverHalf(Short.MIN_VALUE, 1, Short.MIN_VALUE);
    return all.steps;
  }

  /** One short prefix covers the values far from zero, where the function has levelled off. */
  private void coverHalf(long first, int length, long farthest) {
    double limit = function.applyAsDouble(farthest);
    add(first, length, limit);
    cover(first, 1, limit);
  }

  private void cover(long first, int length, double limit) {
    long size = 1L << (width - length);
    double low = function.applyAsDouble(first);
    double high = function.applyAsDouble(first + size - 1);
    if (low == limit && high == limit) {
      return;
    }
    if (size == 1 || close.test(low, high)) {
      add(first, length, function.applyAsDouble(first + size / 2));
    } else {
      cover(first, length + 1, limit);
      cover(first + size / 2, length + 1, limit);
    }
  }

  private void add(long first, int length, double value) {
    Entry.Match.Prefix prefix =
        new Entry.Match.Prefix(BigInteger.valueOf(first & (1L << width) - 1), length);
    steps.removeIf(step -> step.prefix().equals(prefix));
    steps.add(new Step(prefix, value));
  }
}
