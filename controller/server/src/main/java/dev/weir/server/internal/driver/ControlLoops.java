package dev.weir.server.internal.driver;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.pipeline.DepthBridge;
import dev.weir.pipeline.FairShareLoop;
import dev.weir.pipeline.Message;
import dev.weir.pipeline.Tenancy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The controller's answers to the reports that one switch's data plane sends on its own. */
public final class ControlLoops {
  @GuardedBy("this")
  private final Map<Integer, FairShareLoop> fairShares = new HashMap<>();

  /** Keeps the loop of each port whose settings have not changed. */
  public synchronized void adopt(Tenancy tenancy) {
    fairShares.keySet().retainAll(tenancy.ports().keySet());
    tenancy
        .ports()
        .forEach(
            (number, port) ->
                fairShares.compute(
                    number,
                    (key, old) ->
                        old != null && old.serves(port, tenancy.tenants())
                            ? old
                            : new FairShareLoop(port, tenancy.tenants())));
  }

  /** The packet-out that answers a packet-in, if any does. */
  public Optional<byte[]> answer(byte[] packet) {
    return Message.parse(packet).flatMap(message -> answer(message, packet));
  }

  private Optional<byte[]> answer(Message message, byte[] packet) {
    return switch (message.kind()) {
      case REPORT -> DepthBridge.correct(message, packet);
      case USAGE -> fairShare(message.port()).flatMap(loop -> loop.onUsage(message, packet));
      case READING, ECHO, CORRECTION, EXCESS -> Optional.empty();
    };
  }

  /** The tenants that are sending to a port. */
  public List<FairShareLoop.Usage> usages(int port) {
    return fairShare(port).map(FairShareLoop::usages).orElse(List.of());
  }

  /** The most that the caps of a queue's tenants let it take, in bits a second. */
  public double capBps(int port, int queue) {
    return fairShare(port).map(loop -> loop.capBps(queue)).orElse(Double.POSITIVE_INFINITY);
  }

  public synchronized Optional<FairShareLoop> fairShare(int port) {
    return Optional.ofNullable(fairShares.get(port));
  }
}
