package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.rpc.Code;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Wiring;
import dev.weir.policy.Chip;
import dev.weir.protocol.tofino.Bf;
import dev.weir.protocol.tofino.BfRuntimeGrpc;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * A BF Runtime server that answers as bf_switchd's source does (bf_rt_server_impl.cpp and
 * bf_rt_server_mgr.cpp in open-p4studio), and refuses whatever its schemas do not allow. It is
 * device 0. Cage n is at device port 8 (n mod 8) + 8 of pipe (n - 1) / 8, and the traffic manager
 * gives a port its queues backwards unless the chip behind it needs them in order.
 */
class StrictSwitchd extends BfRuntimeGrpc.BfRuntimeImplBase implements AutoCloseable {
  record Where(String table, int pipe, Map<String, Object> key) {}

  record Stored(Bf.Row row, String action, Map<String, Object> data) {}

  static final int EVERY_PIPE = 0xffff;

  /** What the server calls its fixed tables while it has no program. */
  private static final String NO_PROGRAM = "$SHARED";

  /** What the traffic manager's rows hold until they are written. */
  private static final ImmutableMap<String, Object> DEFAULTS =
      ImmutableMap.of(
          "dwrr_weight",
          BigInteger.valueOf(1023),
          "min_priority",
          "LOW",
          "max_priority",
          "LOW",
          "queue_depth_report_mode",
          "COLOR");

  /** Some values have two names, and are read by this one whichever was written. */
  private static final ImmutableMap<String, String> READ_AS =
      ImmutableMap.of(
          "0", "LOW",
          "7", "HIGH",
          "BF_FEC_TYP_RS", "BF_FEC_TYP_REED_SOLOMON",
          "BF_FEC_TYP_FC", "BF_FEC_TYP_FIRECODE");

  final Map<Where, Stored> rows = new ConcurrentHashMap<>();
  final AtomicInteger writes = new AtomicInteger();
  final AtomicInteger pushes = new AtomicInteger();
  final AtomicInteger downloads = new AtomicInteger();

  /** The device ports that have no link. */
  final Set<Integer> unplugged = ConcurrentHashMap.newKeySet();

  /** Reads and writes of this table fail. */
  volatile String failingTable = "";

  /** The running program's bf-rt.json has been deleted since it was loaded. */
  volatile boolean lostSchemaFile;

  /** The server cannot save a pushed program. It reports success all the same. */
  volatile boolean readOnlyDisk;

  private final Chip chip;
  private final Map<Integer, StreamObserver<Bf.Notice>> clients = new ConcurrentHashMap<>();
  private final Server server;
  private volatile Bf.Program program;
  private volatile Map<Integer, JsonNode> tables;

  StrictSwitchd(Chip chip) throws IOException {
    this.chip = chip;
    load(Bf.Program.newBuilder().setName(NO_PROGRAM).setSchema(fixedSchema()).build());
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .addService(this)
            .build()
            .start();
  }

  /** Runs somebody else's program, as after a push of theirs. */
  final void runAnotherProgram() throws IOException {
    load(
        Bf.Program.newBuilder()
            .setName("switch")
            .setSchema(ByteString.copyFromUtf8("{\"tables\": []}"))
            .build());
  }

  /** Empties the switch, which takes its ports away, and tells every client. */
  final synchronized void load(Bf.Program next) throws IOException {
    Map<Integer, JsonNode> all = new HashMap<>();
    for (JsonNode schema :
        List.of(
            new ObjectMapper().readTree(next.getSchema().toByteArray()),
            TofinoFixtures.fixedSchema(chip))) {
      schema.get("tables").forEach(table -> all.put((int) table.get("id").asLong(), table));
    }
    program = next;
    tables = all;
    rows.clear();
    lostSchemaFile = false;
    Bf.Notice notice = Bf.Notice.newBuilder().setPushed(Bf.Nothing.getDefaultInstance()).build();
    clients.values().forEach(client -> client.onNext(notice));
  }

