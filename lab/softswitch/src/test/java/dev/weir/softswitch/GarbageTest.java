package dev.weir.softswitch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A packet that meets one of these features leaves nothing for the garbage collector. */
class GarbageTest {
  private static final int PACKETS = 20_000;

  private final Frame.Pool frames = new Frame.Pool();
  private int sent;

  @ParameterizedTest
  @CsvSource({
    "a union, language, 0101aa",
    "a stack of unions, language, 02010102aacc",
    "varbit equality, language, 0311aaaa",
    "a wide register, language, 04000102030405060708090a0b0c0d0e0f1011",
    "a loop, language, 0508",
    "a value set and a meter, externs, 030100",
    "a digest that is not enabled, externs, 050100",
  })
  void packetPathAllocatesNothing(String feature, String program, String hex) throws IOException {
    SoftSwitch device =
        new SoftSwitch(
            new EventLoop(),
            new SoftSwitch.Options(1, -1, 511, 1),
            (port, frame, done) -> {
              sent++;
              frame.release();
            });
    device.load(Rig.resource(program + ".json").getBytes(UTF_8));
    byte[] packet = HexFormat.of().parseHex(hex);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    send(device, packet);

    long before = threads.getCurrentThreadAllocatedBytes();
    send(device, packet);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).as(feature).isLessThan(PACKETS);
    assertThat(sent).isEqualTo(2 * PACKETS);
  }

  private void send(SoftSwitch device, byte[] packet) {
    for (int i = 0; i < PACKETS; i++) {
      Frame frame = frames.take(packet.length, packet.length);
      System.arraycopy(packet, 0, frame.bytes(), 0, packet.length);
      device.receive(2, frame);
    }
  }
}
