package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.time.Instant;
import java.util.List;

/** An intent as it is stored. */
record Revision(Heading heading, Document policy, Document topology) {
  /** Who changed what, and when. */
  record Heading(long number, Instant time, String author, List<String> changes) {
    ObjectNode toJson() {
      ObjectNode json =
          Json.object().put("revision", number).put("time", time.toString()).put("author", author);
      changes.forEach(json.putArray("changes")::add);
      return json;
    }

    static Heading of(JsonNode json) {
      return new Heading(
          json.path("revision").asLong(),
          Instant.parse(json.path("time").asText()),
          json.path("author").asText(),
          json.path("changes").valueStream().map(JsonNode::asText).toList());
    }
  }

  /**
   * A policy or a topology in its file format. Revisions that have the same one share it by hash.
   */
  record Document(String hash, String json) {
    static Document of(JsonNode json) {
      String text = json.toString();
      return new Document(Hashing.sha256().hashString(text, UTF_8).toString(), text);
    }
  }

  long number() {
    return heading.number();
  }

  Policy readPolicy() {
    return Node.parse("the policy of revision " + number(), policy.json()).decode(Policy::read);
  }

  Topology readTopology() {
    return Node.parse("the topology of revision " + number(), topology.json())
        .decode(Topology::read);
  }
}
