package dev.weir.server.internal.etcd;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.server.internal.json.Json;
import dev.weir.server.internal.store.Revision;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.GetOption;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The revisions' records in etcd. The key {@code head} has the newest one's number, and a revision
 * counts only once that has reached it. The latest are remembered, to be read while etcd is away.
 */
public final class EtcdRevisions {
  static final int KEPT = 1000;
  private static final String KEYS = "revisions/";

  final EtcdDocuments documents;
  private final Etcd etcd;

  @GuardedBy("this")
  private final NavigableMap<Long, Revision.Summary> remembered = new TreeMap<>();

  /** The numbers that have been asked for, whether or not they were there. */
  @GuardedBy("this")
  private final RangeSet<Long> known = TreeRangeSet.create();

  EtcdRevisions(Etcd etcd) {
    this.etcd = etcd;
    documents = new EtcdDocuments(etcd);
  }

  public static String key(long number) {
    return String.format(Locale.ROOT, KEYS + "%019d", number);
  }

  /** The newest first. The caller knows that the head has reached {@code before - 1}. */
  List<Revision.Summary> below(long before, int limit) {
    List<Revision.Summary> found = new ArrayList<>();
    long end = before;
    while (end > 1 && found.size() < limit) {
      long first = Math.max(1, end - (limit - found.size()));
      List<Revision.Summary> page = between(first, end);
      found.addAll(Lists.reverse(page));
      end = page.isEmpty() ? numberBelow(first) + 1 : first;
    }
    return found;
  }

  /** The oldest first. */
  List<Revision.Summary> between(long first, long before) {
    long unknown;
    NavigableMap<Long, Revision.Summary> found;
    synchronized (this) {
      Range<Long> run = known.rangeContaining(first);
      unknown = run == null ? first : Math.min(before, run.upperEndpoint());
      found = new TreeMap<>(remembered.subMap(first, unknown));
    }
    if (unknown < before) {
      forEach(unknown, before, summary -> found.put(summary.number(), summary));
      remember(Range.closedOpen(first, before), found.values());
    }
    return List.copyOf(found.values());
  }

  /** Reads etcd itself, and remembers nothing. */
  void forEach(long first, long before, Consumer<Revision.Summary> visitor) {
    etcd.forEach(key(first), key(before), false, pair -> visitor.accept(parse(pair)));
  }

  Revision.Summary parse(KeyValue pair) {
    try {
      Revision.Summary summary = Revision.Summary.of(Json.parse(Etcd.text(pair)));
      if (etcd.name(pair).equals(key(summary.number()))) {
        return summary;
      }
    } catch (java.time.DateTimeException | UncheckedIOException e) {
      throw etcd.damaged(etcd.name(pair), e);
    }
    throw etcd.damaged(etcd.name(pair), null);
  }

  /** The number of a record, by its key. */
  long number(KeyValue pair) {
    return Long.parseLong(etcd.name(pair).substring(KEYS.length()));
  }

  /** The option that reads the oldest record's key, for a range that begins at {@code key(1)}. */
  GetOption oldest() {
    return GetOption.builder()
        .withRange(etcd.key(key(Long.MAX_VALUE)))
        .withKeysOnly(true)
        .withLimit(1)
        .build();
  }

  long countBelow(long number) {
    GetOption count =
        GetOption.builder().withRange(etcd.key(key(number))).withCountOnly(true).build();
    return etcd.await(etcd.client().getKVClient().get(etcd.key(key(0)), count)).getCount();
  }

  /**
   * Writes records if the conditions hold, and says whether it did. Their documents are written
   * first, and the write also fails if a prune has removed one of those meanwhile.
   */
  boolean write(List<Cmp> conditions, List<Revision> revisions, Op... more) {
    List<Cmp> all = new ArrayList<>(conditions);
    List<Op> writes = new ArrayList<>(List.of(more));
    for (Revision revision : revisions) {
      for (Revision.Document document : List.of(revision.policy(), revision.topology())) {
        documents.put(document);
        all.add(etcd.present(EtcdDocuments.key(document.hash())));
      }
      writes.add(etcd.put(key(revision.number()), revision.summary().toJson().toString()));
    }
    return etcd.when(all, writes);
  }

  synchronized void remember(Range<Long> numbers, Collection<Revision.Summary> found) {
    found.forEach(summary -> remembered.put(summary.number(), summary));
    known.add(numbers);
    while (remembered.size() > KEPT) {
      known.remove(Range.lessThan(requireNonNull(remembered.pollFirstEntry()).getKey() + 1));
    }
  }

  /** Forgets the revisions below this number, which have been pruned. */
  synchronized void forgetBelow(long oldest) {
    remembered.headMap(oldest).clear();
    known.add(Range.closedOpen(0L, oldest));
  }

  synchronized void forgetAll() {
    remembered.clear();
    known.clear();
  }

  synchronized NavigableMap<Long, Revision.Summary> remembered() {
    return new TreeMap<>(remembered);
  }

  /** The highest number under this one that may have a record; 0 if none has. */
  private long numberBelow(long number) {
    synchronized (this) {
      Range<Long> run = known.rangeContaining(number - 1);
      if (run != null) {
        Long next = remembered.lowerKey(number);
        return Math.max(next == null ? 0 : next, run.lowerEndpoint() - 1);
      }
    }
    GetOption last =
        GetOption.builder()
            .withRange(etcd.key(key(number)))
            .withKeysOnly(true)
            .withSortField(GetOption.SortTarget.KEY)
            .withSortOrder(GetOption.SortOrder.DESCEND)
            .withLimit(1)
            .build();
    long next = etcd.range(key(0), last).stream().mapToLong(this::number).findFirst().orElse(0);
    remember(Range.closedOpen(next + 1, number), List.of());
    return next;
  }
}
