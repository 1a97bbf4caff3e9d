package dev.weir.policy.internal.sonic;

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
import com.google.common.primitives.Longs;
import dev.weir.policy.Bytes;
import dev.weir.policy.Node;
import dev.weir.policy.Profile;
import dev.weir.policy.Sonic;
import dev.weir.policy.Yaml;
import dev.weir.policy.internal.read.QueueReader;
import dev.weir.policy.internal.scheme.Sizes;
import dev.weir.policy.internal.syntax.Scalars;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Converts SONiC's QoS tables to a policy. Ports that are set up alike share a profile. */
public final class SonicReader {
  private static final Bytes DEFAULT_BUFFER = new Bytes(1_000_000);
  private static final int MAX_EXPONENT = 10;
  private static final int LAST_DSCP = 63;
  private static final int LAST_PCP = 7;
  private static final int LAST_CLASS = 255;
  private static final ImmutableList<String> NAMED_TABLES =
      ImmutableList.of(
          "DSCP_TO_TC_MAP",
          "DOT1P_TO_TC_MAP",
          "TC_TO_QUEUE_MAP",
          "SCHEDULER",
          "WRED_PROFILE",
          "BUFFER_PROFILE",
          "BUFFER_POOL");

  /** The names of SONiC's other tables for QoS. */
  private static final Pattern OTHER_QOS =
      Pattern.compile(
          "(?i)BUFFER_\\w+|\\w*PFC\\w*|\\w+_TO_\\w+_MAP|\\w*LOSSLESS\\w*|POLICER|PORT_STORM_CONTROL");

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
  private final Optional<SonicTables.Row> global;
  private final SortedSet<Integer> ports = new TreeSet<>();

  public SonicReader(Node root, Optional<Bytes> buffer) {
    this.root = root;
    this.buffer = buffer;
    tables = new SonicTables(root);
    maps = tables.byPort("PORT_QOS_MAP");
    queues = tables.byQueue("QUEUE");
    buffers = tables.byQueue("BUFFER_QUEUE");
    global =
        Optional.ofNullable(tables.rows("PORT_QOS_MAP").get("global"))
            .map(fields -> new SonicTables.Row("PORT_QOS_MAP's row \"global\"", fields));
    ports.addAll(Sets.union(maps.keySet(), Sets.union(queues.rowKeySet(), buffers.rowKeySet())));
    if (global.isPresent()) {
      tables.onlyCarries(global.get(), "dscp_to_tc_map");
      ports.addAll(tables.byPort("PORT").keySet());
    }
  }

  public Optional<Sonic.Converted> read() {
    if (ports.isEmpty()) {
      root.reject(
          "no Ethernet port is in QUEUE, BUFFER_QUEUE or PORT_QOS_MAP; is this SONiC's config_db.json?");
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
    NAMED_TABLES.forEach(tables::noteUnused);
    List<String> others =
        root.without(NAMED_TABLES).without(List.of("BUFFER_QUEUE")).entries().keySet().stream()
            .filter(OTHER_QOS.asMatchPredicate())
            .toList();
    if (!others.isEmpty()) {
      tables.losses.add(String.join(", ", others) + ": Weir has nothing like these tables");
    }
    return Optional.of(new Sonic.Converted(policy, List.copyOf(tables.losses)));
  }

  private ObjectNode profile(int port) {
    Map<Integer, ObjectNode> byId = new TreeMap<>();
    queues.row(port).keySet().forEach(id -> byId.put(id, newQueue(id)));
    Function<Integer, ObjectNode> queue = id -> byId.computeIfAbsent(id, SonicReader::newQueue);
    classify(port, queue);
    Set<Type> types = EnumSet.noneOf(Type.class);
    queues.row(port).values().forEach(row -> tables.onlyCarries(row, "scheduler", "wred_profile"));
    buffers.row(port).values().forEach(row -> tables.onlyCarries(row, "profile"));
    // What no map claims goes to traffic class 0.
    queue.apply(queueOf(port, 0)).put("default", true);
    byId.forEach(
        (id, fields) ->
            follow(queues.get(port, id), "scheduler", "SCHEDULER")
                .ifPresentOrElse(
                    scheduler -> types.add(schedule(scheduler, fields)),
                    () -> tables.losses.add("QUEUE: a queue without a scheduler gets weight 1")));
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
                follow(queues.get(port, id), "wred_profile", "WRED_PROFILE")
                    .flatMap(new SonicWred(tables)::marking))
        .ifPresent(marking -> profile.set("marking", marking));
    return profile;
  }

