package dev.weir.softswitch;

import static java.util.Objects.requireNonNull;

import dev.weir.protocol.scheduler.GetHealthResponse;
import dev.weir.softswitch.internal.engine.Engine;
import dev.weir.softswitch.internal.queueing.OutputPort;
import dev.weir.softswitch.internal.queueing.RoundRobin;
import dev.weir.softswitch.internal.v1model.V1Model;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A v1model switch that runs whatever p4c has compiled. Unlike BMv2 it has port rates, queues that
 * count bytes, and a scheduler; {@code standard_metadata.priority} is the queue id. Its methods
 * must be called on its {@link EventLoop}.
 */
public final class SoftSwitch {
  /** v1model's port numbers have nine bits. */
  @Internal public static final int PORTS = 512;

  /**
   * How a switch is set up.
   *
   * @param cpuPort the port of packet-in and packet-out; negative for none
   * @param seed of the program's random numbers
   */
  public record Options(long deviceId, int cpuPort, int dropPort, long seed) {
    /** BMv2's default. */
    public static final int DEFAULT_DROP_PORT = 511;

    /** Another name for {@link #DEFAULT_DROP_PORT}. */
    public static final int USUAL_DROP_PORT = DEFAULT_DROP_PORT;
  }

  /** Takes what the switch sends. */
  public interface Wire {
    /** Called as the first bit leaves, with the time at which the last will. Owns the frame. */
    void transmit(int port, Frame frame, long doneNanos);
  }

  /** How full a queue has been. */
  public record Occupancy(double averageBytes, long peakBytes) {}

  private final EventLoop loop;
  private final Options options;
  private final Wire wire;
  private final @Nullable OutputPort[] ports = new OutputPort[PORTS];
  private Consumer<byte[]> packetIn = packet -> {};
  private Predicate<byte[]> diversion = packet -> false;
  private Consumer<Frame> onDrop = frame -> {};
  private double speed = 1;
  private @Nullable V1Model model;
  private volatile Supplier<GetHealthResponse> health =
      () -> GetHealthResponse.newBuilder().setSimulated(true).build();

  public SoftSwitch(EventLoop loop, Options options, Wire wire) {
    this.loop = loop;
    this.options = options;
    this.wire = wire;
  }

  /**
   * Runs a program, without P4Info, as BMv2 does one that is named on its command line.
   *
   * @throws IllegalArgumentException naming what is wrong with it, or the feature that is lacking
   */
  public void load(byte[] json) {
    install(prepare(json));
  }

  /** Takes a frame, and with it the duty to release it. Without a program, drops it. */
  public void receive(int port, Frame frame) {
    if (model == null) {
      frame.release();
    } else {
      model.receive(port, frame);
    }
  }

  /** How full a queue has been since this was last asked. */
  public Occupancy takeOccupancy(int port, int queue) {
    return port(port).queue(queue).takeOccupancy(loop.nowNanos());
  }

  /**
   * Shows a listener each frame that came in and is dropped. The program's own copies are left out.
   */
  public void onDrop(Consumer<Frame> listener) {
    onDrop = listener;
  }

  /** Shows each frame that came in and is waiting in a queue. */
  public void forEachWaiting(Consumer<Frame> visitor) {
    for (OutputPort port : portsInUse()) {
      IntStream.range(0, RoundRobin.QUEUES).forEach(id -> port.queue(id).forEachOriginal(visitor));
    }
  }

  @Internal
  public void dropped(Frame frame) {
    onDrop.accept(frame);
  }

  /**
   * Offers each frame for the CPU port to a listener first. A frame that it takes is not sent as a
   * packet-in.
   */
  public void divertPacketIn(Predicate<byte[]> taker) {
    diversion = taker;
  }

  /**
   * Makes ports that are set from now on run at this many times their rate, as imperfect ones do.
   */
  public void setPortSpeed(double factor) {
    speed = factor;
  }

  void reportHealth(Supplier<GetHealthResponse> source) {
    health = source;
  }

  /** This does not wait for the loop, and may be called from any thread. */
  @Internal
  public GetHealthResponse health() {
    return health.get();
  }

  @Internal
  public double portSpeed() {
    return speed;
  }

  @Internal
  public EventLoop loop() {
    return loop;
  }

  @Internal
  public Options options() {
    return options;
  }

  /** Translates a program. This may be called from any thread. */
  @Internal
  public V1Model prepare(byte[] json) {
    return new V1Model(
        Engine.load(json, new SplittableRandom(options.seed()), loop::nowNanos, options.dropPort()),
        this);
  }

  @Internal
  public void install(V1Model prepared) {
    portsInUse().forEach(OutputPort::flush);
    model = prepared;
  }

  @Internal
  public void onPacketIn(Consumer<byte[]> listener) {
    packetIn = listener;
  }

  @Internal
  public OutputPort port(int number) {
    OutputPort port = ports[number];
    if (port == null) {
      port =
          new OutputPort(
              number, loop, (packet, at, queue) -> requireNonNull(model).egress(packet, at, queue));
      ports[number] = port;
    }
    return port;
  }

  @Internal
  public List<OutputPort> portsInUse() {
    return Stream.of(ports).filter(Objects::nonNull).toList();
  }

  @Internal
  public void transmit(OutputPort port, Frame frame) {
    if (port.number == options.cpuPort()) {
      byte[] packet = frame.toByteArray();
      if (!diversion.test(packet)) {
        packetIn.accept(packet);
      }
      frame.release();
    } else {
      wire.transmit(port.number, frame, port.line.send(loop.nowNanos(), frame.length()));
    }
  }
}
