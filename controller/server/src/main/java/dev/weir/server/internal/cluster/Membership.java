package dev.weir.server.internal.cluster;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.etcd.Etcd;
import dev.weir.server.internal.etcd.EtcdStore;
import dev.weir.server.internal.json.Json;
import dev.weir.southbound.Connection;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.options.GetOption;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A cluster at one moment. Every key but the head is attached to its member's lease, and the
 * lease's id identifies the member.
 *
 * @param members each one's URL, the eldest first
 * @param owners by switch
 * @param reports what each member says of its switches
 */
public record Membership(
    long head, Map<Long, String> members, Map<String, Claim> owners, Map<Long, JsonNode> reports) {
  static final String LIVE = "live/";
  static final String MEMBERS = LIVE + "members/";
  static final String OWNERS = LIVE + "owners/";
  static final String REPORTS = LIVE + "reports/";
  static final Membership EMPTY = new Membership(0, Map.of(), Map.of(), Map.of());

  /**
   * The most reasons that are reported for one switch's down ports, since a member's report must
   * fit one value in etcd.
   */
  private static final int MAX_REASONS = 8;

  /** The {@code revision} is etcd's, at which the member took the switch. */
  public record Claim(long member, long revision) {}

  static Membership read(Etcd etcd) {
    long head = 0;
    Map<Long, String> members = new LinkedHashMap<>();
    Map<String, Claim> owners = new TreeMap<>();
    Map<Long, JsonNode> reports = new HashMap<>();
    List<KeyValue> pairs = etcd.range(LIVE, GetOption.builder().isPrefix(true).build());
    for (KeyValue pair :
        ImmutableList.sortedCopyOf(Comparator.comparingLong(KeyValue::getCreateRevision), pairs)) {
      String name = etcd.name(pair);
      if (name.equals(EtcdStore.HEAD)) {
        head = Long.parseLong(Etcd.text(pair));
      } else if (name.startsWith(MEMBERS)) {
        members.put(pair.getLease(), Etcd.text(pair));
      } else if (name.startsWith(OWNERS)) {
        owners.put(
            name.substring(OWNERS.length()), new Claim(pair.getLease(), pair.getCreateRevision()));
      } else if (name.startsWith(REPORTS)) {
        reports.put(pair.getLease(), Json.parse(Etcd.text(pair)));
      }
    }
    return new Membership(head, members, owners, reports);
  }

  /** A view that leaves out a member and its switches. */
  Membership without(long member) {
    return new Membership(
        head,
        Maps.filterKeys(members, id -> id != member),
        Maps.filterValues(owners, claim -> claim.member() != member),
        reports);
  }

  /** How many of the switches a member is to have. The elder members take what is left over. */
  int quota(long member, int switches) {
    int rank = List.copyOf(members.keySet()).indexOf(member);
    return rank < 0 ? 0 : switches / members.size() + (rank < switches % members.size() ? 1 : 0);
  }

  /** The URL of the member that has a switch. */
  public Optional<String> owner(String switchName) {
    return Optional.ofNullable(owners.get(switchName)).map(claim -> members.get(claim.member()));
  }

  /** What the switch's member has said of it. */
  public Optional<SwitchStatus> status(Switch device) {
    return Optional.ofNullable(owners.get(device.name()))
        .map(claim -> reports.get(claim.member()))
        .map(report -> report.get(device.name()))
        .map(
            json ->
                new SwitchStatus(
                    device,
                    Words.parse(Connection.Role.class, json.path("role").asText()),
                    json.path("applied").asLong(),
                    Optional.ofNullable(json.path("error").textValue()),
                    json.path("warnings").valueStream().map(JsonNode::asText).toList(),
                    json.path("pushes").asLong(),
                    json.path("entries").asLong(),
                    json.path("settings").asLong(),
                    readHealth(json)));
  }

  public static JsonNode report(List<SwitchStatus> own) {
    ObjectNode report = Json.object();
    for (SwitchStatus status : own) {
      ObjectNode json =
          report
              .putObject(status.device().name())
              .put("role", Words.of(status.role()))
              .put("applied", status.appliedRevision())
              .put("error", status.lastError().orElse(null))
              .put("pushes", status.pipelinePushes())
              .put("entries", status.entryWrites())
              .put("settings", status.schedulerWrites());
      status.warnings().forEach(json.putArray("warnings")::add);
      writeHealth(status.health(), json);
    }
    return report;
  }

  private static void writeHealth(SwitchStatus.Health health, ObjectNode json) {
    json.put("forwarding", Words.of(health.forwarding()))
        .put("reason", health.reason().orElse(null));
    health.upPorts().forEach(json.putArray("up")::add);
    health.downPorts().keySet().forEach(json.putArray("down")::add);
    health.downPorts().values().stream().limit(MAX_REASONS).forEach(json.putArray("why")::add);
  }

  /**
   * A member of another release may leave a field out or use another word for it. Such a value is
   * read as unknown.
   */
  private static SwitchStatus.Health readHealth(JsonNode json) {
    Map<Integer, String> down = new HashMap<>();
    for (int i = 0; i < json.path("down").size(); i++) {
      down.put(
          json.path("down").path(i).asInt(),
          json.path("why").path(i).asText(SwitchStatus.Health.LINK_DOWN));
    }
    return new SwitchStatus.Health(
        Stream.of(SwitchStatus.Forwarding.values())
            .filter(value -> Words.of(value).equals(json.path("forwarding").asText()))
            .findFirst()
            .orElse(SwitchStatus.Forwarding.UNKNOWN),
        Optional.ofNullable(json.path("reason").textValue()),
        json.path("up").valueStream().map(JsonNode::asInt).collect(toSet()),
        down);
  }
}
