package dev.weir.server.internal.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import dev.weir.server.StoreException;
import dev.weir.server.SwitchStatus;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.http.ConcurrencyLimit;
import dev.weir.server.internal.http.Requests;
import dev.weir.server.internal.store.Revision;
import io.javalin.http.Context;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Server-sent events. Each stream compares the present state with what it has sent, so a slow
 * listener needs no queue. It may miss a switch's brief states, but never a revision.
 */
public final class EventRoutes {
  private static final int MAX_LISTENERS = 100;
  private static final int BATCH = 100;

  /** A listener that has gone is noticed only by writing to it. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(2);

  private static final Duration REST = Duration.ofMillis(20);

  private final ControlPlane controller;
  private final ConcurrencyLimit listeners = new ConcurrencyLimit(MAX_LISTENERS, "listeners");
  private volatile boolean closed;

  public EventRoutes(ControlPlane controller) {
    this.controller = controller;
  }

  public void stream(Context context) throws InterruptedException {
    Optional<Integer> limit = Requests.givenLimit(context);
    long present = controller.intent().revision();
    long sent =
        Optional.ofNullable(context.header("Last-Event-ID"))
            .map(Longs::tryParse)
            .filter(id -> id >= 0 && id <= present)
            .orElse(present - 1);
    try (ConcurrencyLimit.Place place = listeners.enter()) {
      context.contentType("text/event-stream").header("X-Accel-Buffering", "no");
      new Listener(
              context.res().getOutputStream(),
              sent,
              limit.map(Long::valueOf).orElse(Long.MAX_VALUE))
          .serve();
    } catch (IOException | StoreException e) {
      // The listener has gone, or will come back with the id of the last event that it had.
    }
  }

  /** Ends the streams. */
  public void close() {
    closed = true;
    controller.progress.raise();
  }

  private final class Listener {
    private final OutputStream out;
    private Map<String, JsonNode> switches = Map.of();
    private long revision;
    private long left;

    Listener(OutputStream out, long revision, long left) {
      this.out = out;
      this.revision = revision;
      this.left = left;
    }

    void serve() throws IOException, InterruptedException {
      while (!closed) {
        long mark = controller.progress.mark();
        sendRevisions();
        sendSwitches();
        out.flush();
        if (left <= 0) {
          return;
        } else if (controller.progress.await(mark, System.nanoTime() + HEARTBEAT.toNanos())) {
          Thread.sleep(REST.toMillis());
        } else {
          out.write(":\n\n".getBytes(UTF_8));
        }
      }
    }

    private void sendRevisions() throws IOException {
      for (long newest = controller.intent().revision(); revision < newest && left > 0; ) {
        long last = Math.min(newest, revision + BATCH);
        for (Revision.Heading heading :
            Lists.reverse(controller.log.history(last + 1, (int) (last - revision)))) {
          send("id: " + heading.number() + "\nevent: revision", heading.toJson());
        }
        revision = last;
      }
    }

    private void sendSwitches() throws IOException {
      Map<String, JsonNode> now = new HashMap<>();
      for (SwitchStatus status : controller.switches()) {
        ObjectNode json = SwitchJson.status(controller, status);
        JsonNode standing =
            json.deepCopy()
                .retain(
                    "role",
                    "member",
                    "applied_revision",
                    "last_error",
                    "warnings",
                    "forwarding",
                    "forwarding_reason",
                    "down_ports",
                    "unknown_ports");
        now.put(status.device().name(), standing);
        if (!standing.equals(switches.get(status.device().name()))) {
          send("event: switch", json);
        }
      }
      switches = now;
    }

    private void send(String fields, JsonNode data) throws IOException {
      if (left-- > 0) {
        out.write((fields + "\ndata: " + data + "\n\n").getBytes(UTF_8));
      }
    }
  }
}
