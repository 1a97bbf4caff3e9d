package dev.weir.pipeline;

import static java.util.stream.Collectors.groupingBy;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** One write that brings a switch nearer to its plan. */
public record Change(Kind kind, Entry entry) {
  /** The tables whose entries lead packets to those of the others. */
  private static final ImmutableSet<String> REFERRING_TABLES =
      ImmutableSet.of("weir_ports", "weir_route_ipv4", "weir_route_ipv6");

  /** What is done to the entry. */
  public enum Kind {
    INSERT,
    MODIFY,
    DELETE
  }

  /**
   * The fewest writes that turn one set of entries into another. A switch applies a batch in any
   * order, so they come in steps: no entry is ever referred to before it is added, or after it is
   * deleted.
   */
  public static List<List<Change>> between(Collection<Entry> present, Collection<Entry> wanted) {
    List<Entry> old = List.copyOf(present);
    List<Entry> fresh = List.copyOf(wanted);
    List<Change> changes = new ArrayList<>();
    // Two plans mostly list the same keys in the same order, and those need no look-up.
    int paired = 0;
    for (;
        paired < Math.min(old.size(), fresh.size())
            && old.get(paired).key().equals(fresh.get(paired).key());
        paired++) {
      if (!old.get(paired).doesAs(fresh.get(paired))) {
        changes.add(new Change(Kind.MODIFY, fresh.get(paired)));
      }
    }
    Map<Entry.Key, Entry> left = Maps.newLinkedHashMapWithExpectedSize(old.size() - paired);
    old.subList(paired, old.size()).forEach(entry -> left.put(entry.key(), entry));
    for (Entry entry : fresh.subList(paired, fresh.size())) {
      Entry was = left.isEmpty() ? null : left.remove(entry.key());
      if (was == null || !was.doesAs(entry)) {
        changes.add(new Change(was == null ? Kind.INSERT : Kind.MODIFY, entry));
      }
    }
    left.values().forEach(entry -> changes.add(new Change(Kind.DELETE, entry)));
    return List.copyOf(
        changes.stream()
            .collect(groupingBy(Change::step, TreeMap::new, Collectors.toList()))
            .values());
  }

  private int step() {
    return REFERRING_TABLES.contains(entry.key().table()) ? 1 : kind == Kind.DELETE ? 2 : 0;
  }

  @Override
  public String toString() {
    return Words.of(kind) + " " + (kind == Kind.DELETE ? entry.key() : entry);
  }
}
