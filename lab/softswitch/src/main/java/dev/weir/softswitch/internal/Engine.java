package dev.weir.softswitch.internal;

import dev.weir.softswitch.Frame;
import java.io.IOException;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** A loaded program with its state. It runs one stage on one packet, for one thread at a time. */
public final class Engine {
  private static final long[] NO_PARAMETERS = {};

  private final Layout layout;
  private final State state;
  private final Assembly.Stages stages;

  private Engine(Translation translation, RandomGenerator random) {
    layout = translation.layout;
    state = translation.newState(random);
    stages = translation.stagesFor(state);
  }

  /**
   * Translates p4c's JSON.
   *
   * @throws IllegalArgumentException if it is not a program, or needs a feature that is lacking
   */
  public static Engine load(byte[] json, RandomGenerator random, int dropPort) {
    try {
      return new Engine(Translation.of(json, dropPort), random);
    } catch (IOException | IndexOutOfBoundsException | ArithmeticException e) {
      throw new IllegalArgumentException("not p4c's JSON for v1model: " + e.getMessage(), e);
    }
  }

  public Layout layout() {
    return layout;
  }

  public Externs externs() {
    return state.externs;
  }

  public Optional<Table> table(String name) {
    return Optional.ofNullable(state.tables.get(name));
  }

  public Packet newPacket(Frame frame) {
    return new Packet(layout.slots(), frame);
  }

  /** Parses, verifies checksums, and sets the standard metadata's two error fields. */
  public void parse(Packet packet) {
    stages.parse(packet, packet.fields, NO_PARAMETERS);
  }

  public void ingress(Packet packet) {
    stages.ingress(packet, packet.fields, NO_PARAMETERS);
  }

  public void egress(Packet packet) {
    stages.egress(packet, packet.fields, NO_PARAMETERS);
  }

  /** Updates checksums, and puts the valid headers in place of those that were parsed. */
  public void deparse(Packet packet) {
    int count = stages.deparse(packet, packet.fields, NO_PARAMETERS);
    packet.frame.replaceHead(packet.offset, state.head, count);
  }
}
