package dev.weir.policy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What has been found wrong so far in one input and the files that it names. */
final class Problems {
  static final int MOST = 100;

  private final Set<Problem> found = new LinkedHashSet<>();
  private int reports;

  /** What is legal, but unwise. */
  final Set<Problem> warnings = new LinkedHashSet<>();

  /** Records a problem; past the limit, gives up on the input. */
  void add(Problem problem) {
    reports++;
    if (found.add(problem) && found.size() >= MOST) {
      throwIfAny();
    }
  }

  /** Rises with every report, repeated ones too. */
  int reports() {
    return reports;
  }

  void throwIfAny() {
    if (!found.isEmpty()) {
      throw refusal();
    }
  }

  InvalidInputException refusal() {
    List<Problem> ordered = new ArrayList<>(found);
    ordered.sort(Comparator.comparing(Problem::source).thenComparingInt(Problem::line));
    return new InvalidInputException(ordered);
  }
}
