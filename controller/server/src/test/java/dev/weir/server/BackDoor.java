package dev.weir.server;

import com.google.common.collect.Streams;
import dev.weir.protocol.scheduler.GetPortsRequest;
import dev.weir.protocol.scheduler.Port;
import dev.weir.protocol.scheduler.SchedulerGrpc;
import dev.weir.protocol.scheduler.SetPortsRequest;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.MasterArbitrationUpdate;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/** A client of a switch that shares no code with the controller. It reads, and plays the rival. */
record BackDoor(ManagedChannel channel) {
  /** The entries of Weir's tables. */
  Set<TableEntry> entries() {
    Set<Integer> own =
        stub()
            .getForwardingPipelineConfig(
                GetForwardingPipelineConfigRequest.newBuilder()
                    .setDeviceId(1)
                    .setResponseType(
                        GetForwardingPipelineConfigRequest.ResponseType.P4INFO_AND_COOKIE)
                    .build())
            .getConfig()
            .getP4Info()
            .getTablesList()
            .stream()
            .filter(table -> table.getPreamble().getName().startsWith("weir_"))
            .map(table -> table.getPreamble().getId())
            .collect(Collectors.toSet());
    return read(Entity.newBuilder().setTableEntry(TableEntry.getDefaultInstance()))
        .map(Entity::getTableEntry)
        .filter(entry -> own.contains(entry.getTableId()))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** Each clone session's port. */
  Map<Integer, Integer> cloneSessions() {
    Entity.Builder query = Entity.newBuilder();
    query.getPacketReplicationEngineEntryBuilder().getCloneSessionEntryBuilder();
    return read(query)
        .map(entity -> entity.getPacketReplicationEngineEntry().getCloneSessionEntry())
        .collect(
            Collectors.toMap(
                CloneSessionEntry::getSessionId,
                session -> session.getReplicas(0).getEgressPort()));
  }

  List<Port> ports() {
    return SchedulerGrpc.newBlockingStub(channel)
        .getPorts(GetPortsRequest.newBuilder().setDeviceId(1).build())
        .getPortsList();
  }

  /** Gives the first port's first queue a limit of its own, under the primary's election id. */
  void limitFirstQueue(long bytes) throws Exception {
    var stream = P4RuntimeGrpc.newBlockingV2Stub(channel).streamChannel();
    stream.write(
        StreamMessageRequest.newBuilder()
            .setArbitration(MasterArbitrationUpdate.newBuilder().setDeviceId(1))
            .build());
    Uint128 id = stream.read().getArbitration().getElectionId();
    stream.cancel("done", null);
    Port.Builder port = ports().get(0).toBuilder();
    port.getQueuesBuilder(0).setLimitBytes(bytes);
    SchedulerGrpc.newBlockingStub(channel)
        .setPorts(
            SetPortsRequest.newBuilder()
                .setDeviceId(1)
                .setElectionIdHigh(id.getHigh())
                .setElectionIdLow(id.getLow())
                .addPorts(port)
                .build());
  }

  /**
   * Deposes the primary, spoils some entries and ports, and leaves. False if there is no program,
   * or a cluster has outbid it meanwhile.
   */
  boolean vandalise(SplittableRandom random, TableEntry stray) throws Exception {
    var stream =
        P4RuntimeGrpc.newBlockingV2Stub(channel)
            .withDeadlineAfter(Fixtures.PATIENCE)
            .streamChannel();
    try {
      MasterArbitrationUpdate.Builder bid = MasterArbitrationUpdate.newBuilder().setDeviceId(1);
      stream.write(StreamMessageRequest.newBuilder().setArbitration(bid).build());
      Uint128 id =
          Uint128.newBuilder()
              .setHigh(stream.read().getArbitration().getElectionId().getHigh() + 1)
              .build();
      stream.write(StreamMessageRequest.newBuilder().setArbitration(bid.setElectionId(id)).build());
      while (Long.compareUnsigned(
              stream.read().getArbitration().getElectionId().getHigh(), id.getHigh())
          < 0) {
        // An earlier notice, or a report.
      }
      spoil(id, random, stray);
      return true;
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.FAILED_PRECONDITION
          && e.getStatus().getCode() != Status.Code.PERMISSION_DENIED) {
        throw e;
      }
      return false;
    } finally {
      stream.cancel("done", null);
    }
  }

  private void spoil(Uint128 id, SplittableRandom random, TableEntry stray) {
    Set<TableEntry> present = entries();
    WriteRequest.Builder write = WriteRequest.newBuilder().setDeviceId(1).setElectionId(id);
    for (TableEntry entry : present) {
      if (random.nextInt(4) == 0) {
        write
            .addUpdatesBuilder()
            .setType(Update.Type.DELETE)
            .getEntityBuilder()
            .setTableEntry(entry);
      }
    }
    if (!present.contains(stray)) {
      write.addUpdatesBuilder().setType(Update.Type.INSERT).getEntityBuilder().setTableEntry(stray);
    }
    stub().write(write.build());
    SetPortsRequest.Builder set =
        SetPortsRequest.newBuilder().setDeviceId(1).setElectionIdHigh(id.getHigh());
    ports()
        .forEach(
            port -> set.addPorts(port.toBuilder().setRateBps(random.nextInt(1, 9) * 1_000_000L)));
    set.addPortsBuilder().setNumber(99).setRateBps(1_000_000);
    SchedulerGrpc.newBlockingStub(channel).setPorts(set.build());
  }

  private Stream<Entity> read(Entity.Builder query) {
    return Streams.stream(
            stub().read(ReadRequest.newBuilder().setDeviceId(1).addEntities(query).build()))
        .flatMap(response -> response.getEntitiesList().stream());
  }

  private P4RuntimeGrpc.P4RuntimeBlockingStub stub() {
    return P4RuntimeGrpc.newBlockingStub(channel).withDeadlineAfter(Fixtures.PATIENCE);
  }
}
