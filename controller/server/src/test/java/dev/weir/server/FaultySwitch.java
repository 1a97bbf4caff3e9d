package dev.weir.server;

import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Consumer;

/** An embedded switch behind a {@link Saboteur}. Its clock runs only while it is sent traffic. */
final class FaultySwitch implements AutoCloseable {
  static final int FRAME_BYTES = 1000;

  /** A frame's time on the 10 Mbit/s port. */
  private static final long FRAME_NANOS = 800_000;

  /**
   * The ports are slower than they are told, so only the controller keeps the bridge's belief true.
   */
  private static final double PORT_SPEED = 0.5;

  private record Life(
      EventLoop loop, SoftSwitch device, SwitchServer server, ManagedChannel channel) {
    void end() {
      channel.shutdownNow();
      server.close();
    }
  }

  final Saboteur saboteur;
  private volatile Life life = begin();

  FaultySwitch(long seed, Consumer<Fault> onStrike) throws IOException {
    saboteur = new Saboteur(() -> life.channel(), seed, onStrike);
  }

  int port() {
    return saboteur.relay.port();
  }

  /** The switch's own port, with nothing in between. */
  int directPort() {
    return life.server().port();
  }

  BackDoor backDoor() {
    return new BackDoor(life.channel());
  }

  /** It comes back empty. */
  void restart(Duration down) throws IOException, InterruptedException {
    saboteur.relay.refuse(true);
    saboteur.relay.cut();
    life.end();
    Thread.sleep(down.toMillis());
    life = begin();
    saboteur.relay.refuse(false);
  }

  /** Lets the port of 10.0.0.2 drain, and then sends to it at twice its rate. */
  void burst(int frames) {
    ByteBuffer frame = ByteBuffer.allocate(FRAME_BYTES).position(12).putShort((short) 0x0800);
    frame.putShort((short) 0x4500).putShort((short) (FRAME_BYTES - 14)).putInt(0);
    frame.put((byte) 64).put((byte) 17).putShort((short) 0).putInt(0x0a000001).putInt(0x0a000002);
    EventLoop loop = life.loop();
    SoftSwitch device = life.device();
    loop.run(
        () -> {
          loop.runUntil(loop.nowNanos() + Duration.ofSeconds(1).toNanos());
          for (int i = 0; i < frames; i++) {
            loop.runUntil(loop.nowNanos() + FRAME_NANOS / 2);
            device.receive(1, Frame.of(frame.array()));
          }
        });
  }

  @Override
  public void close() throws IOException {
    saboteur.close();
    life.end();
  }

  private static Life begin() throws IOException {
    EventLoop loop = new EventLoop();
    SoftSwitch device =
        new SoftSwitch(
            loop, new SoftSwitch.Options(1, 255, 511, 1), (out, frame, done) -> frame.release());
    device.setPortSpeed(PORT_SPEED);
    SwitchServer server =
        new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    return new Life(
        loop,
        device,
        server,
        NettyChannelBuilder.forAddress("127.0.0.1", server.port()).usePlaintext().build());
  }
}
