package dev.weir.bench.results;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import dev.weir.bench.results.Mix.Feature;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Draws a mix: floods, crowds, lone flows and bursts in up to seven queues, with weights, frame
 * sizes and a buffer to go with them. Each queue's share has room for four of its frames, so no mix
 * is impossible.
 */
final class MixGenerator {
  private static final int ROUND_TRIPS_IN_PHASE = 2000;
  private static final int FRAMES_IN_SHARE = 4;
  private static final int STANDARD_FRAME = 1514;
  private static final int JUMBO_FRAME = 9014;
  private static final int FIRST_DSCP = 8;
  private static final int STRICT_DSCP = 48;
  private static final double STRICT_LOAD = 0.01;

  private record Line(int megabits, int rttMicros) {
    long pipeBytes() {
      return (long) megabits * rttMicros / Byte.SIZE;
    }
  }

  private static final ImmutableList<Line> LINES =
      ImmutableList.of(new Line(1000, 400), new Line(1000, 400), new Line(10_000, 80));

  private final Random random;
  private final Set<Feature> features = EnumSet.noneOf(Feature.class);
  private final Line line;
  private final int phaseMicros;
  private final ArrayNode traffic = JsonNodeFactory.instance.arrayNode();

  /** By queue: its largest frame, or 0 if it is idle. */
  private final int[] frames;

  /** The queues that always have something to send. */
  private final List<Integer> steady = new ArrayList<>();

  private MixGenerator(long seed) {
    random = new Random(seed);
    line = pick(LINES);
    phaseMicros = ROUND_TRIPS_IN_PHASE * line.rttMicros();
    frames = new int[pick(List.of(2, 3, 4, 4, 6, 7))];
  }

  /** The first so many mixes of a seed. A mix does not depend on how many are asked for. */
  static List<Mix> mixes(long seed, int count) {
    SplittableRandom seeds = new SplittableRandom(seed);
    return IntStream.range(0, count)
        .mapToObj(i -> new MixGenerator(seeds.nextLong()).draw(seed + "-" + i))
        .toList();
  }

  private Mix draw(String name) {
    maybe(Feature.JUMBO_FRAMES, 0.2);
    maybe(Feature.STRICT_QUEUE, 0.4);
    maybe(Feature.BRIDGE, 0.2);
    if (maybe(Feature.MQ_ECN, 0.4)) {
      maybe(Feature.CEDM, 0.5);
    }
    addTenants();
    List<int[]> weights = new ArrayList<>(List.<int[]>of(weights()));
    maybe(Feature.POLICY_STEP, 0.2);
    maybe(Feature.RATE_STEP, 0.2);
    if (has(Feature.POLICY_STEP) || has(Feature.RATE_STEP)) {
      weights.add(has(Feature.POLICY_STEP) ? weights() : weights.get(0));
    }
    long buffer =
        Math.max(
            weights.stream().mapToLong(this::leastBuffer).max().orElseThrow(),
            (long) (pick(List.of(1.5, 2.0, 3.0, 8.0)) * line.pipeBytes()));
    String receiver = "h" + (traffic.size() + 1);
    traffic.forEach(sender -> ((ObjectNode) sender).put("to", receiver));

    ObjectNode file =
        JsonNodeFactory.instance.objectNode().put("version", 1).put("seed", random.nextInt());
    file.putObject("topology")
        .put("rate", line.megabits() + "Mbps")
        .put("rtt", line.rttMicros() + "us")
        .putObject("star")
        .put("hosts", traffic.size() + 1);
    file.set("policy", policy(weights.get(0), buffer));
    file.put("duration", weights.size() * phaseMicros + "us")
        .put("warmup", phaseMicros / 2 + "us")
        .set("traffic", traffic);
    List<Map<String, Double>> dues = new ArrayList<>(List.of(dues(weights.get(0), 1)));
    if (weights.size() > 1) {
      ObjectNode step = file.putArray("steps").addObject().put("at", phaseMicros + "us");
      double speed = has(Feature.RATE_STEP) ? pick(List.of(0.25, 0.5)) : 1;
      if (has(Feature.RATE_STEP)) {
        step.put("link", receiver).put("rate", (int) (speed * line.megabits()) + "Mbps");
      }
      if (has(Feature.POLICY_STEP)) {
        step.set("policy", policy(weights.get(1), buffer));
      }
      dues.add(dues(weights.get(1), speed));
    }
    return new Mix(name, file, features, dues);
  }

