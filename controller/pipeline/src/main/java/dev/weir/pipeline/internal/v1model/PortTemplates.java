package dev.weir.pipeline.internal.v1model;

import dev.weir.pipeline.Entry;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.internal.entries.Named;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Works out the entries once for ports that differ only in their numbers, as most ports do. */
final class PortTemplates {
  private PortTemplates() {}

  /** {@code entriesOf} must put the port's number in each key's field "port", and nowhere else. */
  static List<Entry> expand(List<ManagedPort> ports, Function<ManagedPort, List<Entry>> entriesOf) {
    Map<ManagedPort, List<Entry>> templates = new HashMap<>();
    List<Entry> entries = new ArrayList<>();
    for (ManagedPort port : ports) {
      Entry.Match number = new Entry.Match.Exact(BigInteger.valueOf(port.number()));
      for (Entry entry : templates.computeIfAbsent(unnumbered(port), entriesOf)) {
        Entry.Key key =
            new Entry.Key(
                entry.key().table(), Named.copyOf(entry.key().fields()).with("port", number));
        entries.add(new Entry(key, entry.action(), entry.parameters()));
      }
    }
    return entries;
  }

  private static ManagedPort unnumbered(ManagedPort port) {
    return new ManagedPort(
        0,
        port.rate(),
        port.profileName(),
        port.profile(),
        port.depthSource(),
        port.standardThreshold(),
        port.upperThreshold(),
        port.mtu());
  }
}
