package dev.weir.simulator.internal.net;

import com.google.common.collect.Lists;
import dev.weir.policy.Bytes;
import dev.weir.policy.Link;
import java.util.List;

/** How long frames take from one host to another when nothing else is on the way. */
public record UnloadedPath(List<Link> links) {
  UnloadedPath back() {
    return new UnloadedPath(Lists.reverse(links));
  }

  /**
   * A full frame's time to the receiver plus the delay back, which is what a handshake would have
   * measured.
   */
  public long roundTripNanos() {
    return links.stream()
        .mapToLong(link -> 2 * link.delay().toNanos() + (long) link.rate().nanosFor(Bytes.FRAME))
        .sum();
  }

  /**
   * From the first bit sent to the last bit received, for frames that follow each other at once.
   * Each switch stores a frame whole before it forwards it.
   */
  double nanos(long fullFrames, int fullBytes, int lastBytes) {
    double firstLeaves = 0;
    double slowest = 0;
    double lastLeaves = 0;
    double delay = 0;
    for (Link link : links) {
      double each = link.rate().nanosFor(fullBytes);
      firstLeaves += each;
      slowest = Math.max(slowest, each);
      double linkFree = fullFrames == 0 ? 0 : firstLeaves + (fullFrames - 1) * slowest;
      lastLeaves = Math.max(lastLeaves, linkFree) + link.rate().nanosFor(lastBytes);
      delay += link.delay().toNanos();
    }
    return lastLeaves + delay;
  }

  /** The time for which this many bytes occupy the link that leads to the receiver. */
  double lastLinkNanos(double bytes) {
    return links.get(links.size() - 1).rate().nanosFor(bytes);
  }
}
