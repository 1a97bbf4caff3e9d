package dev.weir.policy;

import static java.util.stream.Collectors.groupingBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes a policy of SONiC's QoS tables. Ports that are set up alike share a profile. */
final class SonicReader {
  private static final Bytes USUAL_BUFFER = new Bytes(1_000_000);
  private static final int MOST_EXPONENT = 10;
  private static final int PERCENT = 100;
  private static final ImmutableList<String> LEFT_TABLES =
      ImmutableList.of(
          "BUFFER_PG", "TC_TO_PRIORITY_GROUP_MAP", "MAP_PFC_PRIORITY_TO_QUEUE", "PFC_WD");

  private enum Type {
    DWRR,
    WRR,
    STRICT
  }

  private final Node root;
  private final Optional<Bytes> buffer;
  private final SonicTables tables;
  private final Map<Integer, SonicTables.Row> maps;
  private final Table<Integer, Integer, SonicTables.Row> queues;
  private final Table<Integer, Integer, SonicTables.Row> buffers;
  private final SortedSet<Integer> ports = new TreeSet<>();

  SonicReader(Node root, Optional<Bytes> buffer) {
    this.root = root;
    this.buffer = buffer;
    tables = new SonicTables(root);
    maps = tables.byPort("PORT_QOS_MAP");
    queues = tables.byQueue("QUEUE");
    buffers = tables.byQueue("BUFFER_QUEUE");
    ports.addAll(Sets.union(maps.keySet(), queues.rowKeySet()));
  }

  Optional<Sonic.Converted> read() {
    if (ports.isEmpty()) {
      root.reject("no Ethernet port is in QUEUE or PORT_QOS_MAP; is this SONiC's config_db.json?");
      return Optional.empty();
    }
    Map<ObjectNode, List<Integer>> alike =
        ports.stream().collect(groupingBy(this::profile, LinkedHashMap::new, Collectors.toList()));
    ObjectNode policy = object().put("version", 1);
    ObjectNode profiles = policy.putObject("profiles");
    alike.forEach(
        (profile, members) -> {
          String name = "sonic" + (profiles.isEmpty() ? "" : "-" + (profiles.size() + 1));
          profiles.set(name, profile);
          ObjectNode binding =
              policy.withArrayProperty("bindings").addObject().put("profile", name);
          members.forEach(binding.putArray("ports")::add);
        });
    LEFT_TABLES.stream()
        .filter(table -> root.get(table).isPresent())
        .forEach(table -> tables.losses.add(table + ": Weir has no PFC and no ingress buffers"));
    if (buffers.isEmpty() && root.get("BUFFER_PROFILE").isPresent()) {
      tables.losses.add("BUFFER_PROFILE: BUFFER_QUEUE gives no queue a profile");
    }
    return Optional.of(new Sonic.Converted(policy, List.copyOf(tables.losses)));
  }

  private ObjectNode profile(int port) {
    Map<Integer, ObjectNode> byId = new TreeMap<>();
    Function<Integer, ObjectNode> queue =
        id -> byId.computeIfAbsent(id, key -> object().put("name", "q" + key));
    classify(port, queue);
    Set<Type> types = EnumSet.noneOf(Type.class);
    queues.row(port).forEach((id, row) -> types.add(schedule(row, queue.apply(id))));
    // What no map claims goes to traffic class 0.
    queue.apply(queueOf(port, 0)).put("default", true);
    ObjectNode profile = object().put("buffer", buffer(port).toString());
    if (types.contains(Type.WRR) && types.contains(Type.DWRR)) {
      tables.losses.add("SCHEDULER: a port has DWRR or WRR, so where it had both, all are dwrr");
    } else if (types.contains(Type.WRR)) {
      profile.put("scheduler", "wrr");
    }
    // Among strict queues SONiC serves the highest first, and Weir the earliest.
    List<ObjectNode> ascending = List.copyOf(byId.values());
    ArrayNode ordered = profile.putArray("queues");
    Lists.reverse(ascending).stream().filter(q -> q.has("strict")).forEach(ordered::add);
    ascending.stream().filter(q -> !q.has("strict")).forEach(ordered::add);
    forWholePort(
            "BUFFER_PROFILE", byId.keySet(), id -> bufferProfile(port, id).flatMap(this::admission))
        .ifPresent(admission -> profile.set("admission", admission));
    forWholePort(
            "WRED_PROFILE",
            byId.keySet(),
            id ->
                follow(queues.get(port, id), "wred_profile", "WRED_PROFILE").flatMap(this::marking))
        .ifPresent(marking -> profile.set("marking", marking));
    return profile;
  }

  private void classify(int port, Function<Integer, ObjectNode> queue) {
    Optional.ofNullable(maps.get(port))
        .ifPresent(
            row -> tables.onlyCarries(row, "dscp_to_tc_map", "dot1p_to_tc_map", "tc_to_queue_map"));
    BiConsumer<String, Map<Integer, Integer>> claim =
        (key, classes) ->
            classes.forEach(
                (value, tc) -> queue.apply(queueOf(port, tc)).withArrayProperty(key).add(value));
    claim.accept("dscp", map(port, "dscp_to_tc_map", "DSCP_TO_TC_MAP"));
    claim.accept("pcp", map(port, "dot1p_to_tc_map", "DOT1P_TO_TC_MAP"));
  }

  private int queueOf(int port, int trafficClass) {
    int id =
        map(port, "tc_to_queue_map", "TC_TO_QUEUE_MAP").getOrDefault(trafficClass, trafficClass);
    if (id >= Profile.MOST_QUEUES) {
      tables.losses.add("TC_TO_QUEUE_MAP: Weir has no queue " + id + ", so its traffic goes to q0");
      return 0;
    }
    return id;
  }

