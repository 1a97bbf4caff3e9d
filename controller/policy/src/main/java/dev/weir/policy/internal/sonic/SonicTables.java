package dev.weir.policy.internal.sonic;

import com.google.common.base.Splitter;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import com.google.common.collect.TreeBasedTable;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Node;
import dev.weir.policy.Profile;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the rows of a {@code config_db.json}, and notes the fields that Weir has no use for. */
final class SonicTables {
  private static final Pattern PORT = Pattern.compile("(?i)Ethernet(\\d{1,3})");
  private static final Pattern QUEUES = Pattern.compile("(\\d{1,3})(?:-(\\d{1,3}))?");

  /** One row, with its name for messages. */
  record Row(String name, Node fields) {
    Node get(String field) {
      return fields.get(field);
    }
  }

  final Set<String> losses = new LinkedHashSet<>();

  private final Node root;
  private final SetMultimap<String, String> followed = HashMultimap.create();
  private final Map<String, Map<String, Node>> tables = new HashMap<>();

  SonicTables(Node root) {
    this.root = root;
  }

  Map<String, Node> rows(String table) {
    return tables.computeIfAbsent(table, name -> root.get(name).entries());
  }

  /** The row that a field names, as {@code NAME} or in the older form {@code [TABLE|NAME]}. */
  Optional<Row> follow(Node reference, String table) {
    return reference
        .text()
        .filter(text -> !text.isEmpty() && !text.equals("[]"))
        .flatMap(
            any ->
                reference.as(
                    text -> {
                      String name = text.replaceFirst("^\\[[^|:]*[|:](.*)]$", "$1");
                      Node row = rows(table).get(name);
                      if (row == null) {
                        throw new IllegalArgumentException(
                            table
                                + " has no "
                                + Words.quote(name)
                                + "; "
                                + Words.advice(name, rows(table).keySet()));
                      }
                      followed.put(table, name);
                      return new Row(table + " " + Words.quote(name), row);
                    }));
  }

  /** Reports, as a loss, the rows of a table that nothing refers to. */
  void noteUnused(String table) {
    List<String> unused =
        Sets.difference(rows(table).keySet(), followed.get(table)).stream()
            .map(Words::quote)
            .toList();
    if (!unused.isEmpty()) {
      losses.add(table + ": nothing that carries over uses " + String.join(", ", unused));
    }
  }

  /** Reports, as a loss, the fields of a row other than those given. */
  void onlyCarries(Row row, String... carried) {
    List<String> others =
        row.fields().without(List.of(carried)).entries().keySet().stream()
            // Redis has no empty rows, so SONiC fills them with this.
            .filter(field -> !field.equals("NULL"))
            .map(Words::quote)
            .toList();
    if (!others.isEmpty()) {
      // Dozens of ports have the same fields, so the port's name is left out and they are reported
      // once.
      String place = row.name().replaceFirst(" \"(?i)(Ethernet|global).*", "");
      losses.add(place + ": Weir has nothing like " + String.join(", ", others));
    }
  }

  /** The rows of a table whose keys are ports, such as {@code Ethernet0,Ethernet4}. */
  Map<Integer, Row> byPort(String table) {
    Map<Integer, Row> found = new TreeMap<>();
    rows(table)
        .forEach(
            (key, fields) -> {
              Row row = new Row(table + " " + Words.quote(key), fields);
              if (!key.equalsIgnoreCase("global")) {
                ports(table, key).forEach(port -> noteOverlap(table, found.put(port, row)));
              }
            });
    return found;
  }

  /** By port and queue, the rows of a table with keys such as {@code Ethernet0|3-4}. */
  Table<Integer, Integer, Row> byQueue(String table) {
    Table<Integer, Integer, Row> found = TreeBasedTable.create();
    rows(table)
        .forEach(
            (key, fields) -> {
              Row row = new Row(table + " " + Words.quote(key), fields);
              List<String> parts = Splitter.on('|').trimResults().splitToList(key);
              Matcher queues = QUEUES.matcher(Iterables.getLast(parts));
              if (parts.size() < 2 || !queues.matches()) {
                fields.reject(row.name() + " is not a port and its queues, such as Ethernet0|3-4");
                return;
              }
              int first = Integer.parseInt(queues.group(1));
              int last = Integer.parseInt(Objects.requireNonNullElse(queues.group(2), "" + first));
              if (last < first) {
                fields.reject(row.name() + ": its queues run backwards");
              } else if (parts.size() > 2) {
                losses.add(
                    table
                        + ": the queues of a chassis, with keys such as host|asic|Ethernet0|3, are left out");
                return;
              } else if (last >= Profile.MAX_QUEUES) {
                losses.add(table + ": Weir has no queues past " + (Profile.MAX_QUEUES - 1));
              }
              for (int port : ports(table, parts.get(0))) {
                for (int id = first; id <= Math.min(last, Profile.MAX_QUEUES - 1); id++) {
                  noteOverlap(table, found.put(port, id, row));
                }
              }
            });
    return found;
  }

  private void noteOverlap(String table, @Nullable Row replaced) {
    if (replaced != null) {
      losses.add(table + ": some rows overlap, and the later one is taken");
    }
  }

  private List<Integer> ports(String table, String names) {
    List<Integer> ports = new ArrayList<>();
    for (String name : Splitter.on(',').trimResults().split(names)) {
      Matcher port = PORT.matcher(name);
      if (port.matches() && Integer.parseInt(port.group(1)) <= Endpoint.LAST_DEVICE_PORT) {
        ports.add(Integer.valueOf(port.group(1)));
      } else {
        losses.add(
            table
                + ": "
                + Words.quote(name.replaceAll("\\d+", "N"))
                + " is left out; only the ports Ethernet0 to Ethernet511 carry over");
      }
    }
    return ports;
  }
}
