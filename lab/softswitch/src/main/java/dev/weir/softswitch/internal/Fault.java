package dev.weir.softswitch.internal;

/** Thrown by generated code to abandon a packet. Each place has one, so it has no stack trace. */
final class Fault extends RuntimeException {
  private static final long serialVersionUID = 1;

  Fault(String reason) {
    super(reason, null, false, false);
  }
}
