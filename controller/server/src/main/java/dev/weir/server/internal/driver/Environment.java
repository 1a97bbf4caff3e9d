package dev.weir.server.internal.driver;

import dev.weir.policy.Switch;
import dev.weir.server.internal.time.Scheduler;
import dev.weir.server.internal.time.ThreadScheduler;
import io.grpc.ManagedChannel;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a controller is given by the world that it runs in.
 *
 * @param channels a new channel to a switch in this process; empty for one that has an address
 */
public record Environment(
    Scheduler scheduler, Function<Switch, Optional<ManagedChannel>> channels) {
  /** The wall clock, threads and sockets. */
  public static final Environment REAL =
      new Environment(new ThreadScheduler(), device -> Optional.empty());
}
