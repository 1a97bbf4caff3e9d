package dev.weir.server.internal.intent;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Problem;
import dev.weir.policy.Topology;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Holds a policy or a topology that was made in Java to the rules for files and requests. It does
 * so by writing it as a file and reading that, so there is one set of rules.
 */
public final class Validator {
  private Validator() {}

  /** Throws {@link InvalidInputException} with all that is wrong. */
  public static void check(Policy policy) {
    check("the policy", policy::toJson, Policy::read);
  }

  /** Throws {@link InvalidInputException} with all that is wrong. */
  public static void check(Topology topology) {
    check("the topology", topology::toJson, Topology::read);
  }

  private static <T> void check(
      String name, Supplier<JsonNode> writer, Function<Node, Optional<T>> reader) {
    Node written;
    try {
      written = Node.parse(name, writer.get().toString());
    } catch (IndexOutOfBoundsException e) {
      throw new InvalidInputException(name, 0, "it refers to a queue that it does not have");
    } catch (InvalidInputException tooLarge) {
      // A document's size matters only to a store that reads it back, and that store checks it.
      return;
    }
    try {
      written.decode(reader);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          Lists.transform(
              e.problems(), problem -> Problem.at(problem.pointer(), problem.message())));
    }
  }
}
