package dev.weir.softswitch.internal.program;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * The nodes of ingress or egress, in an order in which control only moves forwards. They are cut
 * into parts that each become a method, since the JIT leaves a long method to the interpreter.
 */
public final class ControlFlow {
  /** About 4 KB of bytecode, which leaves the JIT as much again for what it inlines. */
  private static final int OPERANDS_IN_A_PART = 900;

  /** What a node costs before its operands. */
  private static final int OPERANDS_FOR_A_NODE = 3;

  /** The nodes from {@code start} up to {@code end}. */
  public record Span(int start, int end) {}

  public final String name;
  public final List<JsonNode> nodes;
  public final List<Span> parts = new ArrayList<>();

  private final Map<String, Integer> positions = new HashMap<>();
  private final Actions actions;

  public ControlFlow(JsonNode program, String name, Actions actions) {
    this.name = name;
    this.actions = actions;
    JsonNode pipeline = pipeline(program, name);
    Map<String, JsonNode> named = new HashMap<>();
    Iterables.concat(pipeline.path("tables"), pipeline.path("conditionals"))
        .forEach(node -> named.put(node.required("name").asText(), node));
    Set<String> finished = new LinkedHashSet<>();
    visit(pipeline.path("init_table"), named, new HashSet<>(), finished);
    nodes =
        Lists.reverse(List.copyOf(finished)).stream()
            .map(node -> requireNonNull(named.get(node)))
            .toList();
    int start = 0;
    int size = 0;
    for (JsonNode node : nodes) {
      int position = positions.size();
      positions.put(node.get("name").asText(), position);
      int own = OPERANDS_FOR_A_NODE + operands(inlined(node));
      if (size + own > OPERANDS_IN_A_PART && position > start) {
        parts.add(new Span(start, position));
        start = position;
        size = 0;
      }
      size += own;
    }
    if (start < nodes.size()) {
      parts.add(new Span(start, nodes.size()));
    }
  }

  static JsonNode pipeline(JsonNode program, String name) {
    return Streams.stream(program.required("pipelines"))
        .filter(candidate -> candidate.path("name").asText().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException("not a v1model program: it has no " + name));
  }

  /** The position of the named node. For null, the position after the last node. */
  public int position(JsonNode next) {
    return next.isTextual() ? requireNonNull(positions.get(next.asText())) : nodes.size();
  }

  /** The positions at which control can come into a part. */
  public SortedSet<Integer> entries(Span part) {
    SortedSet<Integer> entries = new TreeSet<>(Set.of(0));
    nodes
        .subList(0, part.start())
        .forEach(node -> successors(node).forEach(next -> entries.add(position(next))));
    return entries.subSet(part.start(), part.end());
  }

  /** Whether a table's actions are too long to share a method, and so have their own. */
  public boolean callsOut(JsonNode node) {
    return operands(bodies(node)) > OPERANDS_IN_A_PART;
  }

  /** The JSON that a node's part compiles. */
  List<JsonNode> inlined(JsonNode node) {
    return ImmutableList.<JsonNode>builder()
        .add(node.path("key"), node.path("expression"))
        .addAll(callsOut(node) ? List.of() : bodies(node))
        .build();
  }

  List<JsonNode> bodies(JsonNode node) {
    return node.path("action_ids")
        .valueStream()
        .map(id -> actions.get(id.asInt()).primitives())
        .toList();
  }

  private static int operands(List<JsonNode> code) {
    return code.stream().mapToInt(ControlFlow::operands).sum();
  }

  private static int operands(JsonNode json) {
    int count = json.has("value") || json.has("target") ? 1 : 0;
    for (JsonNode child : json) {
      count += operands(child);
    }
    return count;
  }

  private static void visit(
      JsonNode name, Map<String, JsonNode> named, Set<String> begun, Set<String> finished) {
    if (!name.isTextual() || finished.contains(name.asText())) {
      return;
    }
    checkArgument(begun.add(name.asText()), "the control flow loops at %s", name);
    JsonNode node = Refusal.named(named, "table", name.asText());
    for (JsonNode next : successors(node)) {
      visit(next, named, begun, finished);
    }
    finished.add(name.asText());
  }

  private static Iterable<JsonNode> successors(JsonNode node) {
    return Iterables.concat(
        List.of(node.path("false_next"), node.path("true_next"), node.path("base_default_next")),
        node.path("next_tables"));
  }
}
