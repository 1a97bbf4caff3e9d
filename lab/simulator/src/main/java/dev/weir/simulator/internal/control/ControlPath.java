package dev.weir.simulator.internal.control;

import dev.weir.pipeline.Message;
import dev.weir.pipeline.Program;
import dev.weir.server.Controller;
import dev.weir.simulator.internal.net.Wire;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import java.time.Duration;

/**
 * Carries a switch's reports to the controller and its answers back, in virtual time. Over gRPC
 * they would take however long the wall clock liked, and no two runs would be the same.
 */
public final class ControlPath {
  private ControlPath() {}

  public static void lay(
      String name, SoftSwitch device, EventLoop loop, Duration roundTrip, Controller controller) {
    long oneWay = roundTrip.toNanos() / 2;
    Wire down = new Wire(loop, oneWay, frame -> device.receive(Program.CPU_PORT, frame));
    Wire up =
        new Wire(
            loop,
            oneWay,
            frame ->
                controller
                    .react(name, frame.toByteArray())
                    .forEach(answer -> down.carry(Frame.of(answer), loop.nowNanos())));
    device.divertPacketIn(
        packet -> {
          boolean unasked =
              Message.parse(packet).filter(message -> !message.kind().isAnswer()).isPresent();
          if (unasked) {
            up.carry(Frame.of(packet), loop.nowNanos());
          }
          return unasked;
        });
  }
}
