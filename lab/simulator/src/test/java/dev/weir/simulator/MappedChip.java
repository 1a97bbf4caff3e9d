package dev.weir.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Cells;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.PortSchedule;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.TofinoPlan;
import dev.weir.pipeline.TofinoSettings;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.protocol.tofino.Bf;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.Schema;
import dev.weir.southbound.SwitchException;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.PacketReplicationEngineEntry;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.RegisterEntry;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/**
 * A BF Runtime server with a chip behind it: the embedded switch, running the mapped Tofino
 * program. What the controller writes is passed on, and the traffic manager's tables become its
 * scheduler.
 */
final class MappedChip extends StrictSwitchd {
  /** As in chip.p4. */
  static final int GHOST_PORT = 100;

  private static final int GHOST_SESSION = 88;

  /** The rate of a recirculation port, and the bytes of a turn for each unit of weight. */
  private static final BitRate LOOP_RATE = BitRate.parse("100Gbps");

  private static final long QUANTUM = 1530;

  private final Chip chip;
  private final Switch embedded;
  private final Program mapped;
  private final Connection connection;
  private final P4RuntimeClient client;
  private final ManagedChannel channel;
  private final Uint128 electionId;
  private final Map<String, Integer> registerIds = new ConcurrentHashMap<>();
  private final List<Change> pending = new ArrayList<>();
  private boolean rescheduled;

  MappedChip(Chip chip, Switch embedded) throws IOException, SwitchException {
    super(chip);
    this.chip = chip;
    this.embedded = embedded;
    mapped = TofinoFixtures.mapped(chip);
    HostAndPort address = embedded.address().orElseThrow();
    connection = new Connection(address, embedded.deviceId(), () -> {}, packet -> {});
    await()
        .pollInterval(Duration.ofMillis(5))
        .until(() -> connection.role() == Connection.Role.PRIMARY);
    channel =
        Grpc.newChannelBuilderForAddress(
                address.getHost(), address.getPort(), InsecureChannelCredentials.create())
            .build();
    electionId = Primary.electionId(channel, embedded.deviceId());
    client = new P4RuntimeClient(connection, new Schema(mapped));
    client.ensureProgram();
  }

  /** The ports that must be wired to themselves. */
  static List<Integer> loops(Chip chip) {
    return chip == Chip.TOFINO1 ? List.of(68, 196) : List.of(6, 134, GHOST_PORT, 128 + GHOST_PORT);
  }

  @Override
  List<Integer> queuesOf(int devicePort) {
    return Wiring.Place.usual(chip, devicePort).queues();
  }

  /** The embedded switch's ports share no cages, so each can have any speed. */
  @Override
  void checkPort(int devicePort, Map<String, Object> data) {}

  @Override
  public synchronized void write(Bf.Writes request, StreamObserver<Bf.Nothing> out) {
    StreamObserver<Bf.Nothing> later =
        new StreamObserver<>() {
          @Override
          public void onNext(Bf.Nothing nothing) {}

          @Override
          public void onError(Throwable error) {
            out.onError(error);
          }

          @Override
          public void onCompleted() {
            try {
              flush();
              out.onNext(Bf.Nothing.getDefaultInstance());
              out.onCompleted();
            } catch (SwitchException | RuntimeException e) {
              out.onError(Status.INTERNAL.withDescription(e.toString()).asRuntimeException());
            }
          }
        };
    super.write(request, later);
  }

  @Override
  void changed(Where where, Bf.Update.Kind kind, Stored stored) {
    if (where.key().containsKey("$REGISTER_INDEX")) {
      for (int pipe = 0; pipe < 2; pipe++) {
        RegisterEntry.Builder cell =
            cell(where.table(), pipe, ((BigInteger) where.key().get("$REGISTER_INDEX")).intValue());
        cell.getDataBuilder().setBitstring(stored.row().getData().getFields(0).getBytes());
        send(Update.Type.MODIFY, Entity.newBuilder().setRegisterEntry(cell));
      }
    } else if (where.table().equals("$mirror.cfg")) {
      session(
          TofinoPlan.NOTE_SESSION,
          number(stored, "$max_pkt_len"),
          List.of(number(stored, "$ucast_egress_port")));
    } else if (where.table().endsWith(".pipe.cfg")
        && rows.keySet().stream().filter(at -> at.table().equals(where.table())).count() == 1) {
      session(GHOST_SESSION, 4, List.of(GHOST_PORT, 128 + GHOST_PORT));
    } else if (Program.owns(where.table())) {
      Entry.Key key =
          new Entry.Key(
              where.table(),
              Maps.transformValues(
                  where.key(),
                  value ->
                      value instanceof BigInteger exact
                          ? new Entry.Match.Exact(exact)
                          : (Entry.Match) value));
      pending.add(
          new Change(
              Change.Kind.valueOf(kind.name()),
              new Entry(
                  key,
                  stored.action(),
                  Maps.transformValues(stored.data(), BigInteger.class::cast))));
    } else {
      rescheduled = true;
    }
  }

