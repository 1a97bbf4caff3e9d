package dev.weir.policy;

import com.google.common.collect.Maps;
import dev.weir.policy.internal.syntax.Syntax;
import java.util.List;
import java.util.Map;

/** A part of an input in which a value {@code $name} stands for another, as in a sweep. */
public record Template(Node node) {
  /** The node with each {@code $name} replaced, for the names that are given. */
  public Node fill(Map<String, Node> values) {
    return node.rewritten(node.syntax().with(Maps.transformValues(values, Node::syntax)));
  }

  /** The name in each {@code $name}, once for each occurrence. */
  public List<String> variables() {
    return node.syntax()
        .flattened()
        .map(value -> value instanceof Syntax.Scalar scalar ? scalar.text() : "")
        .filter(text -> text.startsWith("$"))
        .map(text -> text.substring(1))
        .toList();
  }

  /** How many values it has, with aliases expanded. */
  public long size() {
    return node.syntax().flattened().count();
  }
}
