package dev.weir.southbound.internal.scheduler;

import dev.weir.pipeline.PortSchedule;
import dev.weir.pipeline.Program;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Profile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What {@code tc} shows of the loop's interface, and the commands that would bring it to a
 * schedule. Each port has a class, with a leaf for all eight queues, so that no change strands a
 * packet.
 */
final class HtbState {
  private static final int FIRST_LEAF = 0x1000;
  private static final int ROUND_ROBIN_PRIORITY = 7;
  private static final PortSchedule.Lane UNUSED =
      new PortSchedule.Lane(Bytes.FRAME, false, 1_000_000);

  /** What HTB may send at once, which makes up for a late timer. */
  private static final Duration BURST = Duration.ofMillis(1);

  /** tc prints rates and sizes rounded. */
  private static final double ROUNDING = 0.0011;

  private static final Pattern CLASS =
      Pattern.compile(
          "class htb 1:(\\p{XDigit}{1,4}) (?:.*prio (\\d) quantum (\\d{1,10}) )?.*ceil (\\w+)");
  private static final Pattern FIFO =
      Pattern.compile("qdisc bfifo (\\p{XDigit}{1,4}): .*limit (\\d{1,10})([KMG]?)b");
  private static final Pattern FILTER = Pattern.compile("flowid 1:(\\p{XDigit}{1,4})");

  private record Shaping(int priority, long quantum, long bitsPerSecond) {}

  private final String shown;
  private final Map<Integer, Shaping> classes = new HashMap<>();
  private final Map<Integer, Long> limits = new HashMap<>();
  private final Set<Integer> filtered = new HashSet<>();

  HtbState(String shown) {
    this.shown = shown;
    for (Matcher m = CLASS.matcher(shown); m.find(); ) {
      boolean leaf = m.group(2) != null;
      classes.put(
          Integer.parseInt(m.group(1), 16),
          new Shaping(
              leaf ? Integer.parseInt(m.group(2)) : 0,
              leaf ? Long.parseLong(m.group(3)) : 0,
              bitsPerSecond(m.group(4))));
    }
    for (Matcher m = FIFO.matcher(shown); m.find(); ) {
      int shift = m.group(3).isEmpty() ? 0 : 10 * ("KMG".indexOf(m.group(3)) + 1);
      limits.put(Integer.parseInt(m.group(1), 16), Long.parseLong(m.group(2)) << shift);
    }
    FILTER.matcher(shown).results().forEach(m -> filtered.add(Integer.parseInt(m.group(1), 16)));
  }

  static List<String> query(String device) {
    return Stream.of(
            "qdisc show dev %s",
            "class show dev %s", "filter show dev %s", "filter show dev %s ingress")
        .map(command -> command.formatted(device))
        .toList();
  }

  boolean hasForeignRoot() {
    return shown
        .lines()
        .anyMatch(line -> line.matches("qdisc (?!noqueue |htb 1: )\\S+ \\S+ root .*"));
  }

  /** The commands for whichever of the root qdisc and the mirror are missing. */
  List<String> foundation(String device) {
    List<String> commands = new ArrayList<>();
    if (!shown.contains("qdisc htb 1: root")) {
      // Rates and quanta count the frame without its shim.
      commands.add(
          "qdisc add dev "
              + device
              + " root handle 1: stab overhead -"
              + Program.SHIM_BYTES
              + " htb");
    }
    if (!shown.contains("qdisc ingress")) {
      commands.add("qdisc add dev " + device + " ingress");
    }
    if (!shown.contains("Egress Mirror")) {
      commands.add(
          "filter add dev "
              + device
              + " ingress protocol 0x88b5 u32 match u32 0 0 action mirred egress mirror dev "
              + device);
    }
    return commands;
  }

  List<String> changes(String device, PortSchedule port) {
    List<String> commands = new ArrayList<>();
    long rate = port.rate().bitsPerSecond();
    long burst = Math.max(2L * port.mtu().frameBytes(), (long) port.rate().bytesIn(BURST));
    int parent = port.port() + 1;
    if (!has(parent, new Shaping(0, 0, rate))) {
      commands.add(
          format(
              "class replace dev %s parent 1: classid 1:%x htb rate %dbit burst %d cburst %d quantum %d",
              device, parent, rate, burst, burst, Bytes.FRAME));
    }
    int strictBefore = 0;
    for (int queue = 0; queue < Profile.MAX_QUEUES; queue++) {
      PortSchedule.Lane lane = queue < port.lanes().size() ? port.lanes().get(queue) : UNUSED;
      int index = Program.queueIndex(port.port(), queue);
      int leaf = FIRST_LEAF + index;
      int priority = lane.strict() ? strictBefore++ : ROUND_ROBIN_PRIORITY;
      // A leaf has almost no rate of its own, so it borrows all that it sends, and HTB lends in
      // proportion to the quanta.
      if (!has(leaf, new Shaping(priority, lane.quantumBytes(), rate))) {
        commands.add(
            format(
                "class replace dev %s parent 1:%x classid 1:%x htb rate 1kbit ceil %dbit cburst %d quantum %d prio %d",
                device, parent, leaf, rate, burst, lane.quantumBytes(), priority));
      }
      if (!near(limits.getOrDefault(leaf, 0L), lane.limitBytes())) {
        commands.add(
            format(
                "qdisc replace dev %s parent 1:%x handle %x: bfifo limit %d",
                device, leaf, leaf, lane.limitBytes()));
      }
      if (!filtered.contains(leaf)) {
        commands.add(
            format(
                "filter add dev %s parent 1: protocol all prio 1 u32 match u32 0x%04x%02x00 0xffffff00 at 0 flowid 1:%x",
                device, port.port(), queue, leaf));
      }
    }
    return commands;
  }

  private boolean has(int id, Shaping wanted) {
    Shaping present = classes.get(id);
    return present != null
        && present.priority() == wanted.priority()
        && present.quantum() == wanted.quantum()
        && near(present.bitsPerSecond(), wanted.bitsPerSecond());
  }

  /** Zero for a rate that Weir cannot have set, so that its class is replaced. */
  private static long bitsPerSecond(String shown) {
    try {
      return BitRate.parse(shown).bitsPerSecond();
    } catch (IllegalArgumentException e) {
      return 0;
    }
  }

  private static boolean near(long shown, long wanted) {
    return Math.abs(shown - wanted) <= ROUNDING * wanted;
  }

  @com.google.errorprone.annotations.FormatMethod
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