  private void classify(int port, Function<Integer, ObjectNode> queue) {
    SonicTables.Row row = maps.get(port);
    if (row != null) {
      tables.onlyCarries(row, "dscp_to_tc_map", "dot1p_to_tc_map", "tc_to_queue_map");
    }
    // The DSCP map is the only one that SONiC takes from the row "global".
    Map<Integer, Integer> byDscp =
        map(
            follow(row, "dscp_to_tc_map", "DSCP_TO_TC_MAP")
                .or(() -> follow(global.orElse(null), "dscp_to_tc_map", "DSCP_TO_TC_MAP")),
            LAST_DSCP);
    Map<Integer, Integer> byPcp = map(follow(row, "dot1p_to_tc_map", "DOT1P_TO_TC_MAP"), LAST_PCP);
    byDscp.forEach(
        (dscp, tc) -> queue.apply(queueOf(port, tc)).withArrayProperty("dscp").add(dscp));
    byPcp.forEach((pcp, tc) -> queue.apply(queueOf(port, tc)).withArrayProperty("pcp").add(pcp));
    if (!byDscp.isEmpty() && !byPcp.isEmpty()) {
      tables.losses.add(
          "PORT_QOS_MAP: where a port maps both DSCP and PCP, in Weir the DSCP goes first");
    }
  }

  private int queueOf(int port, int trafficClass) {
    Integer mapped =
        map(follow(maps.get(port), "tc_to_queue_map", "TC_TO_QUEUE_MAP"), LAST_CLASS)
            .get(trafficClass);
    if (mapped == null && trafficClass != 0) {
      tables.losses.add(
          "TC_TO_QUEUE_MAP: a class that a port does not map goes to the queue of its number");
    }
    int id = mapped == null ? trafficClass : mapped;
    if (id >= Profile.MAX_QUEUES) {
      tables.losses.add("TC_TO_QUEUE_MAP: Weir has no queue " + id + ", so its traffic goes to q0");
      return 0;
    }
    return id;
  }

  private static Map<Integer, Integer> map(Optional<SonicTables.Row> row, int lastKey) {
    Map<Integer, Integer> map = new TreeMap<>();
    row.map(found -> found.fields().without(List.of("NULL")).entries())
        .orElse(Map.of())
        .forEach(
            (key, value) ->
                value
                    .required()
                    .as(
                        to ->
                            Map.entry(
                                (int) Scalars.whole(key, 0, lastKey),
                                (int) Scalars.whole(to, 0, LAST_CLASS)))
                    .ifPresent(pair -> map.put(pair.getKey(), pair.getValue())));
    return map;
  }

  private Type schedule(SonicTables.Row scheduler, ObjectNode queue) {
    tables.onlyCarries(scheduler, "type", "weight");
    // SONiC's YANG model makes WRR the default.
    Type type = scheduler.get("type").choice(Type.class).orElse(Type.WRR);
    if (type == Type.STRICT) {
      queue.put("strict", true);
    } else {
      scheduler
          .get("weight")
          .integer(1, QueueReader.MAX_WEIGHT)
          .ifPresent(weight -> queue.put("weight", weight));
    }
    return type;
  }

  /**
   * SONiC sets these for each queue and Weir for a whole port, so the most common value is used.
   */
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

  private Optional<JsonNode> admission(SonicTables.Row profile) {
    tables.onlyCarries(profile, "pool", "size", "static_th", "dynamic_th");
    if (profile.get("size").longInteger(0, Long.MAX_VALUE).orElse(0L) > 0) {
      tables.losses.add(profile.name() + ": Weir reserves no \"size\" for a queue");
    }
    if (profile.get("static_th").isPresent()) {
      tables.losses.add(
          profile.name() + ": \"static_th\" becomes pql, whose limits are the buffer by weight");
      return Optional.of(TextNode.valueOf("pql"));
    }
    return profile
        .get("dynamic_th")
        .integer(-MAX_EXPONENT, MAX_EXPONENT)
        .map(power -> object().put("scheme", "dynamic-threshold").put("alpha", Math.pow(2, power)));
  }

  private Bytes buffer(int port) {
    Optional<Bytes> part =
        buffers.row(port).keySet().stream()
            .flatMap(id -> bufferProfile(port, id).stream())
            // A fragment that is to be merged into a switch's config names pools that it does not
            // define.
            .filter(profile -> !tables.rows("BUFFER_POOL").isEmpty())
            .flatMap(profile -> follow(profile, "pool", "BUFFER_POOL").stream())
            .flatMap(pool -> pool.get("size").longInteger(0, Long.MAX_VALUE).stream())
            .filter(size -> size > 0)
            .max(Comparator.naturalOrder())
            .map(
                size ->
                    new Bytes(
                        Longs.constrainToRange(size / ports.size(), Bytes.FRAME, Sizes.MAX_BYTES)));
    Bytes chosen = buffer.or(() -> part).orElse(DEFAULT_BUFFER);
    if (buffer.isEmpty() || !buffers.isEmpty()) {
      tables.losses.add(
          "BUFFER_POOL: Weir's ports share no pool, so each has a buffer of "
              + chosen
              + (buffer.isPresent()
                  ? ""
                  : (part.isPresent() ? ", from an even part of its largest pool" : "")
                      + "; choose with --buffer"));
    }
    return chosen;
  }

  private Optional<SonicTables.Row> bufferProfile(int port, int queue) {
    return follow(buffers.get(port, queue), "profile", "BUFFER_PROFILE");
  }

  private Optional<SonicTables.Row> follow(
      SonicTables.@Nullable Row row, String field, String table) {
    return row == null ? Optional.empty() : tables.follow(row.get(field), table);
  }

  private static ObjectNode newQueue(int id) {
    return object().put("name", "q" + id);
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
