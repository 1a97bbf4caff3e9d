package dev.weir.server.internal.http;

import io.javalin.http.TooManyRequestsResponse;
import java.util.concurrent.Semaphore;

/** Bounds the requests that hold a thread for long, so that the others are still answered. */
public final class ConcurrencyLimit {
  private final int max;
  private final String who;
  private final Semaphore places;

  /** Closing it frees the request's place. */
  public interface Place extends AutoCloseable {
    @Override
    void close();
  }

  public ConcurrencyLimit(int max, String who) {
    this.max = max;
    this.who = who;
    places = new Semaphore(max);
  }

  public Place enter() {
    if (!places.tryAcquire()) {
      throw new TooManyRequestsResponse(
          "there are " + max + " " + who + " already, which is the limit");
    }
    return places::release;
  }
}
