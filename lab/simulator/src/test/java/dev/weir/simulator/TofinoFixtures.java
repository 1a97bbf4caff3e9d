package dev.weir.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import dev.weir.pipeline.Program;
import dev.weir.policy.Chip;
import dev.weir.policy.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What the compilers made of the Tofino sources, as checked in by {@code make tofino-fixtures}. */
final class TofinoFixtures {
  private TofinoFixtures() {}

  static String text(Chip chip, String file) {
    try {
      return Resources.toString(Resources.getResource(Words.of(chip) + "/" + file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The Tofino controls with their externs mapped to v1model. */
  static Program mapped(Chip chip) {
    return new Program(text(chip, "mapped.p4info.txtpb"), text(chip, "mapped.json"));
  }

  /** A folder of builds with the compiler's own schemas, and with made-up binaries. */
  static Path builds(Path folder) throws IOException {
    for (Chip chip : Chip.values()) {
      Path build = folder.resolve(Words.of(chip));
      Files.createDirectories(build.resolve("pipe"));
      for (String file : List.of("bfrt.json", "p4info.txtpb")) {
        Files.writeString(build.resolve(file), text(chip, file));
      }
      for (String file :
          List.of("sources.sha256", "pipe/context.json", "pipe/tofino.bin", "pipe/tofino2.bin")) {
        Files.writeString(build.resolve(file), file);
      }
    }
    return folder;
  }

  /**
   * The fixed tables that Weir uses. Their names, types and choices are the SDE's; the ids are made
   * up.
   */
  static JsonNode fixedSchema(Chip chip) {
    String priorities = "LOW|0|1|2|3|4|5|6|7|HIGH";
    String queue = "pg_id:uint8 pg_queue:uint8";
    String tm = chip == Chip.TOFINO1 ? "tf1.tm." : "tf2.tm.";
    boolean ghost = chip == Chip.TOFINO2;
    ObjectNode schema = JsonNodeFactory.instance.objectNode();
    ArrayNode tables = schema.putArray("tables");
    add(
        tables,
        "$PORT",
        "$DEV_PORT:uint32",
        "",
        "$SPEED:BF_SPEED_1G|BF_SPEED_10G|BF_SPEED_25G|BF_SPEED_40G|BF_SPEED_50G|BF_SPEED_100G|BF_SPEED_200G|BF_SPEED_400G"
            + " $FEC:BF_FEC_TYP_NONE|BF_FEC_TYP_FIRECODE|BF_FEC_TYP_REED_SOLOMON|BF_FEC_TYP_FC|BF_FEC_TYP_RS"
            + " $N_LANES:uint32 $PORT_ENABLE:bool $PORT_UP:bool");
    add(tables, "$PORT_HDL_INFO", "$CONN_ID:uint32 $CHNL_ID:uint32", "", "$DEV_PORT:uint32");
    add(
        tables,
        "$mirror.cfg",
        "$sid:uint16",
        "$normal",
        "$session_enable:bool $direction:INGRESS|EGRESS|BOTH $ucast_egress_port:uint32 $ucast_egress_port_valid:bool $max_pkt_len:uint16");
    add(
        tables,
        tm + "port.cfg",
        "dev_port:uint32",
        "",
        "pg_id:uint8 port_queues_count:uint8 egress_qid_queues:uint8");
    add(tables, tm + "port.sched_cfg", "dev_port:uint32", "", "max_rate_enable:bool");
    add(
        tables,
        tm + "port.sched_shaping",
        "dev_port:uint32",
        "",
        "unit:PPS|BPS provisioning:UPPER|LOWER|MIN_ERROR max_rate:uint32 max_burst_size:uint32");
    add(
        tables,
        tm + "queue.sched_cfg",
        queue,
        "",
        "dwrr_weight:uint16 min_priority:" + priorities + " max_priority:" + priorities);
    add(
        tables,
        tm + "queue.buffer",
        queue,
        "shared_pool",
        "pool_id:EG_APP_POOL_0|EG_APP_POOL_1 pool_max_cells:uint32 dynamic_baf:80%|DISABLE");
    add(tables, tm + "queue.cfg", queue, "", ghost ? "depth_report_enable:bool" : "");
    add(tables, tm + "pipe.cfg", "", "", ghost ? "queue_depth_report_mode:ANY|COLOR" : "");
    return schema;
  }

  private static void add(ArrayNode tables, String name, String key, String action, String data) {
    ObjectNode table =
        tables
            .addObject()
            .put("name", name)
            .put("id", 0xff000000L + tables.size())
            .put("size", 1024);
    fields(table.putArray("key"), key);
    table.get("key").forEach(field -> ((ObjectNode) field).put("match_type", "Exact"));
    fields(table.putArray("data"), data);
    if (!action.isEmpty()) {
      table.putArray("action_specs").addObject().put("id", 1).put("name", action).putArray("data");
    }
  }

  private static void fields(ArrayNode list, String fields) {
    for (String field : Splitter.on(' ').omitEmptyStrings().split(fields)) {
      List<String> parts = Splitter.on(':').splitToList(field);
      ObjectNode type =
          list.addObject().put("name", parts.get(0)).put("id", list.size()).putObject("type");
      if (parts.get(1).contains("|")) {
        Splitter.on('|')
            .split(parts.get(1))
            .forEach(type.put("type", "string").putArray("choices")::add);
      } else {
        type.put("type", parts.get(1));
      }
    }
  }
}