  @Override
  List<Long> register(String name, int index) {
    ReadRequest.Builder request = ReadRequest.newBuilder().setDeviceId(embedded.deviceId());
    IntStream.range(0, 2)
        .forEach(pipe -> request.addEntitiesBuilder().setRegisterEntry(cell(name, pipe, index)));
    return Streams.stream(P4RuntimeGrpc.newBlockingStub(channel).read(request.build()))
        .flatMap(response -> response.getEntitiesList().stream())
        .map(
            entity ->
                new BigInteger(1, entity.getRegisterEntry().getData().getBitstring().toByteArray())
                    .longValue())
        .toList();
  }

  @Override
  P4RuntimeClient.Count count(String name, int index) throws SwitchException {
    return client.counts(name, List.of(index)).get(index);
  }

  @Override
  public void close() {
    super.close();
    connection.close();
    channel.shutdownNow();
  }

  private void flush() throws SwitchException {
    client.write(pending);
    pending.clear();
    if (rescheduled) {
      rescheduled = false;
      List<PortSchedule> ports = new ArrayList<>();
      Maps.filterKeys(rows, at -> at.table().endsWith(".port.sched_shaping"))
          .forEach(
              (at, shaper) ->
                  ports.add(
                      schedule(
                          ((BigInteger) at.key().get("dev_port")).intValue(),
                          1000L * number(shaper, "max_rate"))));
      ports.add(new PortSchedule(loops(chip).get(0), LOOP_RATE, Profile.Scheduler.DWRR, List.of()));
      SchedulerDriver.of(embedded, connection).orElseThrow().reconcile(ports);
    }
  }

  private PortSchedule schedule(int port, long bitsPerSecond) {
    Wiring.Place place = Wiring.Place.usual(chip, port);
    List<PortSchedule.Lane> lanes = new ArrayList<>();
    for (int queue : place.queues()) {
      Map<String, Object> key =
          Map.of("pg_id", BigInteger.valueOf(place.group()), "pg_queue", BigInteger.valueOf(queue));
      Stored turn =
          rows.get(
              new Where(TofinoSettings.managerTable(chip, "queue.sched_cfg"), place.pipe(), key));
      Stored room =
          rows.get(new Where(TofinoSettings.managerTable(chip, "queue.buffer"), place.pipe(), key));
      if (turn != null && room != null) {
        lanes.add(
            new PortSchedule.Lane(
                QUANTUM * number(turn, "dwrr_weight"),
                !turn.data().get("max_priority").equals("0"),
                new Cells(chip).toBytes(number(room, "pool_max_cells"))));
      }
    }
    return new PortSchedule(port, new BitRate(bitsPerSecond), Profile.Scheduler.DWRR, lanes);
  }

  private static int number(Stored stored, String field) {
    return ((BigInteger) stored.data().get(field)).intValueExact();
  }

  private void session(int id, int length, List<Integer> ports) {
    CloneSessionEntry.Builder session =
        CloneSessionEntry.newBuilder().setSessionId(id).setPacketLengthBytes(length);
    ports.forEach(port -> session.addReplicasBuilder().setEgressPort(port).setInstance(1));
    send(
        Update.Type.INSERT,
        Entity.newBuilder()
            .setPacketReplicationEngineEntry(
                PacketReplicationEngineEntry.newBuilder().setCloneSessionEntry(session)));
  }

  /** The mapping gives a register a run of cells for each of four pipes. */
  RegisterEntry.Builder cell(String name, int pipe, int index) {
    for (String property : List.of("id", "size")) {
      registerIds.computeIfAbsent(
          name + property,
          key -> {
            Matcher found =
                Pattern.compile(
                        "id: (?<id>\\d+)\\s+name: \"[\\w.]*"
                            + name
                            + "\"[^\"]*\"[^\"]*\"[^\"]*?size: (?<size>\\d+)")
                    .matcher(mapped.p4Info());
            assertThat(found.find()).as(name).isTrue();
            return Integer.parseInt(found.group(property));
          });
    }
    RegisterEntry.Builder cell =
        RegisterEntry.newBuilder().setRegisterId(registerIds.get(name + "id"));
    cell.getIndexBuilder().setIndex((long) pipe * registerIds.get(name + "size") / 4 + index);
    return cell;
  }

  private void send(Update.Type type, Entity.Builder entity) {
    P4RuntimeGrpc.newBlockingStub(channel)
        .write(
            WriteRequest.newBuilder()
                .setDeviceId(embedded.deviceId())
                .setElectionId(electionId)
                .addUpdates(Update.newBuilder().setType(type).setEntity(entity))
                .build());
  }
}
