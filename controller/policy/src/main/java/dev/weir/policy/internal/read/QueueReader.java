package dev.weir.policy.internal.read;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Reads a profile's queues, and a change to one of them. */
public final class QueueReader {
  public static final int MAX_WEIGHT = 1000;
  private static final int MAX_PCP = 7;
  private static final Queue BLANK = new Queue("", Set.of(), Set.of(), 1, false, false);

  private QueueReader() {}

  static List<Queue> read(Node node) {
    List<Node> items = node.items();
    if (node.isPresent() && (items.isEmpty() || items.size() > Profile.MAX_QUEUES)) {
      node.refuse("a port has 1 to " + Profile.MAX_QUEUES + " queues, not " + items.size());
      items = items.subList(0, Math.min(items.size(), Profile.MAX_QUEUES));
    }
    List<Queue> queues = new ArrayList<>();
    for (Node item : items) {
      if (item.isMap()) {
        item.get("name").required();
      }
      queues.add(queue(item, BLANK, queues));
    }
    return queues;
  }

  public static List<Queue> patch(Profile profile, String name, Node patch) {
    List<Queue> queues = new ArrayList<>(profile.queues());
    List<String> names = queues.stream().map(Queue::name).toList();
    int id = names.indexOf(name);
    if (id < 0) {
      throw new NoSuchElementException(
          "there is no queue " + Words.quote(name) + "; " + Words.advice(name, names));
    }
    Queue old = queues.remove(id);
    queues.add(id, patch.decode(node -> Optional.of(queue(node, old, queues))));
    if (!queues.get(id).strict() && profile.pias().filter(pias -> pias.queue() == id).isPresent()) {
      throw new InvalidInputException(
          List.of(
              patch.locate(Problem.at("/strict", "strict: PIAS needs this queue to be strict"))));
    }
    return queues;
  }

  /** The queue that {@code base} becomes with the fields in the node. */
  private static Queue queue(Node node, Queue base, List<Queue> others) {
    node.hasKeys("name", "dscp", "pcp", "weight", "strict", "default");
    Queue queue =
        new Queue(
            node.get("name").name().orElse(base.name()),
            values(node.get("dscp"), Queue::readDscp, base.dscp()),
            values(node.get("pcp"), item -> item.integer(0, MAX_PCP), base.pcp()),
            node.get("weight").integer(1, MAX_WEIGHT).orElse(base.weight()),
            node.get("strict").flag().orElse(base.strict()),
            node.get("default").flag().orElse(base.isDefault()));
    for (Queue other : others) {
      String both =
          "queue " + Words.quote(queue.name()) + " and queue " + Words.quote(other.name());
      if (!queue.name().isEmpty() && queue.name().equals(other.name())) {
        node.get("name").reject("two queues are named " + Words.quote(queue.name()));
      }
      if (queue.isDefault() && other.isDefault()) {
        node.get("default").reject(both + " are both the default; choose one");
      }
      for (int dscp : Sets.intersection(queue.dscp(), other.dscp())) {
        node.get("dscp").reject(both + " both claim DSCP " + dscp + "; give it to one of them");
      }
      for (int pcp : Sets.intersection(queue.pcp(), other.pcp())) {
        node.get("pcp").reject(both + " both claim PCP " + pcp + "; give it to one of them");
      }
    }
    return queue;
  }

  static <T> Set<T> values(Node node, Function<Node, Optional<T>> reader, Set<T> otherwise) {
    return node.isPresent()
        ? node.items().stream().map(reader).flatMap(Optional::stream).collect(toImmutableSet())
        : otherwise;
  }
}
