package dev.weir.policy;

import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Weighted max-min fairness. */
public final class MaxMin {
  private MaxMin() {}

  /**
   * Divides a capacity by weight. Nobody gets more than their limit, and what that leaves over is
   * divided among the rest.
   */
  public static double[] shares(double capacity, double[] weights, double[] limits) {
    double[] shares = new double[weights.length];
    double weightLeft = DoubleStream.of(weights).sum();
    double left = capacity;
    Comparator<Integer> soonestFull = Comparator.comparingDouble(i -> limits[i] / weights[i]);
    for (int i : IntStream.range(0, weights.length).boxed().sorted(soonestFull).toList()) {
      shares[i] = Math.min(limits[i], left * weights[i] / weightLeft);
      left -= shares[i];
      weightLeft -= weights[i];
    }
    return shares;
  }
}
