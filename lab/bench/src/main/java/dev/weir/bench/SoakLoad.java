package dev.weir.bench;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableList;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** What a controller's users and switches do to it, each at a steady pace. */
final class SoakLoad implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(70);
  private static final int TENANTS = 8;
  private static final ImmutableList<String> READS =
      ImmutableList.of(
          "/policy", "/switches", "/revisions", "/ports", "/status", "/switches/s0/ports/1/queues");

  private interface Chore {
    void run(int turn) throws Exception;
  }

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(6);
  private final Map<String, AtomicInteger> done = new LinkedHashMap<>();
  private final AtomicReference<Exception> failure = new AtomicReference<>();
  private final String api;

  SoakLoad(String api, Farm farm) {
    this.api = api;
    every(500, "Weights changed, and awaited on every switch", this::changeWeight);
    every(2000, "Tenants added or removed", this::changeTenant);
    every(500, "Reads", this::read);
    every(
        5000, "Scrapes of /metrics", turn -> call("GET", URI.create(api).resolve("/metrics"), ""));
    every(
        1000,
        "Event subscribers that came and went",
        turn -> subscribe(URI.create(api + "/events")));
    every(5000, "Switch restarts", turn -> farm.restart(turn % farm.size()));
  }

  /** Throws if anything has failed so far. */
  void check() throws IOException {
    if (failure.get() != null) {
      throw new IOException("the load has failed", failure.get());
    }
  }

  void report() {
    done.forEach((what, count) -> Benchmarks.report(what, "%d", count.get()));
  }

  @Override
  public void close() {
    threads.shutdownNow();
    Uninterruptibles.awaitTerminationUninterruptibly(threads);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task keeps its own failure.
  private void every(long millis, String what, Chore chore) {
    AtomicInteger count = new AtomicInteger();
    done.put(what, count);
    threads.scheduleWithFixedDelay(
        () -> {
          try {
            chore.run(count.get());
            count.incrementAndGet();
          } catch (Exception e) {
            failure.compareAndSet(null, e);
          }
        },
        millis,
        millis,
        TimeUnit.MILLISECONDS);
  }

  /** No policy comes twice in a short while, so that nothing is spared by being seen before. */
  private void changeWeight(int turn) throws Exception {
    call(
        "PATCH",
        URI.create(api + "/profiles/p/queues/q" + turn % 8 + "?wait=60s"),
        "{\"weight\": " + (2 + turn % 97) + "}");
  }

  private void changeTenant(int turn) throws Exception {
    boolean adds = turn / TENANTS % 2 == 0;
    call(
        adds ? "PUT" : "DELETE",
        URI.create(api + "/tenants/t" + (adds ? turn : turn - TENANTS)),
        adds ? "{\"vlan\": [" + (1 + turn % TENANTS) + "]}" : "");
  }

  /** A switch that is restarting cannot be read. */
  private void read(int turn) throws Exception {
    HttpResponse<String> answer = send("GET", URI.create(api + READS.get(turn % READS.size())), "");
    checkState(answer.statusCode() == 200 || answer.statusCode() == 503, answer.body());
  }

  /** Reads two revisions, and hangs up. An interrupt ends no read, so it is seen at a heartbeat. */
  static void subscribe(URI uri) throws IOException {
    try (Socket socket = new Socket(uri.getHost(), uri.getPort())) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      socket
          .getOutputStream()
          .write(
              ("GET " + uri.getPath() + " HTTP/1.1\r\nHost: " + uri.getAuthority() + "\r\n\r\n")
                  .getBytes(UTF_8));
      BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      checkState(
          in.lines()
                  .takeWhile(line -> !Thread.currentThread().isInterrupted())
                  .filter("event: revision"::equals)
                  .limit(2)
                  .count()
              == 2);
    }
  }

  private void call(String method, URI uri, String body) throws Exception {
    HttpResponse<String> answer = send(method, uri, body);
    checkState(answer.statusCode() == 200, "%s: %s", answer, answer.body());
  }

  private HttpResponse<String> send(String method, URI uri, String body) throws Exception {
    return http.send(
        HttpRequest.newBuilder(uri)
            .timeout(PATIENCE)
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }
}
