package dev.weir.southbound;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.stream.Collectors.toSet;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Program;
import dev.weir.policy.Internal;
import dev.weir.southbound.internal.p4runtime.RecentBatches;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.ActionRef;
import p4.config.v1.P4InfoOuterClass.MatchField;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.config.v1.P4InfoOuterClass.Preamble;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.CounterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.FieldMatch;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/** A program's P4Info: turns entries by name into P4Runtime's, by id, and back. */
public final class Schema {
  /** A reference is kept, since the JDK forgets the level of a logger that nothing refers to. */
  private static final java.util.logging.Logger PARSER_LOG =
      java.util.logging.Logger.getLogger(TextFormat.class.getName());

  final RecentBatches batches = new RecentBatches(this::encode);

  private final ByteString deviceConfig;
  private final long cookie;
  private final P4Info info;
  private final List<Integer> ownTables;
  private final Predicate<String> hasCounter;
  private final Catalog<P4InfoOuterClass.Table> tables;
  private final Catalog<P4InfoOuterClass.Action> actions;
  private final Catalog<P4InfoOuterClass.Counter> counters;

  private final Catalog<P4InfoOuterClass.Register> registers;

  private final Map<Long, Entity> counterCells = new ConcurrentHashMap<>();

  private record Catalog<T>(String kind, Map<String, T> byName, Map<Integer, T> byId) {
    Catalog(String kind, List<T> items, Function<T, Preamble> preamble) {
      this(
          kind,
          Maps.uniqueIndex(items, item -> preamble.apply(item).getName()),
          Maps.uniqueIndex(items, item -> preamble.apply(item).getId()));
    }

    T get(Object nameOrId) {
      T item = nameOrId instanceof Integer id ? byId.get(id) : byName.get(nameOrId.toString());
      if (item == null) {
        throw new IllegalArgumentException("the P4 program has no " + kind + " " + nameOrId);
      }
      return item;
    }
  }

  /** Throws IllegalArgumentException if the P4Info cannot be read. */
  public Schema(Program program) {
    this(
        program.p4Info(),
        ByteString.copyFromUtf8(program.json()),
        program.cookie(),
        program::has,
        program::hasCounter);
  }

  /** For a program that has all the tables and counters of its P4Info. */
  Schema(String p4Info, ByteString deviceConfig, long cookie) {
    this(p4Info, deviceConfig, cookie, table -> true, counter -> true);
  }

  private Schema(
      String p4Info,
      ByteString deviceConfig,
      long cookie,
      Predicate<String> hasTable,
      Predicate<String> hasCounter) {
    this.hasCounter = hasCounter;
    this.deviceConfig = deviceConfig;
    this.cookie = cookie;
    P4Info.Builder builder = P4Info.newBuilder();
    try {
      // Newer compilers write fields that P4Runtime 1.3 does not have, and Weir does not need.
      PARSER_LOG.setLevel(java.util.logging.Level.SEVERE);
      TextFormat.Parser.newBuilder().setAllowUnknownFields(true).build().merge(p4Info, builder);
    } catch (TextFormat.ParseException e) {
      throw new IllegalArgumentException("not a P4Info in text format: " + e.getMessage(), e);
    }
    info = builder.build();
    tables = new Catalog<>("table", info.getTablesList(), P4InfoOuterClass.Table::getPreamble);
    actions = new Catalog<>("action", info.getActionsList(), P4InfoOuterClass.Action::getPreamble);
    counters =
        new Catalog<>("counter", info.getCountersList(), P4InfoOuterClass.Counter::getPreamble);
    registers =
        new Catalog<>("register", info.getRegistersList(), P4InfoOuterClass.Register::getPreamble);
    ownTables =
        info.getTablesList().stream()
            .map(P4InfoOuterClass.Table::getPreamble)
            .filter(table -> Program.owns(table.getName()) && hasTable.test(table.getName()))
            .map(Preamble::getId)
            .toList();
  }

