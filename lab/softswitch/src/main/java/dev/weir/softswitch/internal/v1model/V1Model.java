package dev.weir.softswitch.internal.v1model;

import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.Frame;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.engine.Engine;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.queueing.OutputPort;
import dev.weir.softswitch.internal.queueing.RoundRobin;
import java.util.List;
import org.jspecify.annotations.Nullable;
import p4.v1.P4RuntimeOuterClass.CloneSessionEntry;
import p4.v1.P4RuntimeOuterClass.MulticastGroupEntry;
import p4.v1.P4RuntimeOuterClass.Replica;

/** The v1model architecture around one loaded program. A packet takes the same path as in BMv2. */
public final class V1Model {
  /** Ends a program's endless recirculation, which here would never let the clock move. */
  private static final int MAX_GENERATIONS = 128;

  private static final long NANOS_PER_MICRO = 1000;

  public final Engine engine;
  public final Replication replication = new Replication();

  private final SoftSwitch device;
  private final EventLoop loop;
  private final Layout layout;
  private final StandardMetadata std;
  private final int dropPort;
  private @Nullable Packet free;

  public V1Model(Engine engine, SoftSwitch device) {
    this.engine = engine;
    this.device = device;
    this.loop = device.loop();
    this.layout = engine.layout();
    this.std = new StandardMetadata(layout);
    this.dropPort = device.options().dropPort();
  }

  public void receive(int port, Frame frame) {
    Packet packet = take(frame);
    std.ingressPort.set(packet, port);
    ingress(packet);
  }

  private void ingress(Packet packet) {
    long inPort = std.ingressPort.get(packet);
    std.packetLength.set(packet, packet.length);
    std.ingressTime.set(packet, micros());
    if (!engine.parse(packet) || !engine.ingress(packet)) {
      drop(packet);
      return;
    }
    if (packet.cloneSession != Packet.NONE) {
      Packet original = descendant(packet, packet.frame.copy());
      std.ingressPort.set(original, inPort);
      if (engine.parse(original)) {
        mirror(packet, original, StandardMetadata.INGRESS_CLONE);
      } else {
        packet.cloneSession = Packet.NONE;
        drop(original);
      }
    }
    int group = (int) std.multicastGroup.get(packet);
    int port = (int) std.egressSpec.get(packet);
    if (packet.resubmitFields != Packet.NONE) {
      again(packet, packet.resubmitFields, StandardMetadata.RESUBMITTED);
    } else if (group != 0) {
      std.instanceType.set(packet, StandardMetadata.REPLICATED);
      replicate(
          packet,
          replication
              .groups
              .getOrDefault(group, MulticastGroupEntry.getDefaultInstance())
              .getReplicasList());
    } else if (port == dropPort) {
      drop(packet);
    } else {
      std.instanceType.set(packet, StandardMetadata.NORMAL);
      enqueue(packet, port);
    }
  }

  public void egress(Packet packet, OutputPort port, int queue) {
    long now = micros();
    std.egressTime.set(packet, now);
    if (std.watchesQueues) {
      std.sojournTime.set(packet, now - packet.enqueuedAtNanos / NANOS_PER_MICRO);
      std.dequeueDepth.set(packet, port.queue(queue).packets());
    }
    std.egressPort.set(packet, port.number);
    std.egressSpec.set(packet, dropPort + 1L);
    std.packetLength.set(packet, packet.length);
    if (!engine.egress(packet)) {
      drop(packet);
      return;
    }
    if (packet.cloneSession != Packet.NONE) {
      mirror(packet, copy(packet), StandardMetadata.EGRESS_CLONE);
    }
    if (std.egressSpec.get(packet) == dropPort || !engine.deparse(packet)) {
      drop(packet);
      return;
    }
    if (packet.truncateTo != Packet.NONE) {
      packet.frame.truncate(packet.truncateTo);
    }
    if (packet.recirculateFields != Packet.NONE) {
      again(packet, packet.recirculateFields, StandardMetadata.RECIRCULATED);
    } else {
      Frame frame = packet.frame;
      recycle(packet);
      device.transmit(port, frame);
    }
  }

  /** Sends {@code clone} to the session that {@code packet} asked for. */
  private void mirror(Packet packet, Packet clone, int type) {
    CloneSessionEntry session =
        replication.sessions.getOrDefault(
            packet.cloneSession, CloneSessionEntry.getDefaultInstance());
    packet.cloneSession = Packet.NONE;
    layout.preserve(packet.cloneFields, packet, clone);
    std.instanceType.set(clone, type);
    clone.truncateTo =
        session.getPacketLengthBytes() > 0 ? session.getPacketLengthBytes() : Packet.NONE;
    replicate(clone, session.getReplicasList());
  }

  private void replicate(Packet packet, List<Replica> replicas) {
    for (Replica replica : packet.generation < MAX_GENERATIONS ? replicas : List.<Replica>of()) {
      Packet copy = copy(packet);
      copy.truncateTo = packet.truncateTo;
      std.replicaId.set(copy, replica.getInstance());
      enqueue(copy, replica.getEgressPort());
    }
    drop(packet);
  }

  private void again(Packet packet, int fieldList, int type) {
    Packet next = descendant(packet, packet.frame);
    layout.preserve(fieldList, packet, next);
    std.instanceType.set(next, type);
    recycle(packet);
    if (next.generation < MAX_GENERATIONS) {
      ingress(next);
    } else {
      drop(next);
    }
  }

  private void enqueue(Packet packet, int number) {
    OutputPort port = device.port(number);
    int queue = (int) std.priority.get(packet) % RoundRobin.QUEUES;
    if (std.watchesQueues) {
      packet.enqueuedAtNanos = loop.nowNanos();
      std.enqueueTime.set(packet, micros());
      std.enqueueDepth.set(packet, port.queue(queue).packets());
    }
    if (!port.offer(packet, queue)) {
      drop(packet);
    }
  }

  private Packet copy(Packet packet) {
    Packet copy = descendant(packet, packet.frame.copy());
    layout.copyAll(packet, copy);
    copy.offset = packet.offset;
    copy.length = packet.length;
    return copy;
  }

  private Packet descendant(Packet parent, Frame frame) {
    Packet packet = take(frame);
    packet.generation = parent.generation + 1;
    return packet;
  }

  private Packet take(Frame frame) {
    Packet packet = free == null ? engine.newPacket(frame) : free;
    free = packet.next;
    engine.reset(packet, frame);
    return packet;
  }

  private void drop(Packet packet) {
    if (packet.generation == 0) {
      device.dropped(packet.frame);
    }
    packet.frame.release();
    recycle(packet);
  }

  private void recycle(Packet packet) {
    packet.next = free;
    free = packet;
  }

  private long micros() {
    return loop.nowNanos() / NANOS_PER_MICRO;
  }
}
