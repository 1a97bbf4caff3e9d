package dev.weir.softswitch.internal.p4runtime;

import com.google.common.collect.ContiguousSet;
import dev.weir.softswitch.internal.state.Externs;
import dev.weir.softswitch.internal.state.Meter;
import dev.weir.softswitch.internal.state.Meters;
import dev.weir.softswitch.internal.state.Register;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.config.v1.P4InfoOuterClass.Preamble;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.CounterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.MeterEntry;
import p4.v1.P4RuntimeOuterClass.RegisterEntry;

/**
 * Counters, meters and registers, as P4Runtime writes and reads them. An entry without an index
 * means all.
 */
final class CellViews {
  private final Map<Integer, Map.Entry<Integer, long[]>> counters = new LinkedHashMap<>();
  private final Map<Integer, Map.Entry<Integer, Register>> registers = new LinkedHashMap<>();

  private final Map<Integer, Map.Entry<Integer, Meters>> meters = new LinkedHashMap<>();

  CellViews(P4Info info, Externs externs) {
    for (P4InfoOuterClass.Meter meter : info.getMetersList()) {
      Preamble name = meter.getPreamble();
      meters.put(name.getId(), Map.entry(name.getId(), externs.indirectMeters(name.getName())));
    }
    for (P4InfoOuterClass.Counter counter : info.getCountersList()) {
      Preamble name = counter.getPreamble();
      counters.put(name.getId(), Map.entry(name.getId(), externs.counter(name.getName())));
    }
    for (P4InfoOuterClass.Register register : info.getRegistersList()) {
      Preamble name = register.getPreamble();
      registers.put(name.getId(), Map.entry(name.getId(), externs.register(name.getName())));
    }
  }

  void write(CounterEntry entry) {
    long[] cells = Rpc.find(counters, entry.getCounterId(), "counter").getValue();
    Set<Integer> chosen = indices(entry.hasIndex(), entry.getIndex(), cells.length / 2);
    if (!entry.hasData()) {
      return;
    }
    for (int i : chosen) {
      cells[2 * i] = entry.getData().getPacketCount();
      cells[2 * i + 1] = entry.getData().getByteCount();
    }
  }

  void read(CounterEntry query, Consumer<Entity> found) {
    for (var counter : Rpc.select(counters, query.getCounterId(), true, "counter")) {
      long[] cells = counter.getValue();
      for (int i : indices(query.hasIndex(), query.getIndex(), cells.length / 2)) {
        CounterEntry.Builder entry = CounterEntry.newBuilder().setCounterId(counter.getKey());
        entry.getIndexBuilder().setIndex(i);
        entry.getDataBuilder().setPacketCount(cells[2 * i]).setByteCount(cells[2 * i + 1]);
        found.accept(Entity.newBuilder().setCounterEntry(entry).build());
      }
    }
  }

  void write(RegisterEntry entry) {
    Register register = Rpc.find(registers, entry.getRegisterId(), "register").getValue();
    BigInteger value = Rpc.number(entry.getData().getBitstring(), register.width, "the data");
    for (int i : indices(entry.hasIndex(), entry.getIndex(), register.size())) {
      register.set(i, value);
    }
  }

  void read(RegisterEntry query, Consumer<Entity> found) {
    for (var register : Rpc.select(registers, query.getRegisterId(), true, "register")) {
      Register cells = register.getValue();
      for (int i : indices(query.hasIndex(), query.getIndex(), cells.size())) {
        RegisterEntry.Builder entry = RegisterEntry.newBuilder().setRegisterId(register.getKey());
        entry.getIndexBuilder().setIndex(i);
        entry.getDataBuilder().setBitstring(Rpc.bytes(cells.get(i)));
        found.accept(Entity.newBuilder().setRegisterEntry(entry).build());
      }
    }
  }

  void write(MeterEntry entry) {
    Meters array = Rpc.find(meters, entry.getMeterId(), "meter").getValue();
    for (int i : indices(entry.hasIndex(), entry.getIndex(), array.cells.length)) {
      array.cells[i] = MeterCodec.decode(entry.hasConfig(), entry.getConfig());
    }
  }

  void read(MeterEntry query, Consumer<Entity> found) {
    for (var array : Rpc.select(meters, query.getMeterId(), true, "meter")) {
      @Nullable Meter[] cells = array.getValue().cells;
      for (int i : indices(query.hasIndex(), query.getIndex(), cells.length)) {
        MeterEntry.Builder entry = MeterEntry.newBuilder().setMeterId(array.getKey());
        entry.getIndexBuilder().setIndex(i);
        MeterCodec.encode(cells[i]).ifPresent(entry::setConfig);
        found.accept(Entity.newBuilder().setMeterEntry(entry).build());
      }
    }
  }

  private static Set<Integer> indices(boolean given, P4RuntimeOuterClass.Index index, int size) {
    long one = index.getIndex();
    Rpc.require(one >= 0, Status.INVALID_ARGUMENT, "the index is negative");
    if (given && one >= size) {
      throw Rpc.error(Status.OUT_OF_RANGE, "the array has " + size + " cells");
    }
    return given ? Set.of((int) one) : ContiguousSet.closedOpen(0, size);
  }
}