  /**
   * Throws IllegalArgumentException unless this program has the same queue management tables as
   * Weir's. The router and the congestion point may be left out.
   */
  public void requireTablesOf(Schema weir) {
    checkArgument(
        tables.byName().containsKey("weir_ports"),
        "this program does not include Weir; see docs/own-pipeline.md");
    checkArgument(
        info.getControllerPacketMetadataCount() == 0,
        "it has a @controller_header, and Weir's messages have none; see docs/own-pipeline.md");
    for (String name : weir.tables.byName().keySet()) {
      boolean optional = name.matches("weir_(route_.*|notification|identity|trunks)");
      checkArgument(
          tables.byName().containsKey(name) ? outline(name).equals(weir.outline(name)) : optional,
          "its table %s is missing, or is not this release's; compile the program with this release's p4src",
          name);
    }
  }

  /** A table's keys and actions, without the ids, which differ from program to program. */
  private List<Object> outline(String name) {
    P4InfoOuterClass.Table table = tables.get(name);
    List<Object> outline = new ArrayList<>(table.getMatchFieldsList());
    table
        .getActionRefsList()
        .forEach(
            ref ->
                outline.add(
                    Map.entry(
                        actions.get(ref.getId()).getPreamble().getName(),
                        actions.get(ref.getId()).getParamsList())));
    return outline;
  }

  /** Whether a switch with this configuration runs the program, though someone else pushed it. */
  boolean describes(ForwardingPipelineConfig config) {
    Function<P4Info, Set<Integer>> ids =
        p4 ->
            p4.getTablesList().stream().map(table -> table.getPreamble().getId()).collect(toSet());
    return ids.apply(config.getP4Info()).equals(ids.apply(info))
        && CharMatcher.whitespace()
            .removeFrom(config.getP4DeviceConfig().toStringUtf8())
            .equals(CharMatcher.whitespace().removeFrom(deviceConfig.toStringUtf8()));
  }

  long cookie() {
    return cookie;
  }

  ForwardingPipelineConfig config() {
    return ForwardingPipelineConfig.newBuilder()
        .setP4Info(info)
        .setP4DeviceConfig(deviceConfig)
        .setCookie(ForwardingPipelineConfig.Cookie.newBuilder().setCookie(cookie))
        .build();
  }

  /** The ids of the tables that the controller owns. */
  List<Integer> ownTables() {
    return ownTables;
  }

  /** What a read asks for, for messages. */
  String nameOf(Entity query) {
    return switch (query.getEntityCase()) {
      case TABLE_ENTRY -> tables.get(query.getTableEntry().getTableId()).getPreamble().getName();
      case COUNTER_ENTRY ->
          counters.get(query.getCounterEntry().getCounterId()).getPreamble().getName();
      case REGISTER_ENTRY ->
          registers.get(query.getRegisterEntry().getRegisterId()).getPreamble().getName();
      default -> "the clone sessions";
    };
  }

  int registerId(String name) {
    return registers.get(name).getPreamble().getId();
  }

  boolean hasCounter(String name) {
    return counters.byName().containsKey(name) && hasCounter.test(name);
  }

  /** The query for one cell of a counter. A fabric needs hundreds of thousands of these. */
  Entity counterCell(String name, int index) {
    int id = counters.get(name).getPreamble().getId();
    return counterCells.computeIfAbsent(
        (long) id << Integer.SIZE | index,
        any -> {
          CounterEntry.Builder cell = CounterEntry.newBuilder().setCounterId(id);
          cell.getIndexBuilder().setIndex(index);
          return Entity.newBuilder().setCounterEntry(cell).build();
        });
  }

