package dev.weir.pipeline.internal.v1model;

import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.policy.internal.marking.MarkedQueue;
import dev.weir.policy.internal.marking.MarkingActions;
import dev.weir.policy.internal.marking.MarkingScheme;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The entries that put each queue's marking scheme on it, at enqueue and at dequeue. */
final class MarkingEntries {
  private MarkingEntries() {}

  /** The entries for every queue of a switch's ports. */
  static List<Entry> of(List<ManagedPort> ports) {
    List<String> pools =
        ports.stream().flatMap(port -> port.pool().stream()).distinct().sorted().toList();
    return PortTemplates.expand(ports, port -> of(port, port.pool().map(pools::indexOf).orElse(0)));
  }

  private static List<Entry> of(ManagedPort port, int pool) {
    List<Entry> entries = new ArrayList<>();
    for (int id = 0; id < port.profile().queues().size(); id++) {
      MarkedQueue queue = port.marked(id);
      Function<String, Entry.Builder> in =
          table -> Entry.in(table).match("port", port.number()).match("queue", queue.id());
      Optional<MarkingActions> actions =
          MarkingScheme.of(port.profile(), id).map(scheme -> scheme.actions(queue, pool));
      actions
          .flatMap(MarkingActions::atEnqueue)
          .ifPresent(action -> entries.add(in.apply("weir_marking").run(action)));
      actions
          .flatMap(MarkingActions::atDequeue)
          .ifPresent(action -> entries.add(in.apply("weir_remarking").run(action)));
    }
    return entries;
  }
}
