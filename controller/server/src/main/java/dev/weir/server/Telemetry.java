package dev.weir.server;

import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.Program;
import dev.weir.policy.Internal;
import dev.weir.policy.Profile;
import dev.weir.policy.Switch;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SwitchException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Reads one switch's counters and registers. */
public final class Telemetry {
  private final Supplier<Optional<SwitchDriver>> driver;
  private final int shimBytes;

  @Internal
  public Telemetry(Switch device, Supplier<Optional<SwitchDriver>> driver) {
    // A packet is counted as it comes back from the loop, with its shim.
    this.shimBytes = device.scheduling().usesLoop() ? Program.SHIM_BYTES : 0;
    this.driver = driver;
  }

  /** The counters of all eight queues of each port. */
  public Map<Integer, List<QueueCounters>> counters(Collection<Integer> ports)
      throws SwitchException {
    SwitchDriver client = primary();
    Map<Integer, Integer> owners = new LinkedHashMap<>();
    for (int port : ports) {
      for (int queue = 0; queue < Profile.MAX_QUEUES; queue++) {
        owners.put(Program.queueIndex(client.devicePort(port), queue), port);
      }
    }
    Set<Integer> indices = owners.keySet();
    // Throughput is timed at the middle of the three reads, so the sent bytes are read second.
    Map<Integer, P4RuntimeClient.Count> dropped = client.counts("weir_dropped", indices);
    Map<Integer, P4RuntimeClient.Count> sent = client.counts("weir_transmitted", indices);
    Map<Integer, P4RuntimeClient.Count> marked = client.counts("weir_marked", indices);
    P4RuntimeClient.Count none = new P4RuntimeClient.Count(0, 0);
    Map<Integer, List<QueueCounters>> byPort = new TreeMap<>();
    for (int index : indices) {
      byPort
          .computeIfAbsent(owners.get(index), port -> new ArrayList<>())
          .add(
              new QueueCounters(
                  sent.getOrDefault(index, none).packets(),
                  sent.getOrDefault(index, none).bytes()
                      - shimBytes * sent.getOrDefault(index, none).packets(),
                  dropped.getOrDefault(index, none).packets(),
                  dropped.getOrDefault(index, none).bytes(),
                  marked.getOrDefault(index, none).packets()));
    }
    return byPort;
  }

  /** How many frames from these ports have reached the v1model program. */
  public long received(Collection<Integer> ports) throws SwitchException {
    return primary().counts("weir_received", ports).values().stream()
        .mapToLong(P4RuntimeClient.Count::packets)
        .sum();
  }

  /** A port's registers. */
  public PortReading reading(int port) throws SwitchException {
    return primary().reading(port);
  }

  private SwitchDriver primary() throws SwitchException {
    SwitchDriver open = driver.get().orElseThrow(SwitchDriver::notPrimary);
    open.requirePrimary();
    return open;
  }
}
