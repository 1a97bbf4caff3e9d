package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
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
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A BF Runtime server that refuses whatever its schemas do not allow. Cage n is at device port 8 (n
 * mod 8) + 8 of pipe (n - 1) / 8, and the traffic manager gives a port its queues backwards unless
 * the chip behind it needs them in order.
 */
class StrictSwitchd extends BfRuntimeGrpc.BfRuntimeImplBase implements AutoCloseable {
  record Where(String table, int pipe, Map<String, Object> key) {}

  record Stored(Bf.Row row, String action, Map<String, Object> data) {}

  static final int EVERY_PIPE = 0xffff;

  final Map<Where, Stored> rows = new ConcurrentHashMap<>();
  final AtomicInteger writes = new AtomicInteger();
  final AtomicInteger pushes = new AtomicInteger();
  volatile Bf.Program program;
  volatile String failingTable = "";

  private final Chip chip;
  private final Set<Integer> clients = ConcurrentHashMap.newKeySet();
  private final Map<Integer, JsonNode> tables = new ConcurrentHashMap<>();
  private final Server server;

  StrictSwitchd(Chip chip) throws IOException {
    this.chip = chip;
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(this)
            .build()
            .start();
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
    return new StreamObserver<>() {
      private Integer own;

      @Override
      public void onNext(Bf.Hello hello) {
        if (clients.add(hello.getClient())) {
          own = hello.getClient();
          out.onNext(Bf.Notice.newBuilder().setSubscribed(Bf.Nothing.getDefaultInstance()).build());
        } else {
          out.onError(Status.INVALID_ARGUMENT.asRuntimeException());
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
    Bf.Running.Builder running = Bf.Running.newBuilder();
    running
        .getFixedBuilder()
        .setSchema(ByteString.copyFromUtf8(TofinoFixtures.fixedSchema(chip).toString()));
    Optional.ofNullable(program)
        .ifPresent(loaded -> running.addPrograms(loaded.toBuilder().clearProfiles()));
    out.onNext(running.build());
    out.onCompleted();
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
          program = push.getPrograms(0);
          rows.clear();
          tables.clear();
          for (JsonNode schema :
              List.of(
                  new ObjectMapper().readTree(program.getSchema().toByteArray()),
                  TofinoFixtures.fixedSchema(chip))) {
            schema
                .get("tables")
                .forEach(table -> tables.put((int) table.get("id").asLong(), table));
          }
          pushes.incrementAndGet();
        },
        Bf.Nothing::getDefaultInstance);
  }

  @Override
  public void write(Bf.Writes request, StreamObserver<Bf.Nothing> out) {
    answer(
        out,
        request.getUpdatesList(),
        update -> write(request, update),
        Bf.Nothing::getDefaultInstance);
  }

  @Override
  public void read(Bf.Query query, StreamObserver<Bf.Found> out) {
    Bf.Found.Builder found = Bf.Found.newBuilder();
    answer(
        out,
        query.getItemsList(),
        item -> read(query, item.getRow()).forEach(row -> found.addItemsBuilder().setRow(row)),
        found::build);
  }

  @Override
  public void close() {
    server.shutdownNow();
  }

  private void write(Bf.Writes request, Bf.Update update) throws SwitchException {
    Bf.Row row = update.getItem().getRow();
    JsonNode table = table(request.getClient(), request.getProgram(), row);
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
      rows.put(where, stored);
    }
    writes.incrementAndGet();
    changed(where, update.getKind(), stored);
  }

  private List<Bf.Row> read(Bf.Query query, Bf.Row row) throws SwitchException {
    JsonNode table = table(query.getClient(), query.getProgram(), row);
    String name = nameOf(table);
    if (!row.hasKey() && !row.getIsDefault()) {
      // The real server adds the default row to a read of them all.
      return Stream.concat(
              Maps.filterKeys(rows, at -> at.table().equals(name)).values().stream()
                  .map(Stored::row),
              Stream.of(row.toBuilder().setIsDefault(true).build()))
          .toList();
    }
    Where where = where(table, query.getTarget(), row);
    List<Integer> key =
        where.key().values().stream().map(value -> ((BigInteger) value).intValue()).toList();
    Bf.Row.Builder found = row.toBuilder();
    if (name.equals("$PORT_HDL_INFO")) {
      checkArgument(key.get(0) <= 16, "no such port");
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
    } else if (rows.containsKey(where)) {
      found.setData(rows.get(where).row().getData());
    } else {
      checkArgument(name.contains(".tm."), "no such row");
    }
    return List.of(found.build());
  }

  private JsonNode table(int client, String named, Bf.Row row) {
    checkArgument(clients.contains(client), "client %s has not subscribed", client);
    checkArgument(program != null && named.equals(program.getName()), "no program %s", named);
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

  /** As the real server does: every item is tried, and a failure lists a status for each. */
  private static <T, R> void answer(
      StreamObserver<R> out, List<T> items, Step<T> step, Supplier<R> result) {
    com.google.rpc.Status.Builder status = com.google.rpc.Status.newBuilder();
    for (T item : items) {
      Bf.Error.Builder error = Bf.Error.newBuilder();
      try {
        step.take(item);
      } catch (Exception e) {
        error.setCode(Code.INVALID_ARGUMENT_VALUE).setMessage(String.valueOf(e.getMessage()));
        status.setCode(Code.UNKNOWN_VALUE);
      }
      status.addDetails(Any.pack(error.build()));
    }
    if (status.getCode() == Code.OK_VALUE) {
      out.onNext(result.get());
      out.onCompleted();
    } else {
      out.onError(StatusProto.toStatusRuntimeException(status.build()));
    }
  }
}
