package dev.weir.policy.internal.foreign;

import com.google.common.base.Strings;
import com.google.common.primitives.Doubles;
import dev.weir.policy.BitRate;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Topology;
import dev.weir.policy.internal.syntax.Syntax;
import dev.weir.policy.internal.topology.ExplicitReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A topology of another tool's, as it is translated into Weir's explicit form. Each value keeps its
 * line, so that Weir's own reader says what is wrong with it, and where.
 */
final class ImportedTopology {
  /** Mininet leaves a link without a bandwidth unshaped, and Weir's ports must each have a rate. */
  private static final String DEFAULT_RATE = "20Mbps";

  /** Mininet's order of names, in which s2 comes before s10. */
  static final Comparator<String> NATURAL =
      ((Comparator<String>) ImportedTopology::compareNaturally)
          .thenComparing(Comparator.naturalOrder());

  private final Node root;
  private final boolean running;
  private final List<Syntax> switches = new ArrayList<>();
  private final List<Syntax> hosts = new ArrayList<>();
  private final List<Syntax> links = new ArrayList<>();
  private boolean needsRate;

  ImportedTopology(Node root, boolean running) {
    this.root = root;
    this.running = running;
  }

  /** The port and the id are those with which the other tool starts the switch. */
  void addSwitch(Node at, String name, long grpcPort, long deviceId) {
    Map<String, String> fields = new LinkedHashMap<>(Map.of("name", name));
    fields.put("device_id", Long.toString(deviceId));
    if (running) {
      fields.put("address", "127.0.0.1:" + grpcPort);
      fields.put("scheduler", "external");
    }
    switches.add(pairs(at, fields));
  }

  void addHost(Node at, String name, String ip, Optional<String> mac) {
    Map<String, String> fields = new LinkedHashMap<>(Map.of("name", name));
    fields.put("ip", ip);
    mac.ifPresent(given -> fields.put("mac", given));
    hosts.add(pairs(at, fields));
  }

  /** A {@code delay} without a unit is in milliseconds, and {@code megabits} is in Mbit/s. */
  void addLink(Node at, String a, String b, Optional<String> delay, Optional<String> megabits) {
    Map<String, String> fields = new LinkedHashMap<>(Map.of("a", a));
    fields.put("b", b);
    delay.ifPresent(given -> fields.put("delay", withUnit(given, "ms")));
    megabits.ifPresent(given -> fields.put("rate", withUnit(given, "Mbps")));
    needsRate |= megabits.isEmpty();
    links.add(pairs(at, fields));
  }

  Topology read() {
    if (needsRate) {
      root.warn(Problem.at("", "links that give no bandwidth are taken as " + DEFAULT_RATE));
    }
    if (running) {
      root.warn(
          Problem.at(
              "",
              "switches that another tool started have no HTB loop, so their scheduler is external"));
    }
    int line = root.line();
    Node explicit =
        root.rewritten(
            new Syntax.Pairs(
                line,
                List.of(
                    new Syntax.Pair(line, "switches", new Syntax.Items(line, switches)),
                    new Syntax.Pair(line, "hosts", new Syntax.Items(line, hosts)),
                    new Syntax.Pair(line, "links", new Syntax.Items(line, links)),
                    new Syntax.Pair(line, "rate", new Syntax.Scalar(line, DEFAULT_RATE)))));
    return new ExplicitReader(explicit, Optional.of(BitRate.parse(DEFAULT_RATE)), running)
        .read(Optional.empty());
  }

  private static int compareNaturally(String a, String b) {
    int i = 0;
    int j = 0;
    while (i < a.length() && j < b.length()) {
      int nextI = pastDigits(a, i);
      int nextJ = pastDigits(b, j);
      boolean numbers = nextI > i && nextJ > j;
      int width = Math.max(nextI - i, nextJ - j);
      int order =
          numbers
              ? Strings.padStart(a.substring(i, nextI), width, '0')
                  .compareTo(Strings.padStart(b.substring(j, nextJ), width, '0'))
              : Character.compare(a.charAt(i), b.charAt(j));
      if (order != 0) {
        return order;
      }
      i = numbers ? nextI : i + 1;
      j = numbers ? nextJ : j + 1;
    }
    return Integer.compare(a.length() - i, b.length() - j);
  }

  private static int pastDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }

  private static String withUnit(String text, String unit) {
    return Doubles.tryParse(text) == null ? text : text + unit;
  }

  private static Syntax pairs(Node at, Map<String, String> fields) {
    List<Syntax.Pair> pairs = new ArrayList<>();
    fields.forEach(
        (key, value) ->
            pairs.add(new Syntax.Pair(at.line(), key, new Syntax.Scalar(at.line(), value))));
    return new Syntax.Pairs(at.line(), pairs);
  }
}
