package dev.weir.server.internal.control;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.MapMaker;
import com.google.common.collect.Multimap;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.pipeline.ManagedPort;
import dev.weir.pipeline.PortReading;
import dev.weir.policy.Durations;
import dev.weir.policy.Failures;
import dev.weir.server.internal.session.SwitchSession;
import dev.weir.server.internal.telemetry.PortUse;
import dev.weir.southbound.SwitchException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/**
 * Reads many switches in parallel. A slow switch holds up no other, and each is asked one question
 * of a kind at a time.
 */
public final class SwitchPoller implements AutoCloseable {
  private static final Duration DEADLINE = Duration.ofSeconds(3);
  private static final String LATE = "did not answer within " + Durations.format(DEADLINE);

  /** What each switch answered, and why the others did not; both by name, in the order asked. */
  public record Findings<T>(Map<String, T> read, Map<String, String> unread) {}

  /** Two questions have the same answer only if their {@code ports} are equal. */
  private record Question<T>(Collection<?> ports, Callable<T> ask) {}

  /** One switch's questions of one kind, which take turns. */
  private final class Line<T> {
    private final Semaphore turn = new Semaphore(1, true);
    private final Map<Collection<?>, Future<T>> pending = new HashMap<>();

    /**
     * Shares the answer of an identical question that is pending. A question whose turn comes after
     * the deadline is not asked.
     */
    synchronized Future<T> join(Question<T> question, long deadlineNanos) {
      pending.values().removeIf(Future::isDone);
      return pending.computeIfAbsent(
          question.ports(), any -> threads.submit(() -> askInTurn(question, deadlineNanos)));
    }

    private T askInTurn(Question<T> question, long deadlineNanos) throws Exception {
      if (!turn.tryAcquire(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        throw new SwitchException(LATE);
      }
      try {
        return question.ask().call();
      } finally {
        turn.release();
      }
    }
  }

  private final ControlPlane controller;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("survey-%d").build());
  private final Map<SwitchSession, Line<List<PortUse>>> uses = new MapMaker().weakKeys().makeMap();
  private final Map<SwitchSession, Line<Map<Integer, PortReading>>> readings =
      new MapMaker().weakKeys().makeMap();

  public SwitchPoller(ControlPlane controller) {
    this.controller = controller;
  }

  public Findings<List<PortUse>> uses(Collection<SwitchSession> sessions)
      throws InterruptedException {
    return ask(
        sessions,
        uses,
        session -> {
          List<ManagedPort> ports = session.plan().managed();
          return new Question<>(ports, () -> session.meter.measure(ports));
        });
  }

  /** The registers of some ports, by switch. */
  public Findings<Map<Integer, PortReading>> readings(Multimap<String, Integer> ports)
      throws InterruptedException {
    return ask(
        ports.keySet().stream().flatMap(name -> controller.fleet.session(name).stream()).toList(),
        readings,
        session -> {
          Set<Integer> numbers = Set.copyOf(ports.get(session.device.name()));
          return new Question<>(
              numbers,
              () -> {
                Map<Integer, PortReading> found = new HashMap<>();
                for (int port : numbers) {
                  found.put(port, session.telemetry.reading(port));
                }
                return found;
              });
        });
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private <T> Findings<T> ask(
      Collection<SwitchSession> sessions,
      Map<SwitchSession, Line<T>> lines,
      Function<SwitchSession, Question<T>> question)
      throws InterruptedException {
    long deadline = System.nanoTime() + DEADLINE.toNanos();
    Map<String, Future<T>> answers = new LinkedHashMap<>();
    for (SwitchSession session : sessions) {
      answers.put(
          session.device.name(),
          lines
              .computeIfAbsent(session, any -> new Line<>())
              .join(question.apply(session), deadline));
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
        findings.unread().put(answer.getKey(), Failures.message(requireNonNull(e.getCause())));
      } catch (TimeoutException e) {
        findings.unread().put(answer.getKey(), LATE);
      }
    }
    return findings;
  }
}
