package dev.weir.simulator;

import static java.util.stream.Collectors.joining;

import dev.weir.protocol.tofino.Gnmi;
import dev.weir.protocol.tofino.gNMIGrpc;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Stratum's gNMI Get, as in its config_monitoring_service.cc and yang_parse_tree_paths.cc. The
 * chassis config has lane 0 of 16 cages, and cage n is device port 4 n + 120.
 */
final class StrictGnmi extends gNMIGrpc.gNMIImplBase {
  /** By name. Cage 10 is at 100 Gbit/s and the others at 10. */
  final Map<String, String> speeds = new ConcurrentHashMap<>();

  final Set<String> unplugged = ConcurrentHashMap.newKeySet();

  StrictGnmi() {
    for (int cage = 1; cage <= 16; cage++) {
      speeds.put(cage + "/0", cage == 10 ? "SPEED_100GB" : "SPEED_10GB");
    }
  }

  @Override
  public void get(Gnmi.Question question, StreamObserver<Gnmi.Answer> out) {
    Gnmi.Answer.Builder answer = Gnmi.Answer.newBuilder();
    for (Gnmi.Path path : question.getPathsList()) {
      String leaf = path.getStepsList().stream().map(Gnmi.Path.Step::getName).collect(joining("/"));
      String asked = path.getSteps(1).getKeysOrDefault("name", "");
      boolean all = asked.equals("*") && leaf.endsWith("/ifindex");
      for (String name : all ? speeds.keySet() : Set.of(asked)) {
        Gnmi.Answer.Leaf.Builder found = answer.addBatchesBuilder().addLeavesBuilder();
        found.setPath(path).getPathBuilder().getStepsBuilder(1).putKeys("name", name);
        if (question.getEncoding() != Gnmi.Question.Encoding.PROTO
            || !speeds.containsKey(name)
            || !fill(found.getValueBuilder(), leaf, name)) {
          out.onError(
              Status.INVALID_ARGUMENT.withDescription("unsupported path").asRuntimeException());
          return;
        }
      }
    }
    out.onNext(answer.build());
    out.onCompleted();
  }

  private boolean fill(Gnmi.Answer.Value.Builder value, String leaf, String name) {
    switch (leaf) {
      case "interfaces/interface/state/ifindex" ->
          value.setNumber(120 + 4L * Integer.parseInt(name.substring(0, name.indexOf('/'))));
      case "interfaces/interface/state/oper-status" ->
          value.setText(unplugged.contains(name) ? "DOWN" : "UP");
      case "interfaces/interface/ethernet/state/port-speed" -> value.setText(speeds.get(name));
      default -> {
        return false;
      }
    }
    return true;
  }
}
