package dev.weir.policy.internal.capability;

import static com.google.common.base.Preconditions.checkArgument;
import static dev.weir.policy.PortMode.Fec.FC;
import static dev.weir.policy.PortMode.Fec.NONE;
import static dev.weir.policy.PortMode.Fec.RS;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableList;
import dev.weir.policy.BitRate;
import dev.weir.policy.Chip;
import dev.weir.policy.Endpoint;
import dev.weir.policy.PortMode;
import dev.weir.policy.PortMode.Fec;
import dev.weir.policy.Switch;
import dev.weir.policy.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The speeds, lanes and FEC that the SDE's port manager allows on a Tofino's front panel. */
public final class PortSpeeds {
  /** One way to run a port. The first FEC is the default. */
  private record Option(int gigabits, int lanes, boolean narrow, List<Fec> fecs) {
    Option(int gigabits, int lanes, Fec... fecs) {
      this(gigabits, lanes, false, List.of(fecs));
    }

    BitRate speed() {
      return new BitRate(gigabits * 1_000_000_000L);
    }
  }

  private static final ImmutableList<Option> TOFINO1 =
      ImmutableList.of(
          new Option(10, 1, NONE, FC),
          new Option(25, 1, NONE, FC, RS),
          new Option(40, 4, NONE, FC),
          new Option(50, 2, NONE, FC, RS),
          new Option(100, 4, RS, NONE));

  /** Stratum's FEC is only on or off, and it picks the kind by the speed. */
  private static final ImmutableList<Option> STRATUM =
      ImmutableList.of(
          new Option(10, 1, NONE, FC),
          new Option(25, 1, NONE, RS),
          new Option(40, 4, NONE, FC),
          new Option(50, 2, NONE, RS),
          new Option(100, 4, RS, NONE));

  /**
   * Where a speed has two options, the one with more lanes comes first, and is taken if they are
   * free.
   */
  private static final ImmutableList<Option> TOFINO2 =
      ImmutableList.of(
          new Option(1, 1, NONE),
          new Option(10, 1, NONE, FC),
          new Option(25, 1, NONE, FC, RS),
          new Option(40, 4, NONE, FC),
          new Option(50, 2, NONE, FC, RS),
          new Option(50, 1, true, List.of(RS)),
          new Option(100, 4, RS, NONE),
          new Option(100, 2, true, List.of(RS)),
          new Option(200, 4, RS),
          new Option(400, 8, RS));

  private PortSpeeds() {}

  /** Why a switch, of any target, cannot run this port at this rate; empty if it can. */
  public static Optional<String> objection(
      Switch device, int port, BitRate rate, Set<Integer> ports) {
    try {
      if (device.target().isTofino()) {
        resolve(device, port, rate, ports);
      } else {
        checkRate(device, port, rate);
      }
      return Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  public static PortMode.Resolved resolve(
      Switch device, int port, BitRate rate, Set<Integer> ports) {
    checkRate(device, port, rate);
    Chip chip = device.chip().orElseThrow();
    String subject =
        new Endpoint(device.name(), port)
            + ": the target "
            + Words.of(device.target())
            + " on "
            + Words.of(chip);
    int cageLanes = chip == Chip.TOFINO1 ? 4 : 8;
    checkArgument(
        !Endpoint.isFrontPanel(port) || Endpoint.lane(port) < cageLanes,
        "%s has %s lanes in a cage, numbered from 0",
        subject,
        cageLanes);
    List<Option> options = options(device, port, rate, subject);
    Option option =
        options.stream()
            .filter(each -> fits(each, port, ports))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException(subject + lanesNeeded(options)));
    Fec fec = device.mode(port).fec().orElse(option.fecs().get(0));
    checkArgument(
        option.fecs().contains(fec),
        "%s has at %s%s the fec %s, and not %s",
        subject,
        option.speed(),
        option.narrow() ? " on so few lanes" : "",
        option.fecs().stream().sorted().map(Words::of).collect(joining(" or ")),
        Words.of(fec));
    return new PortMode.Resolved(option.speed(), fec, option.lanes(), option.narrow());
  }

  private static void checkRate(Switch device, int port, BitRate rate) {
    BitRate speed = device.mode(port).speed().orElse(rate);
    checkArgument(
        rate.bitsPerSecond() <= speed.bitsPerSecond(),
        "%s: its rate of %s is above its speed of %s; give it a lower rate or a higher speed",
        new Endpoint(device.name(), port),
        rate,
        speed);
  }

  /**
   * The options at the port's speed. If no speed is set, all that carry its rate, the slowest
   * first.
   */
  private static List<Option> options(Switch device, int port, BitRate rate, String subject) {
    List<Option> all =
        device.target() == Switch.Target.STRATUM
            ? STRATUM
            : device.chip().orElseThrow() == Chip.TOFINO1 ? TOFINO1 : TOFINO2;
    if (device.mode(port).speed().isPresent()) {
      BitRate speed = device.mode(port).speed().get();
      List<Option> exact = all.stream().filter(each -> each.speed().equals(speed)).toList();
      checkArgument(
          !exact.isEmpty(),
          "%s has no speed of %s; the choices are %s",
          subject,
          speed,
          all.stream().map(each -> each.speed().toString()).distinct().collect(joining(", ")));
      return exact;
    }
    List<Option> enough =
        all.stream().filter(each -> each.speed().bitsPerSecond() >= rate.bitsPerSecond()).toList();
    checkArgument(
        !enough.isEmpty(),
        "%s stops at %s, and the port's rate is %s; lower the rate",
        subject,
        all.get(all.size() - 1).speed(),
        rate);
    return enough;
  }

  /** Only the switch knows the lane of a device port number, so every option fits such a port. */
  private static boolean fits(Option option, int port, Set<Integer> ports) {
    int alignment = option.gigabits() == 1 ? 2 : option.lanes();
    return !Endpoint.isFrontPanel(port)
        || (Endpoint.lane(port) % alignment == 0
            && IntStream.range(port + 1, port + option.lanes()).noneMatch(ports::contains));
  }

  private static String lanesNeeded(List<Option> options) {
    Option slowest = options.get(0);
    int lanes =
        options.stream()
            .filter(each -> each.gigabits() == slowest.gigabits())
            .mapToInt(Option::lanes)
            .min()
            .orElseThrow();
    return lanes == 1
        ? " has " + slowest.speed() + " only on an even lane"
        : " needs "
            + lanes
            + " lanes for "
            + slowest.speed()
            + "; begin at a lane that is a multiple of "
            + lanes
            + ", and leave the rest of them unused";
  }
}
