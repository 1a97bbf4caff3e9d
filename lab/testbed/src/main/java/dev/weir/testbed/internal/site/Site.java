package dev.weir.testbed.internal.site;

import static java.util.Objects.requireNonNull;

import dev.weir.policy.Endpoint;
import dev.weir.policy.Switch;
import dev.weir.testbed.internal.process.Namespace;
import java.util.List;
import java.util.Map;

/**
 * A network that has been wired up, with its switches started.
 *
 * @param switches with their addresses and schedulers
 * @param places where each host's and each switch's interfaces are
 * @param interfaces at each end of each link, and at each loop port
 */
public record Site(
    List<Switch> switches, Map<String, Namespace> places, Map<Endpoint, String> interfaces) {
  public Namespace place(String node) {
    return requireNonNull(places.get(node), node);
  }

  String device(Endpoint end) {
    return requireNonNull(interfaces.get(end), end::toString);
  }
}
