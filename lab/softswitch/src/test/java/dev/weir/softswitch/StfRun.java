package dev.weir.softswitch;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.weir.softswitch.internal.state.Externs;
import dev.weir.softswitch.internal.state.Meter;
import dev.weir.softswitch.internal.state.Meters;
import dev.weir.softswitch.internal.state.Register;
import dev.weir.softswitch.internal.v1model.V1Model;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One script in p4c's Simple Test Framework, on a switch of its own. */
final class StfRun {
  private static final long NANOS_PER_SECOND = 1_000_000_000;
  private static final double MICROS_PER_SECOND = 1e6;
  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  private final EventLoop loop = new EventLoop();
  private final ListMultimap<Integer, String> sent = ArrayListMultimap.create();
  private final ListMultimap<Integer, String> expected = ArrayListMultimap.create();
  private final Set<Integer> ports = new TreeSet<>();
  private final SoftSwitch device =
      new SoftSwitch(
          loop,
          new SoftSwitch.Options(0, -1, SoftSwitch.Options.DEFAULT_DROP_PORT, 1),
          (port, frame, done) -> sent.put(port, HexFormat.of().formatHex(frame.toByteArray())));
  private final JsonNode program;
  private final Externs externs;
  private final StfTables tables;
  private final StfReplication replication;

  /** Loads the program, or throws what the switch does. */
  StfRun(byte[] json) throws IOException {
    V1Model model = device.prepare(json);
    device.install(model);
    program = new ObjectMapper().readTree(json);
    externs = model.engine.externs();
    tables = new StfTables(program, model.engine);
    replication = new StfReplication(model.replication);
  }

  /** Gives how the packets that came out differ from those expected, on the ports that it names. */
  List<String> differences(String script) {
    script
        .lines()
        .map(line -> line.replaceAll("#.*", "").strip())
        .filter(line -> !line.isEmpty())
        .forEach(this::run);
    List<String> differences = new ArrayList<>();
    for (int port : ports) {
      List<String> wanted = expected.get(port);
      List<String> got = sent.get(port);
      if (wanted.size() != got.size()) {
        differences.add("port %d: expected %s, got %s".formatted(port, wanted, got));
        continue;
      }
      for (int i = 0; i < got.size(); i++) {
        // A star is any digit, and more may follow unless the pattern ends in a dollar sign.
        if (!Pattern.compile(wanted.get(i).replace('*', '.')).matcher(got.get(i)).lookingAt()) {
          differences.add(
              "port %d, packet %d: expected %s, got %s"
                  .formatted(port, i, wanted.get(i), got.get(i)));
        }
      }
    }
    return differences;
  }

  private void run(String line) {
    List<String> words = WORDS.splitToList(line);
    String command = words.get(0).toLowerCase(Locale.ROOT);
    List<String> args = words.subList(1, words.size());
    switch (command) {
      case "packet" -> device.receive(port(args), Frame.of(HexFormat.of().parseHex(data(args))));
      case "expect" -> expected.put(port(args), data(args));
      case "add" -> tables.add(String.join(" ", args));
      case "setdefault" -> tables.setDefault(String.join(" ", args));
      case "wait" -> loop.runUntil(loop.nowNanos() + NANOS_PER_SECOND);
      case "register_write" ->
          register(args).set(integer(args.get(1)), StfTables.number(args.get(2)));
      case "register_reset" -> {
        Register register = register(args);
        IntStream.range(0, register.size()).forEach(i -> register.set(i, BigInteger.ZERO));
      }
      case "meter_set_rates" ->
          meters(args).cells[integer(args.get(1))] = meter(args.get(2), args.get(3));
      case "meter_array_set_rates" ->
          Arrays.setAll(meters(args).cells, i -> meter(args.get(1), args.get(2)));
      // These only print, and the script has no way to say what they should.
      case "register_read", "counter_read", "meter_get_rates" -> {}
      default -> {
        checkArgument(
            command.startsWith("mc_") || command.startsWith("mirroring_"),
            "the runner has no command %s",
            command);
        replication.run(command, args.stream().map(StfRun::integer).toList());
      }
    }
  }

  private int port(List<String> args) {
    int port = integer(args.get(0));
    ports.add(port);
    return port;
  }

  private static String data(List<String> args) {
    return String.join("", args.subList(1, args.size())).toLowerCase(Locale.ROOT);
  }

  private Register register(List<String> args) {
    return externs.register(fullName("register_arrays", args.get(0)));
  }

  private Meters meters(List<String> args) {
    return externs.indirectMeters(fullName("meter_arrays", args.get(0)));
  }

  private String fullName(String section, String name) {
    return StfTables.name(StfTables.named(program.get(section).valueStream(), name));
  }

  /** Each is a rate for a microsecond, a colon, and a burst. */
  private static Meter meter(String committed, String peak) {
    List<Double> numbers =
        Splitter.on(':').splitToStream(committed + ":" + peak).map(Double::valueOf).toList();
    return new Meter(
        new Meter.Rates(
            Math.round(numbers.get(0) * MICROS_PER_SECOND),
            numbers.get(1).longValue(),
            Math.round(numbers.get(2) * MICROS_PER_SECOND),
            numbers.get(3).longValue()));
  }

  private static int integer(String text) {
    return StfTables.number(text).intValueExact();
  }
}
