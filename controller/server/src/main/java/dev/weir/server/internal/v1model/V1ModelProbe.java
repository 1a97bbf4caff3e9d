package dev.weir.server.internal.v1model;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.pipeline.Message;
import dev.weir.pipeline.Program;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.policy.Topology;
import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.protocol.scheduler.Interface;
import dev.weir.protocol.scheduler.LinkState;
import dev.weir.server.Intent;
import dev.weir.server.internal.driver.Diagnosis;
import dev.weir.server.internal.driver.Diagnosis.Verdict;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.SwitchException;
import io.grpc.Context;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether BMv2 or the embedded switch forwards, and the state of its links. It is for one
 * connection, and one task.
 *
 * <p>BMv2 reads all of its interfaces on one thread, which waits for a frame at one that goes down
 * (behavioral-model issue 1215). Its server and its pipeline still answer then, so only a frame
 * that comes in by an interface shows that it forwards.
 */
final class V1ModelProbe {
  private static final Duration DEADLINE = Duration.ofSeconds(4);
  private static final int TRIES = 3;

  /** If this many frames have come back from the loop, a missing echo was lost to overload. */
  private static final int MIN_BUSY_FRAMES = 100;

  private static final String RECEIVED = "weir_received";
  private static final ScheduledExecutorService DEADLINES =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("probe-deadlines").build());

  /** Sends a message by packet-out, up to {@code tries} times. True if it was answered. */
  interface Messenger {
    boolean send(Message.Kind kind, int tries) throws SwitchException;
  }

  private interface Call<T> {
    T make() throws SwitchException;
  }

  private final Switch device;
  private final Connection connection;
  private final P4RuntimeClient client;
  private final Messenger messenger;
  private final Supplier<Supplier<Optional<Bmv2Process>>> finder;
  private final Bmv2Stall stall = new Bmv2Stall();
  private Optional<Bmv2Interfaces> bmv2 = Optional.empty();

  /** A switch that has never answered a packet-out may merely lack a CPU port. */
  private boolean hasAnswered;

  V1ModelProbe(Switch device, Connection connection, P4RuntimeClient client, Messenger messenger) {
    this.device = device;
    this.connection = connection;
    this.client = client;
    this.messenger = messenger;
    finder = Suppliers.memoize(() -> Bmv2Process.finder(device));
  }

  /** No packet is sent to a switch that is not {@code programmed}, or that is simulated. */
  Diagnosis diagnose(Intent intent, boolean programmed) throws SwitchException {
    Optional<GetHealthResponse> embedded = promptly(() -> SchedulerDriver.health(connection));
    if (embedded.filter(GetHealthResponse::getSimulated).isPresent()) {
      return Diagnosis.of(Verdict.FORWARDS);
    }
    Map<Integer, Interface> links =
        embedded.isPresent()
            ? Maps.uniqueIndex(embedded.get().getInterfacesList(), Interface::getPort)
            : readBmv2().map(Bmv2Interfaces.Reading::ports).orElse(Map.of());
    Map<Integer, String> down = new HashMap<>();
    Set<Integer> unknown = new HashSet<>();
    Set<Integer> slow = new HashSet<>();
    for (int port : intent.plan().get(device.name()).ports().keySet()) {
      Interface link = links.get(port);
      if (link == null && embedded.isPresent() && isNamed(port, intent.topology())) {
        down.put(port, "the switch was started without -i " + port + "@INTERFACE");
      } else if (link == null || link.getState() == LinkState.LINK_STATE_UNKNOWN) {
        // BMv2 can be given ports as it runs, and a port that Weir only assumes need not exist.
        unknown.add(port);
      } else if (link.getSlow()) {
        slow.add(port);
      }
      fault(link).ifPresent(why -> down.put(port, why));
    }
    return new Diagnosis(
        programmed ? judge(embedded, links) : Verdict.unknown("it does not have the program yet"),
        down,
        unknown,
        slow);
  }

  private boolean isNamed(int port, Topology topology) {
    Endpoint end = new Endpoint(device.name(), port);
    return device.ports().contains(port)
        || topology.links().stream().anyMatch(link -> link.a().equals(end) || link.b().equals(end));
  }

  private Verdict judge(Optional<GetHealthResponse> embedded, Map<Integer, Interface> links)
      throws SwitchException {
    Optional<String> loopFault =
        fault(links.get(Program.LOOP_PORT)).filter(any -> device.scheduling().usesLoop());
    if (embedded.filter(GetHealthResponse::getStalled).isPresent()) {
      return Verdict.stopped("its forwarding thread is stuck; start the switch again");
    } else if (loopFault.isPresent()) {
      return Verdict.stopped("its loop is down: " + loopFault.get());
    }
    // An operator's own qdisc on the loop would not expect an echo.
    boolean echoes = device.scheduling() instanceof Switch.Scheduling.Htb;
    if (echoes ? loopCarries() : embedded.isPresent()) {
      return Verdict.FORWARDS;
    }
    // If the switch has never answered, silence proves nothing, so one try is enough.
    boolean answers = answers(Message.Kind.READING, echoes || !hasAnswered ? 1 : TRIES);
    if (!answers && hasAnswered) {
      return Verdict.stopped(
          "its pipeline does not answer, so it is stuck or has lost the program");
    } else if (echoes) {
      return answers
          ? Verdict.stopped(
              stall
                  .explain(links)
                  .orElse(
                      "nothing comes back from its HTB loop, or an interface that went down has stalled BMv2"))
          : Verdict.unknown("it answers no packet-out");
    } else if (links.isEmpty() || !client.hasCounter(RECEIVED)) {
      return Verdict.unknown("it has no HTB loop to probe, and Weir sees none of its interfaces");
    }
    long counted = received(links.keySet());
    return readBmv2()
        .map(reading -> stall.judge(counted, reading))
        .orElse(Verdict.unknown("its process has ended"));
  }

  private boolean loopCarries() throws SwitchException {
    if (!answers(Message.Kind.ECHO, 1)) {
      long before = received(List.of(Program.LOOP_PORT));
      if (!answers(Message.Kind.ECHO, TRIES - 1)
          && received(List.of(Program.LOOP_PORT)) - before < MIN_BUSY_FRAMES) {
        return false;
      }
    }
    stall.clear();
    return true;
  }

  private boolean answers(Message.Kind kind, int tries) throws SwitchException {
    boolean answered = messenger.send(kind, tries);
    hasAnswered |= answered;
    return answered;
  }

  /** How many frames from these ports have reached the program. */
  private long received(Collection<Integer> ports) throws SwitchException {
    if (!client.hasCounter(RECEIVED)) {
      return 0;
    }
    List<Integer> counted = ports.stream().filter(port -> port < Program.CPU_PORT).toList();
    return promptly(() -> client.counts(RECEIVED, counted)).values().stream()
        .mapToLong(P4RuntimeClient.Count::packets)
        .sum();
  }

  private Optional<Bmv2Interfaces.Reading> readBmv2() {
    if (bmv2.isEmpty() && device.target() == Switch.Target.BMV2) {
      bmv2 = finder.get().get().map(Bmv2Interfaces::new);
    }
    try {
      return bmv2.isEmpty() ? Optional.empty() : Optional.of(bmv2.get().read());
    } catch (IOException e) {
      bmv2 = Optional.empty();
      return Optional.empty();
    }
  }

  /** Why a link is down; empty unless it is known to be. */
  private Optional<String> fault(@Nullable Interface link) {
    if (link == null) {
      return Optional.empty();
    }
    String name = link.getName();
    return switch (link.getState()) {
      case LINK_STATE_SET_DOWN -> Optional.of(name + " is set down");
      case LINK_STATE_NO_CARRIER -> Optional.of(name + " has no carrier; is its far end down?");
      case LINK_STATE_MISSING -> Optional.of("there is no interface " + name);
      case LINK_STATE_NOT_OPEN ->
          Optional.of(
              name
                  + " is not open, as happens when it is made or set up after the switch has started; start "
                  + (device.target() == Switch.Target.BMV2 ? "BMv2" : "the switch")
                  + " again");
      case LINK_STATE_UP, LINK_STATE_UNKNOWN, UNRECOGNIZED -> Optional.empty();
    };
  }

  /**
   * Makes a call with a short deadline. Its own is too long for finding a frozen switch in time.
   */
  private static <T> T promptly(Call<T> call) throws SwitchException {
    try (Context.CancellableContext context =
        Context.current().withDeadlineAfter(DEADLINE.toNanos(), TimeUnit.NANOSECONDS, DEADLINES)) {
      Context before = context.attach();
      try {
        return call.make();
      } finally {
        context.detach(before);
      }
    }
  }
}
