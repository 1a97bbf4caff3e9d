package dev.weir.softswitch.internal.v1model;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.math.IntMath;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Layout;
import java.math.RoundingMode;
import java.util.stream.Stream;

/** Where a program keeps v1model's standard fields. */
final class StandardMetadata {
  /** The values of {@code instance_type}. */
  static final int NORMAL = 0;

  static final int INGRESS_CLONE = 1;
  static final int EGRESS_CLONE = 2;
  static final int RECIRCULATED = 4;
  static final int REPLICATED = 5;
  static final int RESUBMITTED = 6;

  private static final String INTRINSIC = "intrinsic_metadata";
  private static final String QUEUEING = "queueing_metadata";

  final Field ingressPort;
  final Field egressSpec;
  final Field egressPort;
  final Field instanceType;
  final Field packetLength;
  final Field ingressTime;
  final Field egressTime;
  final Field multicastGroup;
  final Field replicaId;
  final Field priority;
  final Field enqueueTime;
  final Field enqueueDepth;
  final Field sojournTime;
  final Field dequeueDepth;

  /** Whether the program reads any of the last four, which otherwise need not be set. */
  final boolean watchesQueues;

  StandardMetadata(Layout layout) {
    ingressPort = layout.standard("ingress_port", INTRINSIC);
    egressSpec = layout.standard("egress_spec", INTRINSIC);
    egressPort = layout.standard("egress_port", INTRINSIC);
    instanceType = layout.standard("instance_type", INTRINSIC);
    packetLength = layout.standard("packet_length", INTRINSIC);
    ingressTime = layout.standard("ingress_global_timestamp", INTRINSIC);
    egressTime = layout.standard("egress_global_timestamp", INTRINSIC);
    multicastGroup = layout.standard("mcast_grp", INTRINSIC);
    replicaId = layout.standard("egress_rid", INTRINSIC);
    priority = layout.standard("priority", INTRINSIC);
    enqueueTime = layout.standard("enq_timestamp", QUEUEING);
    enqueueDepth = layout.standard("enq_qdepth", QUEUEING);
    sojournTime = layout.standard("deq_timedelta", QUEUEING);
    dequeueDepth = layout.standard("deq_qdepth", QUEUEING);
    watchesQueues =
        Stream.of(enqueueTime, enqueueDepth, sojournTime, dequeueDepth).anyMatch(layout::mayRead);
    checkArgument(
        egressSpec.width() <= IntMath.log2(SoftSwitch.PORTS, RoundingMode.UNNECESSARY)
            && priority.width() < Integer.SIZE,
        "not a v1model program: standard_metadata's egress_spec or priority is too wide");
  }
}
