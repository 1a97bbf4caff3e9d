package dev.weir.pipeline;

import static java.util.stream.Collectors.joining;

import dev.weir.policy.BitRate;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import dev.weir.policy.Words;
import java.util.List;

/** The settings of a port that P4Runtime cannot carry. A lane's position is its queue's id. */
public record PortSchedule(
    int port, BitRate rate, Profile.Scheduler scheduler, List<Lane> lanes, Mtu mtu) {
  /** One queue, as the scheduler sees it. */
  public record Lane(long quantumBytes, boolean strict, long limitBytes) {}

  public PortSchedule {
    lanes = List.copyOf(lanes);
  }

  /** A port with the default MTU. */
  public PortSchedule(int port, BitRate rate, Profile.Scheduler scheduler, List<Lane> lanes) {
    this(port, rate, scheduler, lanes, Mtu.DEFAULT);
  }

  @Override
  public String toString() {
    String turns =
        lanes.stream()
            .map(lane -> lane.strict() ? "strict" : lane.quantumBytes() + "B")
            .collect(joining(", "));
    return "port " + port + " at " + rate + ", " + Words.of(scheduler) + ": " + turns;
  }
}
