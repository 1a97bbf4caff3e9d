package dev.weir.server.internal.http;

import io.javalin.http.TooManyRequestsResponse;
import java.util.concurrent.Semaphore;

/** Bounds the requests that hold a thread for long, so that the others are still answered. */
public final class ConcurrencyLimit {
  private final int most;
  private final String who;
  private final Semaphore places;

  /** Gives the place back. */
  public interface Place extends AutoCloseable {
    @Override
    void close();
  }

  public ConcurrencyLimit(int most, String who) {
    this.most = most;
    this.who = who;
    places = new Semaphore(most);
  }

  public Place enter() {
    if (!places.tryAcquire()) {
      throw new TooManyRequestsResponse(
          "there are " + most + " " + who + " already, which is the limit");
    }
    return places::release;
  }
}
