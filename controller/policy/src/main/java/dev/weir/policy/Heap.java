package dev.weir.policy;

/** The memory that this JVM may use, which bounds everything that has no limit of its own. */
public final class Heap {
  private static final long MEGABYTE = 1 << 20;

  private Heap() {}

  public static long bytes() {
    return Runtime.getRuntime().maxMemory();
  }

  /** Says that something does not fit, and what to do. */
  public static String tooSmallFor(String what) {
    long gigabytes = 1 + 4 * bytes() / (1024 * MEGABYTE);
    return what
        + " needs more memory than the limit of "
        + bytes() / MEGABYTE
        + "MiB; raise it, as with WEIR_JAVA_OPTS=-Xmx"
        + gigabytes
        + "g";
  }
}
