package dev.weir.softswitch.differential;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.protobuf.ByteString;
import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.Update;

/**
 * The embedded switch and BMv2, which are given the same and must give the same.
 *
 * <p>The embedded switch goes first, and so tells how many frames to wait for; one more from BMv2
 * spoils the next comparison. BMv2's egress has threads of its own, so frames follow one another
 * without a wait only where egress and ingress cannot meet in a register.
 */
final class Twins implements AutoCloseable {
  /** With their clones, these fill at most half of one of BMv2's queues. */
  private static final int WINDOW = 16;

  /** Past the times that corrections name, as BMv2's clock is once it has loaded the program. */
  private static final long START_NANOS = 1_000_000_000;

  private static final long GAP_NANOS = 10_000;

  /** An echo, which changes no register and always comes out. */
  private static final String FENCE = "02000000fe9cefe9cefe9cef88b5";

  private final EventLoop loop = new EventLoop();
  private final SoftSwitch device =
      new SoftSwitch(loop, new SoftSwitch.Options(Client.DEVICE, Output.CPU, 511, 1), this::sent);
  private final SwitchServer server =
      new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  private final Client embedded;
  private final Bmv2 bmv2;
  private final Consumer<Output> listener;
  private final Semaphore fences = new Semaphore(0);

  /** Since the last comparison: what went in, and the ports by which something came out. */
  private final List<Input> inputs = new ArrayList<>();

  private final List<Integer> exits = new CopyOnWriteArrayList<>();
  private boolean departing;

  private record Input(int port, ByteString frame) {
    @Override
    public String toString() {
      return "\n" + port + ": " + HexFormat.of().formatHex(frame.toByteArray());
    }
  }

  /** The listener is shown each output on which the two have agreed. */
  Twins(ForwardingPipelineConfig program, Path log, Consumer<Output> listener) throws IOException {
    this.listener = listener;
    loop.runUntil(START_NANOS);
    device.divertPacketIn(
        frame -> {
          exits.add(Output.CPU);
          return false;
        });
    embedded = new Client(server.port(), program);
    bmv2 = new Bmv2(program, log);
  }

  void write(Update.Type type, List<Entity> entities) throws InterruptedException {
    drain();
    embedded.write(type, entities);
    bmv2.client.write(type, entities);
  }

  /** A frame that runs ingress's registers. */
  void arrive(int port, byte[] frame) throws InterruptedException {
    if (departing) {
      compare();
    }
    inject(port, frame);
    if (inputs.size() >= WINDOW || !exits.stream().allMatch(RandomEntries::hasNoEgressState)) {
      compare();
    }
  }

  /** A frame that comes back from the loop, and so runs only egress's registers. */
  void depart(byte[] frame) throws InterruptedException {
    inject(Output.LOOP, frame);
    departing = true;
    if (inputs.size() >= WINDOW || exits.contains(Output.CPU)) {
      compare();
    }
  }

  /** Packet-out is another stream, so BMv2 must be done with the frames before, and with this. */
  void packetOut(byte[] frame) throws InterruptedException {
    drain();
    tick();
    fences.drainPermits();
    inputs.add(new Input(Output.CPU, ByteString.copyFrom(frame)));
    for (Client client : List.of(embedded, bmv2.client)) {
      client.packetOut(frame);
      client.packetOut(HexFormat.of().parseHex(FENCE));
    }
    assertThat(fences.tryAcquire(Client.PATIENCE_SECONDS, SECONDS)).isTrue();
    compare();
  }

  /** The cells of a counter, on which the two agree. */
  Map<Long, CounterData> counter(int id) throws InterruptedException {
    drain();
    Map<Long, CounterData> cells = embedded.counter(id);
    assertThat(cells).isEqualTo(bmv2.client.counter(id));
    assertThat(bmv2.client.outputs).isEmpty();
    return cells;
  }

  @Override
  public void close() {
    bmv2.close();
    embedded.close();
    server.close();
  }

  /** Waits for the frames that are dropped, too. */
  private void drain() throws InterruptedException {
    inject(Output.CPU, HexFormat.of().parseHex(FENCE));
    compare();
  }

  private void inject(int port, byte[] frame) {
    tick();
    inputs.add(new Input(port, ByteString.copyFrom(frame)));
    loop.run(() -> device.receive(port, Frame.of(frame)));
    bmv2.receive(port, frame);
  }

  private void tick() {
    loop.runUntil(loop.nowNanos() + GAP_NANOS);
  }

  private void compare() throws InterruptedException {
    List<Output> ours = embedded.take(exits.size());
    List<Output> theirs = bmv2.client.take(exits.size());
    if (!HashMultiset.create(ours).equals(HashMultiset.create(theirs))) {
      assertThat(ours).as("after %s", inputs).containsExactlyInAnyOrderElementsOf(theirs);
    }
    ours.stream().filter(output -> !isFence(output)).forEach(listener);
    inputs.clear();
    exits.clear();
    departing = false;
  }

  private void sent(int port, Frame frame, long doneNanos) {
    Output output = Output.of(port, frame.toByteArray());
    embedded.outputs.add(output);
    exits.add(port);
    if (isFence(output)) {
      fences.release();
    }
  }

  private static boolean isFence(Output output) {
    return output.hex().endsWith(FENCE);
  }
}
