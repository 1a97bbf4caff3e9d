package dev.weir.southbound.internal.stratum;

import com.google.common.base.Splitter;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.protocol.tofino.Gnmi;
import dev.weir.protocol.tofino.gNMIGrpc;
import dev.weir.southbound.SwitchException;
import dev.weir.southbound.TofinoClient;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the ports of Stratum's chassis config over gNMI, which needs no pipeline. */
record StratumPorts(Channel channel) {
  private static final Duration DEADLINE = Duration.ofSeconds(10);
  private static final Pattern SPEED = Pattern.compile("SPEED_(\\d+G)B");

  Wiring locate(Set<Integer> ports) throws SwitchException {
    Map<String, Gnmi.Answer.Value> known =
        ports.stream().anyMatch(Endpoint::isFrontPanel) ? devicePorts() : Map.of();
    Map<Integer, Wiring.Place> places = new HashMap<>();
    for (int port : ports) {
      int devicePort = port;
      if (Endpoint.isFrontPanel(port)) {
        Gnmi.Answer.Value found = known.get(Endpoint.portName(port));
        if (found == null) {
          throw new SwitchException(
              "its chassis config has no port named "
                  + Endpoint.portName(port)
                  + "; install the one that weir export stratum prints");
        }
        devicePort = (int) found.getNumber();
      }
      places.put(port, Wiring.Place.usual(Chip.TOFINO1, devicePort));
    }
    return new Wiring(places);
  }

  /** A device port that the chassis config lacks, such as the CPU's, is left out. */
  Map<Integer, TofinoClient.PortState> states(Wiring wiring) throws SwitchException {
    Map<Integer, String> byDevicePort = new HashMap<>();
    devicePorts().forEach((name, value) -> byDevicePort.put((int) value.getNumber(), name));
    Map<Integer, String> names = new HashMap<>();
    wiring
        .places()
        .forEach(
            (port, place) ->
                names.compute(port, (any, old) -> byDevicePort.get(place.devicePort())));
    Map<String, Gnmi.Answer.Value> statuses = get(names.values(), "state/oper-status");
    Map<String, Gnmi.Answer.Value> speeds = get(names.values(), "ethernet/state/port-speed");
    Gnmi.Answer.Value none = Gnmi.Answer.Value.getDefaultInstance();
    Map<Integer, TofinoClient.PortState> states = new HashMap<>();
    names.forEach(
        (port, name) -> {
          Matcher speed = SPEED.matcher(speeds.getOrDefault(name, none).getText());
          states.put(
              port,
              new TofinoClient.PortState(
                  statuses.getOrDefault(name, none).getText().equals("UP"),
                  speed.matches() ? Optional.of(BitRate.parse(speed.group(1))) : Optional.empty()));
        });
    return states;
  }

  /** Stratum gives a port's number for P4Runtime as its ifindex. */
  private Map<String, Gnmi.Answer.Value> devicePorts() throws SwitchException {
    return get(List.of("*"), "state/ifindex");
  }

  /** One leaf of each of these interfaces, by the interface's name. */
  private Map<String, Gnmi.Answer.Value> get(Collection<String> names, String leaf)
      throws SwitchException {
    Gnmi.Question.Builder question =
        Gnmi.Question.newBuilder().setEncoding(Gnmi.Question.Encoding.PROTO);
    for (String name : names) {
      Gnmi.Path.Builder path = question.addPathsBuilder();
      Splitter.on('/')
          .split("interfaces/interface/" + leaf)
          .forEach(step -> path.addStepsBuilder().setName(step));
      path.getStepsBuilder(1).putKeys("name", name);
    }
    Map<String, Gnmi.Answer.Value> values = new HashMap<>();
    try {
      gNMIGrpc
          .newBlockingStub(channel)
          .withDeadlineAfter(DEADLINE)
          .get(question.build())
          .getBatchesList()
          .stream()
          .flatMap(batch -> batch.getLeavesList().stream())
          .filter(found -> found.getPath().getStepsCount() > 1)
          .forEach(
              found ->
                  values.put(
                      found.getPath().getSteps(1).getKeysOrDefault("name", ""), found.getValue()));
    } catch (StatusRuntimeException e) {
      throw SwitchException.of("read the ports of its chassis config", e);
    }
    return values;
  }
}
