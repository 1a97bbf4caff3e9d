package dev.weir.softswitch.internal.linux;

import com.google.common.collect.ImmutableMap;
import com.sun.jna.Platform;
import java.nio.ByteBuffer;

/** Asks Linux to wake a thread on time. This needs no privilege, and gives it no more CPU. */
public final class TimerSlack {
  private static final int PR_SET_TIMERSLACK = 29;

  /** The C library has no sched_setattr before glibc 2.41. The next number is sched_getattr's. */
  private static final ImmutableMap<String, Long> SCHED_SETATTR =
      ImmutableMap.of("x86-64", 314L, "aarch64", 274L);

  /** The size of sched_attr, and offsets in it. */
  private static final int ATTRIBUTE_BYTES = 48;

  private static final int POLICY = 4;
  private static final int RUNTIME = 24;
  private static final int SCHED_OTHER = 0;
  private static final long SLICE_NANOS = 100_000;

  private TimerSlack() {}

  /** Applies to the calling thread. A kernel ignores the settings that it does not know. */
  public static void request() {
    // Each sleep may otherwise run 50 microseconds over.
    Libc.prctl(PR_SET_TIMERSLACK, 1, 0, 0, 0);
    // Since Linux 6.12, a thread with a short slice need not wait for another's to end.
    Long set = SCHED_SETATTR.get(Platform.ARCH);
    ByteBuffer attributes = Libc.struct(ATTRIBUTE_BYTES);
    if (set != null
        && Libc.syscall(set + 1, 0, attributes.array(), ATTRIBUTE_BYTES, 0) == 0
        && attributes.getInt(POLICY) == SCHED_OTHER) {
      Libc.syscall(set, 0, attributes.putLong(RUNTIME, SLICE_NANOS).array(), 0, 0);
    }
  }
}
