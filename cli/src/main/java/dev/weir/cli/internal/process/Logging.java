package dev.weir.cli.internal.process;

/** Sets up the log, which goes to standard error. This must happen before anything logs. */
public final class Logging {
  private static final String PREFIX = "org.slf4j.simpleLogger.";

  private Logging() {}

  /** A service logs what it does, with the time; other commands log only what goes wrong. */
  public static void configure(boolean verbose, boolean service) {
    System.setProperty(PREFIX + "defaultLogLevel", verbose ? "info" : "off");
    System.setProperty(PREFIX + "log.dev.weir", verbose ? "debug" : service ? "info" : "error");
    System.setProperty(PREFIX + "showThreadName", "false");
    System.setProperty(PREFIX + "showLogName", Boolean.toString(verbose));
    System.setProperty(PREFIX + "showDateTime", Boolean.toString(service));
    System.setProperty(PREFIX + "dateTimeFormat", "yyyy-MM-dd HH:mm:ss.SSS");
    if (!verbose) {
      // gRPC and protobuf use the JDK's logging. It is turned off, since what matters reaches Weir
      // as errors.
      java.util.logging.LogManager.getLogManager().reset();
    }
  }
}
