package dev.weir.simulator;

import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.southbound.SwitchException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Switches, hosts and traffic that an experiment runs on: simulated, or real. */
public interface Network extends AutoCloseable {
  /**
   * What one traffic entry has done so far.
   *
   * @param completionNanos of the transfers of a set size that have ended since the last sample
   * @param completions of the flows that have begun since then, filled in as they end; and the
   *     timeouts since then
   * @param offeredBytes the payload of the transfers that have begun
   * @param activeUntil when it last had traffic under way or to come; empty if the hosts cannot
   *     tell
   */
  record Delivery(
      long payloadBytes,
      long roundTrips,
      double roundTripNanos,
      long flowsStarted,
      List<Long> completionNanos,
      Completions completions,
      long offeredBytes,
      Optional<Duration> activeUntil) {
    /** For hosts that know only when their traffic is set to start and to stop. */
    public Delivery(
        long payloadBytes,
        long roundTrips,
        double roundTripNanos,
        long flowsStarted,
        List<Long> completionNanos,
        Completions completions) {
      this(
          payloadBytes,
          roundTrips,
          roundTripNanos,
          flowsStarted,
          completionNanos,
          completions,
          0,
          Optional.empty());
    }

    /** For hosts that do not time flows by their size. */
    public Delivery(
        long payloadBytes,
        long roundTrips,
        double roundTripNanos,
        long flowsStarted,
        List<Long> completionNanos) {
      this(
          payloadBytes,
          roundTrips,
          roundTripNanos,
          flowsStarted,
          completionNanos,
          new Completions());
      completionNanos.forEach(nanos -> completions.record(0, nanos, (double) nanos));
    }
  }

  /** One queue of one port. */
  record QueueId(Endpoint port, int queue) {}

  /**
   * What the hosts and queues have seen.
   *
   * @param at the time since the traffic began
   * @param deliveries one for each traffic entry
   * @param occupancy since the last sample; a queue that is left out was empty
   */
  record Sample(
      Duration at, List<Delivery> deliveries, Map<QueueId, SoftSwitch.Occupancy> occupancy) {}

  /** The experiment's topology, with the address of each running switch. */
  Topology topology();

  /** A controller for these switches, not yet started. */
  default Controller newController(Policy policy) {
    return new Controller(policy, topology());
  }

  /** Returns when the switches have the controller's present revision. No virtual time passes. */
  default void awaitProgrammed(Controller controller) throws SwitchException, InterruptedException {
    controller.awaitApplied(Duration.ofMinutes(1));
  }

  /**
   * Makes sure that a new policy reaches the switches, either by waiting for it or while the
   * network runs.
   */
  default void onPolicyChange(Controller controller) throws SwitchException, InterruptedException {
    awaitProgrammed(controller);
  }

  /** Begins the traffic, and with it the clock. The controller has programmed the switches. */
  void start(Controller controller) throws IOException, SwitchException;

  /** Lets the traffic run until that long after its beginning. */
  void runUntil(Duration time) throws IOException, InterruptedException;

  /**
   * Changes the rate at which the hosts on a link send. Switch ports are the controller's to set.
   */
  void setRate(Endpoint link, BitRate rate) throws IOException, InterruptedException;

  Sample sample() throws IOException, InterruptedException;

  /** Lets the traffic run, no faster than the wall clock, until the thread is interrupted. */
  void keepRunning() throws IOException, InterruptedException;

  /** The results, with what the user should know before trusting them. */
  Results review(Results results) throws IOException, SwitchException;

  @Override
  void close();
}
