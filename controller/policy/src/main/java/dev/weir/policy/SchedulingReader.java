package dev.weir.policy;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a switch's {@code scheduler}: a driver's name, or a map with where it is to work. */
final class SchedulingReader {
  private static final Function<String, String> INTERFACE =
      Scalars.matching(
          Pattern.compile("[A-Za-z0-9][\\w.-]{0,14}"), "up to 15 letters, digits, dots, - and _");
  private static final Function<String, String> PLACE =
      Scalars.matching(
          Pattern.compile("[A-Za-z0-9][\\w.-]{0,127}"), "letters, digits, dots, - and _");

  private enum Driver {
    NATIVE,
    HTB,
    EXTERNAL,
    EXTERNAL_LOOP
  }

  private SchedulingReader() {}

  static Switch.Scheduling read(Node node, String name, Switch.Target target) {
    if (node.isMap()) {
      node.hasKeys("driver", "interface", "namespace", "container");
    }
    Driver usual =
        switch (target) {
          case BMV2 -> Driver.HTB;
          case STRATUM -> Driver.EXTERNAL;
          case EMBEDDED, BFRT -> Driver.NATIVE;
        };
    Driver driver = (node.isMap() ? node.get("driver") : node).choice(Driver.class).orElse(usual);
    if (driver == Driver.NATIVE && target == Switch.Target.BMV2) {
      node.refuse("BMv2 has no scheduler of its own; use htb or external");
    } else if (target.isTofino() && driver != usual && driver != Driver.EXTERNAL) {
      node.refuse(
          target == Switch.Target.STRATUM
              ? "Stratum takes queue settings from its chassis config alone; use external, and weir export"
              : "a Tofino has its own scheduler; use native or external");
    }
    Stream.of("interface", "namespace", "container")
        .map(node::get)
        .filter(key -> key.isPresent() && driver != Driver.HTB)
        .forEach(key -> key.refuse("only the htb driver takes this"));
    return switch (driver) {
      case NATIVE -> new Switch.Scheduling.Native();
      case EXTERNAL, EXTERNAL_LOOP ->
          new Switch.Scheduling.External(driver == Driver.EXTERNAL_LOOP);
      case HTB -> htb(node, name);
    };
  }

  private static Switch.Scheduling htb(Node node, String name) {
    Optional<String> namespace = node.get("namespace").as(PLACE);
    Optional<String> container = node.get("container").as(PLACE);
    if (namespace.isPresent() && container.isPresent()) {
      node.refuse("give a namespace or a container, not both");
    }
    return new Switch.Scheduling.Htb(
        node.get("interface").as(INTERFACE).orElse(usualInterface(name)), namespace, container);
  }

  static String usualInterface(String switchName) {
    return switchName + "-htb";
  }
}
