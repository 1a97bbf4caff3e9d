package dev.weir.pipeline.internal.entries;

import dev.weir.pipeline.Entry;
import java.util.Collection;
import java.util.List;

/** The entries of {@code trunks.p4}: the ports by which a congestion notification may come in. */
public final class TrunkEntries {
  public static final String TABLE = "weir_trunks";

  private TrunkEntries() {}

  /** The ports are numbered as the pipeline has them. */
  public static List<Entry> of(Collection<Integer> ports) {
    return ports.stream()
        .map(port -> Entry.in(TABLE).match("port", port).run("weir_trust"))
        .toList();
  }
}
