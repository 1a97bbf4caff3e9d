package dev.weir.softswitch.internal.p4runtime;

import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.v1model.Replication;
import io.grpc.Status;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.MulticastGroupEntry;
import p4.v1.P4RuntimeOuterClass.PacketReplicationEngineEntry;
import p4.v1.P4RuntimeOuterClass.Replica;
import p4.v1.P4RuntimeOuterClass.Update;

/** Multicast groups and clone sessions, as P4Runtime writes and reads them. */
record ReplicationView(Replication replication) {
  void write(Update.Type type, PacketReplicationEngineEntry entry) {
    if (entry.hasCloneSessionEntry()) {
      CloneSessionEntry session = entry.getCloneSessionEntry();
      write(type, replication.sessions, session.getSessionId(), session, session.getReplicasList());
    } else {
      MulticastGroupEntry group = entry.getMulticastGroupEntry();
      write(type, replication.groups, group.getMulticastGroupId(), group, group.getReplicasList());
    }
  }

  void read(PacketReplicationEngineEntry query, Consumer<Entity> found) {
    Consumer<PacketReplicationEngineEntry.Builder> emit =
        entry -> found.accept(Entity.newBuilder().setPacketReplicationEngineEntry(entry).build());
    if (!query.hasMulticastGroupEntry()) {
      select(replication.sessions, query.getCloneSessionEntry().getSessionId())
          .forEach(
              session ->
                  emit.accept(
                      PacketReplicationEngineEntry.newBuilder().setCloneSessionEntry(session)));
    }
    if (!query.hasCloneSessionEntry()) {
      select(replication.groups, query.getMulticastGroupEntry().getMulticastGroupId())
          .forEach(
              group ->
                  emit.accept(
                      PacketReplicationEngineEntry.newBuilder().setMulticastGroupEntry(group)));
    }
  }

  private static <T> Collection<T> select(Map<Integer, T> byId, int id) {
    return Rpc.matching(byId, id).values();
  }

  private static void check(List<Replica> replicas) {
    Set<Replica> seen = new HashSet<>();
    for (Replica replica : replicas) {
      int port = replica.getEgressPort();
      Rpc.require(
          port >= 0 && port < SoftSwitch.PORTS,
          Status.INVALID_ARGUMENT,
          "there is no port " + port);
      Rpc.require(
          seen.add(replica),
          Status.INVALID_ARGUMENT,
          "two replicas have port " + port + " and the same instance");
    }
  }

  private static <T> void write(
      Update.Type type, Map<Integer, T> byId, int id, T entry, List<Replica> replicas) {
    Rpc.require(id != 0, Status.INVALID_ARGUMENT, "id 0 is reserved");
    if (type != Update.Type.DELETE) {
      check(replicas);
    }
    Rpc.requirePresence(type, byId.containsKey(id));
    if (type == Update.Type.DELETE) {
      byId.remove(id);
    } else {
      byId.put(id, entry);
    }
  }
}
