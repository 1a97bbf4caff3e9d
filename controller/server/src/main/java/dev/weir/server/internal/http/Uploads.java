package dev.weir.server.internal.http;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.javalin.http.Context;
import io.javalin.http.TooManyRequestsResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Request;

/**
 * Bounds the requests whose bodies are being read, each of which holds a thread. At the limit, the
 * oldest upload is closed to make room, so that stalled senders cannot shut others out.
 */
public final class Uploads {
  private static final int MAX_UPLOADS = 100;

  /** An upload that is younger than this is never closed to make room. */
  private static final Duration GRACE = Duration.ofSeconds(1);

  private static final String ATTRIBUTE = "weir.uploads";

  /** When each began, the oldest first. */
  @GuardedBy("this")
  private final Map<EndPoint, Long> beganNanos = new LinkedHashMap<>();

  /** Makes {@link #enter} work for this request. */
  public void attach(Context context) {
    context.attribute(ATTRIBUTE, this);
  }

  /** Hold the place while reading the request's body. */
  static ConcurrencyLimit.Place enter(Context context) {
    Uploads uploads = requireNonNull(context.attribute(ATTRIBUTE));
    EndPoint sender = Request.getBaseRequest(context.req()).getHttpChannel().getEndPoint();
    uploads.add(sender).ifPresent(EndPoint::close);
    return () -> uploads.remove(sender);
  }

  /** Adds an upload. At the limit, returns the oldest one, which must be closed. */
  private synchronized Optional<EndPoint> add(EndPoint sender) {
    Optional<EndPoint> slowest =
        beganNanos.keySet().stream().findFirst().filter(any -> beganNanos.size() >= MAX_UPLOADS);
    long now = System.nanoTime();
    if (slowest.map(beganNanos::get).filter(began -> now - began < GRACE.toNanos()).isPresent()) {
      throw new TooManyRequestsResponse(
          "there are " + MAX_UPLOADS + " uploads already, which is the limit; try again");
    }
    slowest.ifPresent(beganNanos::remove);
    beganNanos.put(sender, now);
    return slowest;
  }

  private synchronized void remove(EndPoint sender) {
    beganNanos.remove(sender);
  }
}
