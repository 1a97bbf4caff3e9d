package dev.weir.pipeline;

import dev.weir.policy.BitRate;
import dev.weir.policy.Mtu;
import dev.weir.policy.Profile;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** One port of a switch, and the profile on it if there is one. */
public record PortPlan(int number, BitRate rate, Optional<ManagedPort> managed, Mtu mtu) {
  private static final long UNMANAGED_BUFFER = 1_000_000;

  /**
   * The scheduler's own limit is this many buffers, so that it never drops what P4 has admitted,
   * even where P4 only estimates the depth.
   */
  static final int LIMIT_IN_BUFFERS = 4;

  /** A port with its profile's MTU, or without one the default. */
  public PortPlan(int number, BitRate rate, Optional<ManagedPort> managed) {
    this(number, rate, managed, managed.map(ManagedPort::mtu).orElse(Mtu.DEFAULT));
  }

  PortSchedule schedule() {
    if (managed.isEmpty()) {
      PortSchedule.Lane only = new PortSchedule.Lane(mtu.frameBytes(), false, UNMANAGED_BUFFER);
      return new PortSchedule(number, rate, Profile.Scheduler.DWRR, List.of(only), mtu);
    }
    Profile profile = managed.get().profile();
    long limit = Math.max(UNMANAGED_BUFFER, LIMIT_IN_BUFFERS * profile.buffer().count());
    List<PortSchedule.Lane> lanes =
        IntStream.range(0, profile.queues().size())
            .mapToObj(
                i ->
                    new PortSchedule.Lane(
                        profile.quantumOf(i), profile.queues().get(i).strict(), limit))
            .toList();
    return new PortSchedule(number, rate, profile.scheduler(), lanes, mtu);
  }
}
