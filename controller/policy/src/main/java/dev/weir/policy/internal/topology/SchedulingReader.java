package dev.weir.policy.internal.topology;

import dev.weir.policy.Node;
import dev.weir.policy.Switch;
import dev.weir.policy.internal.capability.TargetTraits;
import dev.weir.policy.internal.syntax.Scalars;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a switch's {@code scheduler}: a driver's name, or a map with where it is to work. */
public final class SchedulingReader {
  private static final Function<String, String> INTERFACE =
      Scalars.matching(
          Pattern.compile("[A-Za-z0-9][\\w.-]{0,14}"), "up to 15 letters, digits, dots, - and _");
  private static final Function<String, String> PLACE =
      Scalars.matching(
          Pattern.compile("[A-Za-z0-9][\\w.-]{0,127}"), "letters, digits, dots, - and _");

  private SchedulingReader() {}

  static Switch.Scheduling read(Node node, String name, Switch.Target target) {
    if (node.isMap()) {
      node.hasKeys("driver", "interface", "namespace", "container");
    }
    TargetTraits traits = TargetTraits.of(target);
    TargetTraits.Scheduler driver =
        (node.isMap() ? node.get("driver") : node)
            .choice(TargetTraits.Scheduler.class)
            .orElse(traits.schedulers().get(0));
    if (!traits.schedulers().contains(driver)) {
      node.refuse(traits.schedulerAdvice());
    }
    Stream.of("interface", "namespace", "container")
        .map(node::get)
        .filter(key -> key.isPresent() && driver != TargetTraits.Scheduler.HTB)
        .forEach(key -> key.refuse("only the htb driver takes this"));
    return switch (driver) {
      case NATIVE -> new Switch.Scheduling.Native();
      case EXTERNAL, EXTERNAL_LOOP ->
          new Switch.Scheduling.External(driver == TargetTraits.Scheduler.EXTERNAL_LOOP);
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
        node.get("interface").as(INTERFACE).orElse(defaultInterface(name)), namespace, container);
  }

  public static String defaultInterface(String switchName) {
    return switchName + "-htb";
  }
}