  private void addTenants() {
    List<Integer> order = new ArrayList<>(IntStream.range(0, frames.length).boxed().toList());
    Collections.shuffle(order, random);
    for (int queue : order.subList(0, 2 + random.nextInt(frames.length - 1))) {
      int frame = has(Feature.JUMBO_FRAMES) && random.nextBoolean() ? JUMBO_FRAME : STANDARD_FRAME;
      if (!steady.isEmpty() && random.nextInt(5) == 0) {
        features.add(Feature.BURSTS);
        addBursts(queue, frame);
      } else {
        steady.add(queue);
        addSteady(queue, frame);
      }
    }
    if (has(Feature.STRICT_QUEUE)) {
      host(STRICT_DSCP, "udp", STANDARD_FRAME)
          .put("rate", (int) (STRICT_LOAD * line.megabits()) + "Mbps");
    }
  }

  private void addSteady(int queue, int frame) {
    String start = (random.nextBoolean() ? 0 : random.nextInt(phaseMicros / 6)) + "us";
    if (random.nextInt(5) < 2) {
      int size = pick(List.of(frame, frame, 512));
      IntStream.rangeClosed(0, random.nextInt(2))
          .forEach(i -> sender(queue, "udp", size).put("start", start));
    } else {
      sender(queue, pick(List.of("reno", "cubic", "dctcp")), frame)
          .put("start", start)
          .put("flows", pick(List.of(1, 1, 1, 2, 2, 4, 12, 24)));
    }
  }

  /** On and off, at the line's rate: each host is on for a tenth to a half of the time. */
  private void addBursts(int queue, int frame) {
    int roundTrips = pick(List.of(1, 4, 20));
    int gap = roundTrips * line.rttMicros() * pick(List.of(2, 4, 10));
    String transport = pick(List.of("udp", "udp", "dctcp"));
    for (int hosts = 1 + random.nextInt(2); hosts > 0; hosts--) {
      sender(queue, transport, frame)
          .put("size", roundTrips * line.pipeBytes() + "B")
          .put("every", gap + "us");
    }
  }

  private ObjectNode sender(int queue, String transport, int frame) {
    frames[queue] = Math.max(frames[queue], frame);
    return host(FIRST_DSCP + queue, transport, frame);
  }

  private ObjectNode host(int dscp, String transport, int frame) {
    String name = "h" + (traffic.size() + 1);
    return traffic
        .addObject()
        .put("from", name)
        .put("dscp", dscp)
        .put("transport", transport)
        .put("frame", frame + "B");
  }

  private int[] weights() {
    return IntStream.range(0, frames.length)
        .map(queue -> pick(List.of(1, 1, 1, 2, 3, 4)))
        .toArray();
  }

  private long leastBuffer(int[] weights) {
    int strict = has(Feature.STRICT_QUEUE) ? 1 : 0;
    double forEachWeight =
        IntStream.range(0, frames.length)
            .mapToDouble(queue -> (double) frames[queue] / weights[queue])
            .max()
            .orElseThrow();
    return (long)
        (FRAMES_IN_SHARE
            * Math.max(forEachWeight, strict * STANDARD_FRAME)
            * (IntStream.of(weights).sum() + strict));
  }

  private ObjectNode policy(int[] weights, long buffer) {
    ObjectNode policy = JsonNodeFactory.instance.objectNode();
    ObjectNode profile = policy.putObject("profiles").putObject("p").put("buffer", buffer + "B");
    ArrayNode queues = profile.putArray("queues");
    if (has(Feature.STRICT_QUEUE)) {
      queues.addObject().put("name", Mix.STRICT_QUEUE).put("dscp", STRICT_DSCP).put("strict", true);
    }
    for (int queue = 0; queue < weights.length; queue++) {
      queues
          .addObject()
          .put("name", "q" + queue)
          .put("dscp", FIRST_DSCP + queue)
          .put("weight", weights[queue]);
    }
    if (has(Feature.MQ_ECN)) {
      long threshold = Math.max(line.pipeBytes() / 2, has(Feature.JUMBO_FRAMES) ? buffer / 2 : 0);
      profile
          .putObject("marking")
          .put("scheme", "mq-ecn")
          .put("threshold", threshold + "B")
          .put("cedm", has(Feature.CEDM));
    }
    if (has(Feature.BRIDGE)) {
      profile.put("depth_source", "bridge");
    }
    return policy;
  }

  /** A queue with bursts counts as always busy, so a steady one is owed at least this. */
  private Map<String, Double> dues(int[] weights, double speed) {
    double left = has(Feature.STRICT_QUEUE) ? 1 - STRICT_LOAD / speed : 1;
    int busy =
        IntStream.range(0, frames.length)
            .map(queue -> frames[queue] > 0 ? weights[queue] : 0)
            .sum();
    Map<String, Double> dues = new HashMap<>();
    steady.forEach(queue -> dues.put("q" + queue, left * weights[queue] / busy));
    return dues;
  }

  private boolean maybe(Feature feature, double chance) {
    return random.nextDouble() < chance && features.add(feature);
  }

  private boolean has(Feature feature) {
    return features.contains(feature);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