  /** Adds a port as an operator would, in the switch's own shell. */
  void open(int devicePort, String speed, String fec) {
    rows.put(
        new Where("$PORT", EVERY_PIPE, Map.of("$DEV_PORT", BigInteger.valueOf(devicePort))),
        new Stored(
            Bf.Row.getDefaultInstance(),
            "",
            Map.of("$SPEED", speed, "$FEC", fec, "$PORT_ENABLE", true)));
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  /** The data of the one row of a table that has these key values, in the schema's order. */
  Map<String, Object> row(String table, long... key) {
    List<BigInteger> values = LongStream.of(key).mapToObj(BigInteger::valueOf).toList();
    return Iterables.getOnlyElement(
            Maps.filterKeys(
                    rows,
                    at ->
                        at.table().endsWith(table) && List.copyOf(at.key().values()).equals(values))
                .values())
        .data();
  }

  List<Integer> queuesOf(int devicePort) {
    return Lists.reverse(Wiring.Place.usual(chip, devicePort).queues());
  }

  /** Throws unless the port manager would open the port so. */
  void checkPort(int devicePort, Map<String, Object> data) {
    Map<Integer, Map<String, Object>> others = new HashMap<>();
    Maps.filterKeys(rows, at -> at.table().equals("$PORT"))
        .forEach((at, row) -> others.put(devicePort(at), row.data()));
    others.remove(devicePort);
    StrictPorts.check(chip, devicePort, data, others);
  }

  /** For a chip behind the server: a row has been written, or with no data deleted. */
  void changed(Where where, Bf.Update.Kind kind, Stored stored) throws SwitchException {}

  /** The values of a register's cell in each pipe. */
  List<Long> register(String name, int index) {
    Stored written =
        rows.get(new Where(name, EVERY_PIPE, Map.of("$REGISTER_INDEX", BigInteger.valueOf(index))));
    return Collections.nCopies(
        4, written == null ? 0 : ((BigInteger) written.data().get(name + ".f1")).longValue());
  }

  P4RuntimeClient.Count count(String name, int index) throws SwitchException {
    return new P4RuntimeClient.Count(index, 1000L * index);
  }

  @Override
  public StreamObserver<Bf.Hello> streamChannel(StreamObserver<Bf.Notice> out) {
    // With a handler, a notice to a client that has just left is dropped and does not throw.
    ((ServerCallStreamObserver<Bf.Notice>) out).setOnCancelHandler(() -> {});
    return new StreamObserver<>() {
      private Integer own;

      @Override
      public void onNext(Bf.Hello hello) {
        synchronized (StrictSwitchd.this) {
          if (clients.putIfAbsent(hello.getClient(), out) == null) {
            own = hello.getClient();
            out.onNext(
                Bf.Notice.newBuilder().setSubscribed(Bf.Nothing.getDefaultInstance()).build());
          } else {
            out.onError(Status.INVALID_ARGUMENT.asRuntimeException());
          }
        }
      }

      @Override
      public void onError(Throwable error) {
        onCompleted();
      }

      @Override
      public void onCompleted() {
        Optional.ofNullable(own).ifPresent(clients::remove);
      }
    };
  }

  @Override
  public void getForwardingPipelineConfig(Bf.Caller caller, StreamObserver<Bf.Running> out) {
    downloads.incrementAndGet();
    if (caller.getDevice() != 0) {
      // The handler throws, and this is what gRPC makes of that.
      out.onError(
          Status.UNKNOWN.withDescription("Unexpected error in RPC handling").asRuntimeException());
    } else if (lostSchemaFile) {
      out.onError(
          Status.NOT_FOUND.withDescription("Error opening file bf-rt.json").asRuntimeException());
    } else {
      Bf.Running.Builder running = Bf.Running.newBuilder().addPrograms(program);
      running.getFixedBuilder().setSchema(fixedSchema());
      out.onNext(running.build());
      out.onCompleted();
    }
  }

  @Override
  public void setForwardingPipelineConfig(Bf.Push push, StreamObserver<Bf.Nothing> out) {
    answer(
        out,
        List.of(push),
        any -> {
          checkArgument(
              push.getAction() == Bf.Push.Action.VERIFY_AND_WARM_INIT
                  && !push.getPrograms(0).getProfiles(0).getBinary().isEmpty());
          if (!readOnlyDisk) {
            load(push.getPrograms(0));
            pushes.incrementAndGet();
          }
        },
        Bf.Nothing::getDefaultInstance);
  }

  @Override
  public void write(Bf.Writes request, StreamObserver<Bf.Nothing> out) {
    if (finds(request.getTarget(), request.getProgram(), out)) {
      answer(
          out,
          request.getUpdatesList(),
          update -> write(request, update),
          Bf.Nothing::getDefaultInstance);
    }
  }

  @Override
  public void read(Bf.Query query, StreamObserver<Bf.Found> out) {
    if (finds(query.getTarget(), query.getProgram(), out)) {
      Bf.Found.Builder found = Bf.Found.newBuilder();
      answer(
          out,
          query.getItemsList(),
          item -> read(query, item.getRow()).forEach(row -> found.addItemsBuilder().setRow(row)),
          found::build);
    }
  }

  @Override
  public void close() {
    server.shutdownNow();
  }

  private ByteString fixedSchema() {
    return ByteString.copyFromUtf8(TofinoFixtures.fixedSchema(chip).toString());
  }

  /** A call needs no subscription, but fails whole unless it names the running program. */
  private boolean finds(Bf.Target target, String named, StreamObserver<?> out) {
    boolean found = target.getDevice() == 0 && named.equals(program.getName());
    if (!found) {
      out.onError(
          Status.NOT_FOUND
              .withDescription("Unable to obtain BF_RT info for (" + named + ")")
              .asRuntimeException());
    }
    return found;
  }

  private void write(Bf.Writes request, Bf.Update update) throws SwitchException {
    Bf.Row row = update.getItem().getRow();
    JsonNode table = table(row);
    Where where = where(table, request.getTarget(), row);
    checkArgument(!where.table().equals(failingTable), "no room");
    boolean alwaysThere =
        where.table().contains(".tm.") || where.key().containsKey("$REGISTER_INDEX");
    checkArgument(
        (update.getKind() == Bf.Update.Kind.INSERT) != (alwaysThere || rows.containsKey(where)),
        "cannot %s %s",
        update.getKind(),
        where);
    Stored stored =
        update.getKind() == Bf.Update.Kind.DELETE ? rows.remove(where) : decode(table, row);
    if (update.getKind() != Bf.Update.Kind.DELETE) {
      boolean isPort = where.table().equals("$PORT");
      if ((isPort || where.table().contains(".tm.")) && rows.containsKey(where)) {
        // These tables keep the fields that a write leaves out.
        Map<String, Object> merged = new LinkedHashMap<>(rows.get(where).data());
        merged.putAll(stored.data());
        stored = new Stored(row, stored.action(), merged);
      }
      if (isPort) {
        checkPort(devicePort(where), stored.data());
      }
      rows.put(where, stored);
    }
    writes.incrementAndGet();
    changed(where, update.getKind(), stored);
  }

  private List<Bf.Row> read(Bf.Query query, Bf.Row row) throws SwitchException {
    JsonNode table = table(row);
    String name = nameOf(table);
    if (!row.hasKey() && !row.getIsDefault()) {
      List<Bf.Row> all = new ArrayList<>();
      Maps.filterKeys(rows, at -> at.table().equals(name))
          .forEach(
              (at, held) -> all.add(name.equals("$PORT") ? port(table, at, held) : held.row()));
      // A read of all the rows also gives the default one, where a table has it.
      if (table.path("table_type").asText().startsWith("MatchAction")) {
        all.add(row.toBuilder().setIsDefault(true).build());
      }
      return all;
    }
    checkArgument(!name.equals(failingTable), "the hardware does not answer");
    Where where = where(table, query.getTarget(), row);
    List<Integer> key =
        where.key().values().stream().map(value -> ((BigInteger) value).intValue()).toList();
    Bf.Row.Builder found = row.toBuilder();
    if (name.equals("$PORT_HDL_INFO")) {
      checkArgument(
          key.get(0) <= 16 && key.get(1) < (chip == Chip.TOFINO1 ? 4 : 8), "no such port");
      put(
          found,
          table,
          "$DEV_PORT",
          (key.get(0) - 1) / 8 * 128 + key.get(0) % 8 * 8 + 8 + key.get(1));
    } else if (name.endsWith(".port.cfg")) {
      put(found, table, "pg_id", Wiring.Place.usual(chip, key.get(0)).group());
      put(found, table, "port_queues_count", queuesOf(key.get(0)).size());
      found
          .getDataBuilder()
          .addFieldsBuilder()
          .setId(3)
          .getNumbersBuilder()
          .addAllValues(queuesOf(key.get(0)))
          .addAllValues(queuesOf(key.get(0)));
    } else if (where.key().containsKey("$REGISTER_INDEX")) {
      checkArgument(row.getFlags().getFromHardware(), "a register's shadow is stale");
      register(name, key.get(0)).forEach(value -> put(found, table, name + ".f1", value));
    } else if (where.key().containsKey("$COUNTER_INDEX")) {
      checkArgument(row.getFlags().getFromHardware(), "a counter's shadow is stale");
      P4RuntimeClient.Count count = count(name, key.get(0));
      put(found, table, "$COUNTER_SPEC_BYTES", count.bytes());
      put(found, table, "$COUNTER_SPEC_PKTS", count.packets());
    } else if (name.contains(".tm.")) {
      Map<String, Object> data = new HashMap<>(DEFAULTS);
      Optional.ofNullable(rows.get(where)).ifPresent(held -> data.putAll(held.data()));
      found.setData(encode(table, data));
      found.getDataBuilder().setAction(table.at("/action_specs/0/id").asInt());
    } else {
      found.setData(requireNonNull(rows.get(where), "no such row").row().getData());
    }
    return List.of(found.build());
  }

  private Bf.Row port(JsonNode table, Where at, Stored held) {
    Map<String, Object> data = new HashMap<>(held.data());
    data.put(
        "$PORT_UP", data.get("$PORT_ENABLE").equals(true) && !unplugged.contains(devicePort(at)));
    Bf.Row.Builder row = Bf.Row.newBuilder().setTable((int) table.get("id").asLong());
    row.getKeyBuilder()
        .addFieldsBuilder()
        .setId(table.at("/key/0/id").asInt())
        .getExactBuilder()
        .setBytes(ByteString.copyFrom(Ints.toByteArray(devicePort(at))));
    return row.setData(encode(table, data)).build();
  }

  /** Every field of a fixed table. One that is not given is false, 0 or its first choice. */
  private static Bf.Data encode(JsonNode table, Map<String, Object> data) {
    Bf.Row.Builder row = Bf.Row.newBuilder();
    for (JsonNode field : fields(table)) {
      String name = field.get("name").asText();
      int id = field.get("id").asInt();
      switch (field.at("/type/type").asText()) {
        case "bool" ->
            row.getDataBuilder()
                .addFieldsBuilder()
                .setId(id)
                .setFlag((Boolean) data.getOrDefault(name, false));
        case "string" -> {
          String text = (String) data.getOrDefault(name, field.at("/type/choices/0").asText());
          row.getDataBuilder()
              .addFieldsBuilder()
              .setId(id)
              .setText(READ_AS.getOrDefault(text, text));
        }
        default ->
            put(row, table, name, ((Number) data.getOrDefault(name, BigInteger.ZERO)).longValue());
      }
    }
    return row.getData();
  }

  private static int devicePort(Where port) {
    return ((BigInteger) port.key().get("$DEV_PORT")).intValue();
  }

  private JsonNode table(Bf.Row row) {
    return requireNonNull(tables.get(row.getTable()), "no such table");
  }

  private static String nameOf(JsonNode table) {
    return table.get("name").asText().replaceFirst("^pipe\\.", "");
  }

  private static Where where(JsonNode table, Bf.Target target, Bf.Row row) {
    Map<Integer, Bf.KeyField> given =
        Maps.uniqueIndex(row.getKey().getFieldsList(), Bf.KeyField::getId);
    checkArgument(
        given.size() == table.get("key").size() && given.isEmpty() == row.getIsDefault(),
        "wrong key");
    checkArgument(
        nameOf(table).contains(".tm.") == (target.getPipe() != EVERY_PIPE), "wrong scope");
    Map<String, Object> key = new LinkedHashMap<>();
    for (JsonNode field : table.get("key")) {
      Bf.KeyField value = requireNonNull(given.get(field.get("id").asInt()));
      checkArgument(
          field.get("match_type").asText().equals(value.hasPrefix() ? "LPM" : "Exact"),
          "wrong match kind");
      key.put(
          field.get("name").asText(),
          value.hasPrefix()
              ? new Entry.Match.Prefix(
                  number(field, value.getPrefix().getBytes()), value.getPrefix().getPrefixLength())
              : number(field, value.getExact().getBytes()));
    }
    return new Where(nameOf(table), target.getPipe(), key);
  }

  private static Stored decode(JsonNode table, Bf.Row row) {
    JsonNode action =
        Streams.stream(table.path("action_specs"))
            .filter(spec -> (int) spec.get("id").asLong() == row.getData().getAction())
            .findFirst()
            .orElse(JsonNodeFactory.instance.missingNode());
    checkArgument(action.isMissingNode() == table.path("action_specs").isEmpty(), "wrong action");
    checkArgument(!action.path("action_scope").asText().equals("DefaultOnly"), "not for entries");
    Map<Integer, JsonNode> known =
        Maps.uniqueIndex(
            Iterables.concat(fields(table), fields(action)), field -> field.get("id").asInt());
    Map<String, Object> data = new LinkedHashMap<>();
    for (Bf.DataField given : row.getData().getFieldsList()) {
      JsonNode field = requireNonNull(known.get(given.getId()), "no such field");
      String type = field.at("/type/type").asText();
      checkArgument(
          type.equals("bool") == given.hasFlag() && type.equals("string") == given.hasText(),
          "wrong type");
      checkArgument(
          !given.hasText()
              || Streams.stream(field.at("/type/choices"))
                  .anyMatch(choice -> choice.asText().equals(given.getText())),
          "no such choice");
      data.put(
          field.get("name").asText(),
          given.hasFlag()
              ? given.getFlag()
              : given.hasText() ? given.getText() : number(field, given.getBytes()));
    }
    checkArgument(data.size() >= action.path("data").size(), "a parameter is missing");
    return new Stored(row, action.path("name").asText(), data);
  }

  private static List<JsonNode> fields(JsonNode owner) {
    return Streams.stream(owner.path("data"))
        .map(field -> field.has("singleton") ? field.get("singleton") : field)
        .toList();
  }

  private static int width(JsonNode field) {
    return field.at("/type/width").isInt()
        ? field.at("/type/width").asInt()
        : Integer.parseInt(field.at("/type/type").asText().substring("uint".length()));
  }

  private static BigInteger number(JsonNode field, ByteString bytes) {
    BigInteger value = new BigInteger(1, bytes.toByteArray());
    checkArgument(
        bytes.size() == (width(field) + 7) / 8 && value.bitLength() <= width(field), "wrong width");
    return value;
  }

  private static void put(Bf.Row.Builder row, JsonNode table, String name, long value) {
    fields(table).stream()
        .filter(field -> field.get("name").asText().equals(name))
        .forEach(
            field ->
                row.getDataBuilder()
                    .addFieldsBuilder()
                    .setId(field.get("id").asInt())
                    .setBytes(
                        ByteString.copyFrom(Longs.toByteArray(value))
                            .substring(Long.BYTES - (width(field) + 7) / 8)));
  }

  private interface Step<T> {
    void take(T item) throws Exception;
  }

  /** Every item is tried, and a failure lists a status for each as far as the last that failed. */
  private static <T, R> void answer(
      StreamObserver<R> out, List<T> items, Step<T> step, Supplier<R> result) {
    com.google.rpc.Status.Builder status = com.google.rpc.Status.newBuilder();
    int listed = 0;
    for (T item : items) {
      Bf.Error.Builder error = Bf.Error.newBuilder();
      try {
        step.take(item);
      } catch (Exception e) {
        error.setCode(Code.INVALID_ARGUMENT_VALUE).setMessage(String.valueOf(e.getMessage()));
        status.setCode(Code.UNKNOWN_VALUE);
        listed = status.getDetailsCount() + 1;
      }
      status.addDetails(Any.pack(error.build()));
    }
    if (status.getCode() == Code.OK_VALUE) {
      out.onNext(result.get());
      out.onCompleted();
    } else {
      List<Any> details = List.copyOf(status.getDetailsList().subList(0, listed));
      out.onError(
          StatusProto.toStatusRuntimeException(
              status.clearDetails().addAllDetails(details).build()));
    }
  }
}
