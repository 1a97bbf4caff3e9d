package dev.weir.server;

import io.javalin.http.TooManyRequestsResponse;
import java.util.concurrent.Semaphore;

/** Bounds the requests that hold a thread for long, so that the others are still answered. */
final class Crowd {
  private final int most;
  private final String who;
  private final Semaphore places;

  /** Gives the place back. */
  interface Place extends AutoCloseable {
    @Override
    void close();
  }

  Crowd(int most, String who) {
    this.most = most;
    this.who = who;
    places = new Semaphore(most);
  }

  Place enter() {
    if (!places.tryAcquire()) {
      throw new TooManyRequestsResponse(
          "there are " + most + " " + who + " already, which is the limit");
    }
    return places::release;
  }
}
