package dev.weir.softswitch.internal.p4runtime;

import com.google.common.math.LongMath;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.internal.state.Digest;
import dev.weir.softswitch.internal.state.Externs;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.DigestEntry;
import p4.v1.P4RuntimeOuterClass.DigestList;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.Update;

/**
 * One digest, as P4Runtime has it: messages are gathered into lists, and one that has been sent is
 * not sent again until its list is acknowledged or has timed out.
 */
final class DigestView {
  /** Keeps a list below the 4 MB that gRPC's clients accept by default. */
  private static final int MAX_IN_A_LIST = 4096;

  /** Past this, the oldest lists count as acknowledged. */
  private static final int MAX_UNACKNOWLEDGED = 1 << 16;

  private record Sent(long atNanos, List<List<BigInteger>> messages) {}

  private final int id;
  private final List<Digest> sources;
  private final DigestCodec codec;
  private final EventLoop loop;
  private final EventLoop.Timer timer;
  private final Consumer<DigestList> controller;
  private final Set<List<BigInteger>> waiting = new LinkedHashSet<>();
  private final Set<List<BigInteger>> unacknowledged = new HashSet<>();
  private final NavigableMap<Long, Sent> lists = new TreeMap<>();
  private Optional<DigestEntry.Config> config = Optional.empty();
  private long lastListId;

  DigestView(
      P4InfoOuterClass.Digest info,
      P4Info program,
      Externs externs,
      EventLoop loop,
      Consumer<DigestList> controller) {
    this.loop = loop;
    this.controller = controller;
    id = info.getPreamble().getId();
    sources = sources(info, program, externs.digests());
    codec = new DigestCodec(info.getTypeSpec(), program.getTypeInfo());
    timer = loop.timer(this::send);
  }

  void write(Update.Type type, DigestEntry entry) {
    Rpc.requirePresence(type, config.isPresent());
    if (type == Update.Type.DELETE) {
      disable();
      return;
    }
    DigestEntry.Config given = entry.getConfig();
    Rpc.require(
        given.getMaxTimeoutNs() >= 0 && given.getMaxListSize() >= 0 && given.getAckTimeoutNs() >= 0,
        Status.INVALID_ARGUMENT,
        "a digest's timeouts and list size cannot be negative");
    Rpc.require(
        !sources.isEmpty(),
        Status.UNIMPLEMENTED,
        "the program has no call of this digest; give its data a struct type");
    Rpc.require(
        sources.stream().allMatch(source -> codec.takes(source.size())),
        Status.UNIMPLEMENTED,
        "the embedded switch cannot send a digest of this type; list the fields of a header in a struct");
    send();
    config = Optional.of(given);
    sources.forEach(source -> source.sendTo(message -> offer(message, given)));
  }

  void read(Consumer<Entity> found) {
    config.ifPresent(
        set ->
            found.accept(
                Entity.newBuilder()
                    .setDigestEntry(DigestEntry.newBuilder().setDigestId(id).setConfig(set))
                    .build()));
  }

  void acknowledge(long listId) {
    Sent sent = lists.remove(listId);
    if (sent != null) {
      sent.messages().forEach(unacknowledged::remove);
    }
  }

  void disable() {
    config = Optional.empty();
    sources.forEach(source -> source.sendTo(null));
    timer.cancel();
    waiting.clear();
    unacknowledged.clear();
    lists.clear();
  }

  /**
   * Only a struct has the same name in the P4Info and in the JSON. Digests of other types are
   * paired by their order, if there are as many in each.
   */
  private static List<Digest> sources(
      P4InfoOuterClass.Digest info, P4Info program, List<Digest> all) {
    if (info.getTypeSpec().hasStruct()) {
      return all.stream().filter(call -> call.name.equals(info.getPreamble().getName())).toList();
    }
    Set<String> structs = program.getTypeInfo().getStructsMap().keySet();
    List<Digest> calls = all.stream().filter(call -> !structs.contains(call.name)).toList();
    List<P4InfoOuterClass.Digest> declared =
        program.getDigestsList().stream()
            .filter(digest -> !digest.getTypeSpec().hasStruct())
            .toList();
    return calls.size() == declared.size() ? List.of(calls.get(declared.indexOf(info))) : List.of();
  }

  private void offer(List<BigInteger> message, DigestEntry.Config limits) {
    while (!lists.isEmpty()
        && (unacknowledged.size() > MAX_UNACKNOWLEDGED
            || loop.nowNanos() - lists.firstEntry().getValue().atNanos()
                >= limits.getAckTimeoutNs())) {
      acknowledge(lists.firstKey());
    }
    if (unacknowledged.contains(message) || !waiting.add(message)) {
      return;
    }
    if (limits.getMaxTimeoutNs() == 0
        || waiting.size() == limits.getMaxListSize()
        || waiting.size() == MAX_IN_A_LIST) {
      send();
    } else if (!timer.isSet()) {
      timer.fireAt(LongMath.saturatedAdd(loop.nowNanos(), limits.getMaxTimeoutNs()));
    }
  }

  private void send() {
    timer.cancel();
    if (waiting.isEmpty()) {
      return;
    }
    DigestList.Builder list =
        DigestList.newBuilder()
            .setDigestId(id)
            .setListId(++lastListId)
            .setTimestamp(loop.nowNanos());
    waiting.forEach(message -> list.addData(codec.encode(message)));
    lists.put(lastListId, new Sent(loop.nowNanos(), List.copyOf(waiting)));
    unacknowledged.addAll(waiting);
    waiting.clear();
    controller.accept(list.build());
  }
}
