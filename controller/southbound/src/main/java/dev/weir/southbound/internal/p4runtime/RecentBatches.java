package dev.weir.southbound.internal.p4runtime;

import com.google.common.base.Suppliers;
import com.google.common.collect.EvictingQueue;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.pipeline.Change;
import dev.weir.pipeline.Entry;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Supplier;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;

/** Encodes a batch of changes once for all the switches that get it, as those of a fabric do. */
public final class RecentBatches {
  private static final int KEPT = 8;

  private record Batch(List<Change> changes, Supplier<List<Update>> updates) {}

  private final Function<Entry, TableEntry> encoder;

  @GuardedBy("this")
  private final Queue<Batch> recent = EvictingQueue.create(KEPT);

  public RecentBatches(Function<Entry, TableEntry> encoder) {
    this.encoder = encoder;
  }

  public List<Update> encode(List<Change> changes) {
    return batch(List.copyOf(changes)).updates().get();
  }

  private synchronized Batch batch(List<Change> changes) {
    for (Batch batch : recent) {
      if (batch.changes().equals(changes)) {
        return batch;
      }
    }
    Batch batch =
        new Batch(changes, Suppliers.memoize(() -> changes.stream().map(this::update).toList()));
    recent.add(batch);
    return batch;
  }

  private Update update(Change change) {
    return Update.newBuilder()
        .setType(Update.Type.valueOf(change.kind().name()))
        .setEntity(Entity.newBuilder().setTableEntry(encoder.apply(change.entry())))
        .build();
  }
}