  /** The map that a port names, or else the one that the row {@code global} names. */
  private Map<Integer, Integer> map(int port, String field, String table) {
    Optional<Node> global = Optional.ofNullable(tables.rows("PORT_QOS_MAP").get("global"));
    Map<Integer, Integer> map = new TreeMap<>();
    follow(maps.get(port), field, table)
        .or(() -> global.flatMap(row -> tables.follow(row.get(field), table)))
        .map(row -> row.fields().entries())
        .orElse(Map.of())
        .forEach(
            (key, value) ->
                value
                    .as(to -> Map.entry(Scalars.dscp(key), (int) Scalars.whole(to, 0, 255)))
                    .ifPresent(pair -> map.put(pair.getKey(), pair.getValue())));
    return map;
  }

  private Type schedule(SonicTables.Row row, ObjectNode queue) {
    tables.onlyCarries(row, "scheduler", "wred_profile");
    Optional<SonicTables.Row> scheduler = follow(row, "scheduler", "SCHEDULER");
    scheduler.ifPresent(found -> tables.onlyCarries(found, "type", "weight"));
    Type type =
        scheduler
            .map(found -> found.get("type").choice(Type.class).orElse(Type.WRR))
            .orElse(Type.DWRR);
    if (type == Type.STRICT) {
      queue.put("strict", true);
    } else {
      scheduler
          .flatMap(found -> found.get("weight").integer(1, QueueReader.MOST_WEIGHT))
          .ifPresent(weight -> queue.put("weight", weight));
    }
    return type;
  }

  /** SONiC sets these for each queue, and Weir for a port: the commonest stands for all. */
  private Optional<JsonNode> forWholePort(
      String table, Set<Integer> ids, Function<Integer, Optional<JsonNode>> setting) {
    Multiset<JsonNode> given = LinkedHashMultiset.create();
    ids.forEach(id -> setting.apply(id).ifPresent(given::add));
    Optional<JsonNode> commonest = Multisets.copyHighestCountFirst(given).stream().findFirst();
    commonest
        .filter(chosen -> given.count(chosen) < ids.size())
        .ifPresent(
            chosen ->
                tables.losses.add(
                    table + ": a port's queues differ, and in Weir all get " + Yaml.flow(chosen)));
    return commonest;
  }

  private Optional<JsonNode> marking(SonicTables.Row wred) {
    String ecn = wred.get("ecn").text().orElse("ecn_none").toLowerCase(Locale.ROOT);
    if (!ecn.equals("ecn_all") && !ecn.contains("green")) {
      tables.losses.add(wred.name() + ": it drops early and does not mark, and Weir has no RED");
      return Optional.empty();
    }
    tables.onlyCarries(
        wred,
        "ecn",
        "wred_green_enable",
        "green_min_threshold",
        "green_max_threshold",
        "green_drop_probability");
    long min = bytes(wred.get("green_min_threshold").required()).orElse(1L);
    long max = bytes(wred.get("green_max_threshold").required()).orElse(min);
    int percent = wred.get("green_drop_probability").integer(0, PERCENT).orElse(PERCENT);
    if (max <= min || percent == 0) {
      return Optional.of(object().put("scheme", "per-queue").put("threshold", size(max)));
    }
    tables.losses.add(
        wred.name()
            + ": the ramp becomes mq-ecn's, which scales it by a queue's share of the link");
    return Optional.of(
        object()
            .put("scheme", "mq-ecn")
            .put("min", size(min))
            .put("max", size(max))
            .put("probability", (double) percent / PERCENT));
  }

  private Optional<JsonNode> admission(SonicTables.Row profile) {
    tables.onlyCarries(profile, "pool", "dynamic_th");
    if (profile.get("static_th").isPresent()) {
      return Optional.of(TextNode.valueOf("pql"));
    }
    return profile
        .get("dynamic_th")
        .integer(-MOST_EXPONENT, MOST_EXPONENT)
        .map(power -> object().put("scheme", "dynamic-threshold").put("alpha", Math.pow(2, power)));
  }

  private Bytes buffer(int port) {
    Optional<Bytes> part =
        buffers.row(port).keySet().stream()
            .flatMap(id -> bufferProfile(port, id).stream())
            .flatMap(profile -> follow(profile, "pool", "BUFFER_POOL").stream())
            .flatMap(pool -> pool.get("size").longInteger(0, Long.MAX_VALUE).stream())
            .filter(size -> size > 0)
            .max(Comparator.naturalOrder())
            .map(size -> new Bytes(size / ports.size()));
    if (buffer.isEmpty()) {
      tables.losses.add(
          "BUFFER_POOL: Weir's ports share no pool, so each has "
              + (part.isPresent() ? "an even part of it" : USUAL_BUFFER)
              + "; choose with --buffer");
    }
    return buffer.or(() -> part).orElse(USUAL_BUFFER);
  }

  private Optional<SonicTables.Row> bufferProfile(int port, int queue) {
    return follow(buffers.get(port, queue), "profile", "BUFFER_PROFILE");
  }

  private Optional<SonicTables.Row> follow(
      SonicTables.@Nullable Row row, String field, String table) {
    return row == null ? Optional.empty() : tables.follow(row.get(field), table);
  }

  private static Optional<Long> bytes(Node node) {
    return node.longInteger(0, PolicyReader.MOST_BUFFER);
  }

  private static String size(long bytes) {
    return new Bytes(Math.max(1, bytes)).toString();
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
