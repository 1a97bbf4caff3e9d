package dev.weir.southbound.internal.bfrt;

import static dev.weir.southbound.internal.bfrt.BfTables.WHOLE_CHIP;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.weir.pipeline.Setting;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.PortMode;
import dev.weir.protocol.tofino.Bf;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoClient;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds, reads and opens the ports of a Tofino under bf_switchd. */
record BfPorts(Chip chip, BfTables fixed) {
  private static final Pattern SPEED = Pattern.compile("BF_SPEED_(\\d+G).*");

  /** The switch gives either name of a FEC, whichever was written. */
  private static final ImmutableMap<String, PortMode.Fec> FECS =
      ImmutableMap.of(
          "BF_FEC_TYP_NONE", PortMode.Fec.NONE,
          "BF_FEC_TYP_FC", PortMode.Fec.FC,
          "BF_FEC_TYP_FIRECODE", PortMode.Fec.FC,
          "BF_FEC_TYP_RS", PortMode.Fec.RS,
          "BF_FEC_TYP_REED_SOLOMON", PortMode.Fec.RS);

  private record Open(boolean up, PortMode mode) {}

  /** Where the ports are, with the queues that they have on an emptied chip. */
  Wiring uncarved(Set<Integer> ports) throws SwitchException {
    Map<Integer, Wiring.Place> places = new HashMap<>();
    for (int port : ports) {
      places.put(
          port, Wiring.Place.usual(chip, Endpoint.isFrontPanel(port) ? devicePort(port) : port));
    }
    return new Wiring(places);
  }

  /** Where the ports are, with the queues that the open ones have been given. */
  Wiring locate(Set<Integer> ports) throws SwitchException {
    Set<Integer> open = open().keySet();
    Map<Integer, Wiring.Place> places = new HashMap<>();
    for (Map.Entry<Integer, Wiring.Place> port : uncarved(ports).places().entrySet()) {
      Wiring.Place uncarved = port.getValue();
      places.put(port.getKey(), open.contains(uncarved.devicePort()) ? carved(uncarved) : uncarved);
    }
    return new Wiring(places);
  }

  /** A port that is not open is down. */
  Map<Integer, TofinoClient.PortState> states(Wiring wiring) throws SwitchException {
    Map<Integer, Open> open = open();
    Open closed = new Open(false, PortMode.DEFAULT);
    return Maps.toMap(
        wiring.places().keySet(),
        port -> {
          Open state = open.getOrDefault(wiring.of(port).devicePort(), closed);
          return new TofinoClient.PortState(state.up(), state.mode().speed());
        });
  }

  /**
   * The settings that the ports lack. An open port is left as the operator set it, except for a
   * speed or a FEC that the topology gives.
   */
  List<Setting> unmet(TofinoPlan plan) throws SwitchException {
    Map<Integer, Open> staying = open();
    Map<Integer, Setting> unmet = new TreeMap<>();
    List<Integer> opening = new ArrayList<>();
    for (int port : plan.plan().ports().keySet()) {
      int devicePort = plan.wiring().of(port).devicePort();
      Open held = staying.get(devicePort);
      PortMode given = plan.plan().device().mode(port);
      if (held == null || differs(given.speed(), held.mode().speed())) {
        staying.remove(devicePort);
        opening.add(port);
        unmet.put(port, TofinoSettings.port(plan, port));
      } else if (differs(given.fec(), held.mode().fec())) {
        Setting whole = TofinoSettings.port(plan, port);
        unmet.put(
            port,
            new Setting(
                whole.table(),
                whole.pipe(),
                whole.key(),
                whole.action(),
                Maps.filterKeys(whole.data(), "$FEC"::equals)));
      }
    }
    for (int port : opening) {
      requireLanes(plan, port, staying.keySet());
    }
    return List.copyOf(unmet.values());
  }

  /**
   * A port whose speed changes is deleted and added again. Asked to modify a speed, the server
   * checks it against the old FEC, and does not report a failure to set it.
   */
  void set(List<Setting> ports) throws SwitchException {
    Set<Integer> open = open().keySet();
    List<Setting> closing =
        ports.stream()
            .filter(BfPorts::opens)
            .filter(
                port -> port.key().values().stream().allMatch(at -> open.contains(at.intValue())))
            .toList();
    write(Bf.Update.Kind.DELETE, closing);
    write(Bf.Update.Kind.INSERT, ports.stream().filter(BfPorts::opens).toList());
    write(Bf.Update.Kind.MODIFY, ports.stream().filter(port -> !opens(port)).toList());
  }

  private void write(Bf.Update.Kind kind, List<Setting> ports) throws SwitchException {
    fixed.write(WHOLE_CHIP, ports.stream().map(port -> fixed.update(kind, port)).toList(), ports);
  }

  private static boolean opens(Setting port) {
    return port.data().containsKey("$SPEED");
  }

  private static <T> boolean differs(Optional<T> given, Optional<T> held) {
    return given.isPresent() && !given.equals(held);
  }

  /** Checked first, or a port would be closed for a speed at which it cannot be opened. */
  private static void requireLanes(TofinoPlan plan, int port, Set<Integer> open)
      throws SwitchException {
    int first = plan.wiring().of(port).devicePort();
    for (int other = first + 1; other < first + plan.mode(port).lanes(); other++) {
      if (open.contains(other)) {
        throw new SwitchException(
            "cannot open port "
                + Endpoint.portName(port)
                + " at "
                + plan.mode(port).speed()
                + ": device port "
                + other
                + " is open on one of its lanes; delete that port, or lower the speed");
      }
    }
  }

  /** The open ports, by device port. */
  private Map<Integer, Open> open() throws SwitchException {
    Map<Integer, Open> open = new HashMap<>();
    for (BfTable.Read row : fixed.all(Setting.PORTS, "$SPEED", "$FEC", "$PORT_UP")) {
      Matcher speed = SPEED.matcher(row.text("$SPEED"));
      open.put(
          row.keyNumber("$DEV_PORT").intValue(),
          new Open(
              row.data().containsEntry("$PORT_UP", true),
              new PortMode(
                  speed.matches() ? Optional.of(BitRate.parse(speed.group(1))) : Optional.empty(),
                  Optional.ofNullable(FECS.get(row.text("$FEC"))))));
    }
    return open;
  }

  private int devicePort(int port) throws SwitchException {
    try {
      Map<String, Long> key =
          Map.of("$CONN_ID", (long) Endpoint.cage(port), "$CHNL_ID", (long) Endpoint.lane(port));
      return fixed
          .rows("$PORT_HDL_INFO", WHOLE_CHIP, List.of(key))
          .get(0)
          .number("$DEV_PORT")
          .intValue();
    } catch (SwitchException e) {
      throw new SwitchException(
          "cannot find port " + Endpoint.portName(port) + ": " + e.getMessage(), e);
    }
  }

  private Wiring.Place carved(Wiring.Place uncarved) throws SwitchException {
    BfTable.Read row =
        fixed
            .rows(
                TofinoSettings.managerTable(chip, "port.cfg"),
                OptionalInt.of(uncarved.pipe()),
                List.of(Map.of("dev_port", (long) uncarved.devicePort())))
            .get(0);
    // The list has a place for every id, and those past the port's own queues repeat the first
    // ones.
    List<Integer> queues =
        row.data().get("egress_qid_queues").stream()
            .limit(row.number("port_queues_count").intValue())
            .map(queue -> ((BigInteger) queue).intValue())
            .toList();
    return new Wiring.Place(uncarved.devicePort(), row.number("pg_id").intValue(), queues);
  }
}
