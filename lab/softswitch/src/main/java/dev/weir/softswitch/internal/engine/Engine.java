package dev.weir.softswitch.internal.engine;

import dev.weir.softswitch.Frame;
import dev.weir.softswitch.internal.compiler.Assembly;
import dev.weir.softswitch.internal.program.Fault;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.program.Refusal;
import dev.weir.softswitch.internal.state.Externs;
import dev.weir.softswitch.internal.state.State;
import dev.weir.softswitch.internal.state.Table;
import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.objectweb.asm.ClassTooLargeException;
import org.objectweb.asm.MethodTooLargeException;

/**
 * A loaded program with its state. It runs one stage on one packet, for one thread at a time. A
 * stage gives false if the packet must be dropped, for a failed assertion or an endless loop.
 */
public final class Engine {
  private static final long[] NO_PARAMETERS = {};

  private final Layout layout;
  private final State state;
  private final Assembly.Stages stages;
  private final Set<Fault> reported = new HashSet<>();

  private Engine(Translation translation, RandomGenerator random, LongSupplier clockNanos) {
    layout = translation.layout;
    state = translation.newState(random, clockNanos);
    stages = translation.stagesFor(state);
  }

  /**
   * Translates p4c's JSON.
   *
   * @throws IllegalArgumentException if it is not a program, or needs a feature that is lacking
   */
  public static Engine load(
      byte[] json, RandomGenerator random, LongSupplier clockNanos, int dropPort) {
    try {
      return new Engine(Translation.of(json, dropPort), random, clockNanos);
    } catch (Refusal.Unsupported e) {
      throw e;
    } catch (MethodTooLargeException | ClassTooLargeException | StackOverflowError e) {
      throw new IllegalArgumentException(
          "the program is too large or too deeply nested for the embedded switch", e);
    } catch (IOException | RuntimeException | VerifyError | ClassFormatError e) {
      throw new IllegalArgumentException("cannot load the program's JSON: " + e.getMessage(), e);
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

  /** Makes a packet one that has just arrived. */
  public void reset(Packet packet, Frame frame) {
    packet.reset(frame);
    stages.clear(packet, packet.fields, NO_PARAMETERS);
  }

  /** Parses, verifies checksums, and sets the standard metadata's two error fields. */
  public boolean parse(Packet packet) {
    try {
      stages.parse(packet, packet.fields, NO_PARAMETERS);
      return true;
    } catch (Fault fault) {
      return abandon(fault);
    }
  }

  public boolean ingress(Packet packet) {
    try {
      stages.ingress(packet, packet.fields, NO_PARAMETERS);
      return true;
    } catch (Fault fault) {
      return abandon(fault);
    }
  }

  public boolean egress(Packet packet) {
    try {
      stages.egress(packet, packet.fields, NO_PARAMETERS);
      return true;
    } catch (Fault fault) {
      return abandon(fault);
    }
  }

  /** Updates checksums, and puts the valid headers in place of those that were parsed. */
  public boolean deparse(Packet packet) {
    try {
      int count = stages.deparse(packet, packet.fields, NO_PARAMETERS);
      packet.frame.replaceHead(packet.offset, state.head, count);
      return true;
    } catch (Fault fault) {
      return abandon(fault);
    }
  }

  private boolean abandon(Fault fault) {
    if (reported.add(fault)) {
      System.getLogger(Engine.class.getName())
          .log(System.Logger.Level.WARNING, fault.getMessage() + "; such packets are dropped");
    }
    return false;
  }
}
