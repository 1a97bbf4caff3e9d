package dev.weir.softswitch.internal.program;

/**
 * Thrown by generated code to abandon a packet. Each place that throws reuses one instance, so it
 * has no stack trace.
 */
public final class Fault extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Fault(String reason) {
    super(reason, null, false, false);
  }
}
