package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import dev.weir.softswitch.internal.v1model.Replication;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.MulticastGroupEntry;
import p4.v1.P4RuntimeOuterClass.Replica;

/** The commands of BMv2's console for multicast and mirroring, which STF passes on. */
final class StfReplication {
  private final Replication replication;
  private final List<List<Replica>> nodes = new ArrayList<>();
  private final Map<Integer, List<Integer>> groups = new HashMap<>();
  private final Map<Integer, Supplier<List<Replica>>> sessions = new HashMap<>();

  StfReplication(Replication replication) {
    this.replication = replication;
  }

  void run(String command, List<Integer> args) {
    int id = args.get(0);
    switch (command) {
      case "mc_mgrp_create" -> groups.put(id, new ArrayList<>());
      case "mc_node_create" -> nodes.add(replicas(id, args.subList(1, args.size())));
      case "mc_node_associate" -> requireNonNull(groups.get(id)).add(args.get(1));
      case "mirroring_add" -> sessions.put(id, () -> replicas(0, args.subList(1, 2)));
      case "mirroring_add_mc" -> sessions.put(id, () -> group(args.get(1)));
      case "mirroring_delete" -> sessions.remove(id);
      case "mirroring_get" -> {}
      default -> throw new IllegalArgumentException("the runner has no command " + command);
    }
    for (int group : groups.keySet()) {
      replication.groups.put(
          group, MulticastGroupEntry.newBuilder().addAllReplicas(group(group)).build());
    }
    replication.sessions.clear();
    sessions.forEach(
        (session, replicas) ->
            replication.sessions.put(
                session, CloneSessionEntry.newBuilder().addAllReplicas(replicas.get()).build()));
  }

  private List<Replica> group(int id) {
    return groups.getOrDefault(id, List.of()).stream()
        .flatMap(node -> nodes.get(node).stream())
        .toList();
  }

  private static List<Replica> replicas(int instance, List<Integer> ports) {
    return ports.stream()
        .map(port -> Replica.newBuilder().setEgressPort(port).setInstance(instance).build())
        .toList();
  }
}
