package dev.weir.policy;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes a document as people write Weir's files: an item of a list to a line. */
public final class Yaml {
  private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\d][\\p{L}\\d_./-]*");

  /** Texts that some reader of YAML would take for another kind of value. */
  private static final Pattern SPECIAL =
      Pattern.compile("(?i)true|false|null|yes|no|on|off|y|n|[\\d_.e-]+|0[xob].*");

  private Yaml() {}

  public static String of(JsonNode document) {
    StringBuilder out = new StringBuilder();
    block(document, "", out);
    return out.toString();
  }

  private static void block(JsonNode map, String indent, StringBuilder out) {
    for (Map.Entry<String, JsonNode> field : map.properties()) {
      JsonNode value = field.getValue();
      out.append(indent).append(text(field.getKey())).append(':');
      if (value.isObject() && value.valueStream().anyMatch(JsonNode::isContainerNode)) {
        block(value, indent + "  ", out.append('\n'));
      } else if (value.isArray() && value.valueStream().anyMatch(JsonNode::isObject)) {
        out.append('\n');
        value.forEach(item -> out.append(indent).append("  - ").append(flow(item)).append('\n'));
      } else {
        out.append(' ').append(flow(value)).append('\n');
      }
    }
  }

  /** A value on one line. */
  public static String flow(JsonNode value) {
    if (value.isObject()) {
      return value
          .propertyStream()
          .map(field -> text(field.getKey()) + ": " + flow(field.getValue()))
          .collect(joining(", ", "{", "}"));
    } else if (value.isArray()) {
      return value.valueStream().map(Yaml::flow).collect(joining(", ", "[", "]"));
    }
    return value.isTextual() ? text(value.asText()) : value.toString();
  }

  private static String text(String text) {
    return PLAIN.matcher(text).matches() && !SPECIAL.matcher(text).matches()
        ? text
        : TextNode.valueOf(text).toString();
  }
}
