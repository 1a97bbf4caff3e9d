package dev.weir.server;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.MapMaker;
import com.google.common.collect.Multimap;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.pipeline.PortReading;
import dev.weir.policy.Durations;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Reads many switches at once. One that is slow holds up no other, and is asked once at a time. */
final class Survey implements AutoCloseable {
  private static final Duration DEADLINE = Duration.ofSeconds(3);

  /** What each switch answered, and why the others did not; both by name, in the order asked. */
  record Findings<T>(Map<String, T> read, Map<String, String> unread) {}

  interface Question<T> {
    T ask(SwitchSession session) throws SwitchException, InterruptedException;
  }

  private final Controller controller;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("survey-%d").build());
  private final Map<SwitchSession, Future<List<PortUse>>> uses =
      new MapMaker().weakKeys().makeMap();
  private final Map<SwitchSession, Future<Map<Integer, PortReading>>> readings =
      new MapMaker().weakKeys().makeMap();

  Survey(Controller controller) {
    this.controller = controller;
  }

  Findings<List<PortUse>> uses(Collection<SwitchSession> sessions) throws InterruptedException {
    return ask(sessions, uses, session -> session.meter.measure(session.plan().managed()));
  }

  /** The registers of some ports, by switch. */
  Findings<Map<Integer, PortReading>> readings(Multimap<String, Integer> ports)
      throws InterruptedException {
    return ask(
        ports.keySet().stream().flatMap(name -> controller.fleet.session(name).stream()).toList(),
        readings,
        session -> {
          Map<Integer, PortReading> found = new HashMap<>();
          for (int port : ports.get(session.device.name())) {
            found.put(port, session.telemetry.reading(port));
          }
          return found;
        });
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private <T> Findings<T> ask(
      Collection<SwitchSession> sessions,
      Map<SwitchSession, Future<T>> pending,
      Question<T> question)
      throws InterruptedException {
    long deadline = System.nanoTime() + DEADLINE.toNanos();
    Map<String, Future<T>> answers = new LinkedHashMap<>();
    for (SwitchSession session : sessions) {
      answers.put(
          session.device.name(),
          pending.compute(
              session,
              (key, old) ->
                  old != null && !old.isDone()
                      ? old
                      : threads.submit(() -> question.ask(session))));
    }
    Findings<T> findings = new Findings<>(new LinkedHashMap<>(), new LinkedHashMap<>());
    for (Map.Entry<String, Future<T>> answer : answers.entrySet()) {
      try {
        findings
            .read()
            .put(
                answer.getKey(),
                answer.getValue().get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS));
      } catch (ExecutionException e) {
        findings
            .unread()
            .put(answer.getKey(), String.valueOf(requireNonNull(e.getCause()).getMessage()));
      } catch (TimeoutException e) {
        findings
            .unread()
            .put(answer.getKey(), "did not answer within " + Durations.format(DEADLINE));
      }
    }
    return findings;
  }
}