  /** Throws IllegalArgumentException if a name, a match kind or a width is not the program's. */
  public TableEntry encode(Entry entry) {
    P4InfoOuterClass.Table table = tables.get(entry.key().table());
    TableEntry.Builder out = TableEntry.newBuilder().setTableId(table.getPreamble().getId());
    int wildcards = 0;
    for (MatchField field : table.getMatchFieldsList()) {
      Entry.Match match = entry.key().fields().get(field.getName());
      if (match instanceof Entry.Match.Exact exact
          && field.getMatchType() == MatchField.MatchType.EXACT) {
        out.addMatchBuilder()
            .setFieldId(field.getId())
            .getExactBuilder()
            .setValue(bytes(exact.value(), field.getBitwidth(), entry));
      } else if (match instanceof Entry.Match.Prefix prefix
          && field.getMatchType() == MatchField.MatchType.LPM) {
        // P4Runtime requires a prefix of length 0 to be left out.
        if (prefix.length() == 0) {
          wildcards++;
          continue;
        }
        out.addMatchBuilder()
            .setFieldId(field.getId())
            .getLpmBuilder()
            .setValue(bytes(prefix.value(), field.getBitwidth(), entry))
            .setPrefixLen(prefix.length());
      }
    }
    checkArgument(
        out.getMatchCount() + wildcards == entry.key().fields().size()
            && entry.key().fields().size() == table.getMatchFieldsCount(),
        "%s does not fit the table's key",
        entry);
    P4InfoOuterClass.Action action = actions.get(entry.action());
    checkArgument(
        withId(
                    table.getActionRefsList(),
                    ActionRef::getId,
                    action.getPreamble().getId(),
                    ActionRef.getDefaultInstance())
                .getId()
            != 0,
        "the table %s has no action %s",
        entry.key().table(),
        entry.action());
    P4RuntimeOuterClass.Action.Builder call = out.getActionBuilder().getActionBuilder();
    call.setActionId(action.getPreamble().getId());
    for (P4InfoOuterClass.Action.Param parameter : action.getParamsList()) {
      BigInteger value = entry.parameters().get(parameter.getName());
      if (value == null) {
        throw wrongParameters(entry, action);
      }
      call.addParamsBuilder()
          .setParamId(parameter.getId())
          .setValue(bytes(value, parameter.getBitwidth(), entry));
    }
    if (call.getParamsCount() != entry.parameters().size()) {
      throw wrongParameters(entry, action);
    }
    return out.build();
  }

  private static IllegalArgumentException wrongParameters(
      Entry entry, P4InfoOuterClass.Action action) {
    return new IllegalArgumentException(
        entry
            + " needs the parameters "
            + Lists.transform(action.getParamsList(), P4InfoOuterClass.Action.Param::getName));
  }

  /**
   * Reads an entry of one of the controller's own tables, which are all exact or longest-prefix.
   */
  Entry decode(TableEntry entry) {
    P4InfoOuterClass.Table table = tables.get(entry.getTableId());
    Entry.Builder decoded = Entry.in(table.getPreamble().getName());
    for (MatchField field : table.getMatchFieldsList()) {
      FieldMatch match =
          withId(
              entry.getMatchList(),
              FieldMatch::getFieldId,
              field.getId(),
              FieldMatch.getDefaultInstance());
      decoded.match(
          field.getName(),
          field.getMatchType() == MatchField.MatchType.LPM
              ? new Entry.Match.Prefix(
                  number(match.getLpm().getValue()), match.getLpm().getPrefixLen())
              : new Entry.Match.Exact(number(match.getExact().getValue())));
    }
    P4RuntimeOuterClass.Action call = entry.getAction().getAction();
    P4InfoOuterClass.Action action = actions.get(call.getActionId());
    for (P4InfoOuterClass.Action.Param parameter : action.getParamsList()) {
      P4RuntimeOuterClass.Action.Param given =
          withId(
              call.getParamsList(),
              P4RuntimeOuterClass.Action.Param::getParamId,
              parameter.getId(),
              P4RuntimeOuterClass.Action.Param.getDefaultInstance());
      decoded.with(parameter.getName(), number(given.getValue()));
    }
    return decoded.run(action.getPreamble().getName());
  }

  private static <T> T withId(
      List<T> items, java.util.function.ToIntFunction<T> idOf, int id, T otherwise) {
    for (int i = 0; i < items.size(); i++) {
      if (idOf.applyAsInt(items.get(i)) == id) {
        return items.get(i);
      }
    }
    return otherwise;
  }

  @Internal
  public static BigInteger number(ByteString bytes) {
    return new BigInteger(1, bytes.toByteArray());
  }

  private static ByteString bytes(BigInteger value, int width, Entry entry) {
    checkArgument(
        value.signum() >= 0 && value.bitLength() <= width,
        "%s: %s does not fit %s bits",
        entry,
        value,
        width);
    return shortest(value);
  }

  /** The shortest byte string for a value, which every server must accept. */
  static ByteString shortest(BigInteger value) {
    byte[] signed = value.toByteArray();
    int length = Math.max(1, (value.bitLength() + 7) / 8);
    return ByteString.copyFrom(signed, signed.length - length, length);
  }
}
