package dev.weir.server.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.internal.json.Json;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** An intent as it is stored. */
public record Revision(Heading heading, Document policy, Document topology) {
  /** Who changed what, and when. */
  public record Heading(long number, Instant time, String author, List<String> changes) {
    public ObjectNode toJson() {
      ObjectNode json =
          Json.object().put("revision", number).put("time", time.toString()).put("author", author);
      changes.forEach(json.putArray("changes")::add);
      return json;
    }

    public static Heading now(long number, String author, List<String> changes) {
      return new Heading(number, Instant.now().truncatedTo(ChronoUnit.MILLIS), author, changes);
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
  public record Document(String hash, String json) {
    public static Document of(JsonNode json) {
      return of(json.toString());
    }

    public static Document of(String json) {
      return new Document(sha256(json), json);
    }
  }

  /** A revision that has the hashes of its documents instead of the documents. */
  public record Summary(Heading heading, String policy, String topology) {
    public static Summary of(JsonNode json) {
      return new Summary(
          Heading.of(json), json.path("policy").asText(), json.path("topology").asText());
    }

    public long number() {
      return heading.number();
    }

    public ObjectNode toJson() {
      return heading.toJson().put("policy", policy).put("topology", topology);
    }

    /** The checksum is stored, so the way that it is computed must never change. */
    public String checksum() {
      List<String> parts = new ArrayList<>();
      parts.addAll(List.of(Long.toString(number()), heading.time().toString(), heading.author()));
      parts.addAll(List.of(policy, topology));
      parts.addAll(heading.changes());
      return sha256(String.join("\n", parts));
    }

    public Revision with(Function<String, Document> documents) {
      return new Revision(heading, documents.apply(policy), documents.apply(topology));
    }
  }

  public static String sha256(String text) {
    return Hashing.sha256().hashString(text, UTF_8).toString();
  }

  public Summary summary() {
    return new Summary(heading, policy.hash(), topology.hash());
  }

  public long number() {
    return heading.number();
  }

  public Policy readPolicy() {
    return Node.parse("the policy of revision " + number(), policy.json()).decode(Policy::read);
  }

  public Topology readTopology() {
    return Node.parse("the topology of revision " + number(), topology.json())
        .decode(Topology::read);
  }
}
