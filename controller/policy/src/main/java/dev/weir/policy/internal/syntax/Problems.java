package dev.weir.policy.internal.syntax;

import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Problem;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What has been found wrong so far in one input and the files that it names. */
public final class Problems {
  public static final int MAX = 100;

  private final Set<Problem> found = new LinkedHashSet<>();
  private int reports;

  /** What is legal, but unwise. */
  public final Set<Problem> warnings = new LinkedHashSet<>();

  /** Records a problem; past the limit, gives up on the input. */
  public void add(Problem problem) {
    reports++;
    if (found.add(problem) && found.size() >= MAX) {
      throwIfAny();
    }
  }

  /** How many problems have been reported, including repeats. */
  public int reports() {
    return reports;
  }

  public void throwIfAny() {
    if (!found.isEmpty()) {
      throw refusal();
    }
  }

  public InvalidInputException refusal() {
    List<Problem> ordered = new ArrayList<>(found);
    ordered.sort(Comparator.comparing(Problem::source).thenComparingInt(Problem::line));
    return new InvalidInputException(ordered);
  }
}
