package dev.weir.policy.internal.marking;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import dev.weir.policy.Marking;
import dev.weir.policy.Node;
import dev.weir.policy.Words;
import dev.weir.policy.internal.scheme.SchemeFamily;
import dev.weir.policy.internal.scheme.Sizes;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads and writes a profile's {@code marking}: how K is set, and then the scheme's own keys. */
public final class MarkingFormat {
  private static final double MAX_LAMBDA = 10;
  private static final SchemeFamily<Marking.Scheme> FAMILY =
      new SchemeFamily<>(Marking.Scheme.class, name -> withDefaults(name).parameters().keySet());

  private MarkingFormat() {}

  public static Optional<Marking> read(Node node) {
    if (SchemeFamily.isOff(node)) {
      return Optional.empty();
    }
    Optional<Marking.Scheme> name =
        FAMILY.choose(node, "threshold", "rtt", "lambda", Cedm.CEDM, Cedm.K2);
    List<String> setters =
        Stream.of("threshold", MqEcn.MIN, "lambda")
            .filter(key -> node.get(key).isPresent())
            .toList();
    if (setters.size() > 1) {
      node.get(setters.get(1))
          .refuse(
              "give either " + setters.get(0) + " or " + setters.get(1) + ", since each sets K");
    } else if (name.isPresent()
        && setters.isEmpty()
        && !MqEcn.hasRamp(node)
        && !node.get("rtt").isPresent()) {
      node.refuse(
          "give a threshold, as in {scheme: "
              + Words.of(name.get())
              + ", threshold: 30KB}, or rtt and lambda");
    }
    // With a wrong name, the other keys are read all the same, so that all problems are reported.
    Marking marking = withParameters(name.orElse(Marking.Scheme.PER_QUEUE), node);
    if (marking.cedm().isPresent()) {
      FAMILY.onlyFor(node.get(Cedm.CEDM), name, other -> withDefaults(other).takesCedm());
    }
    return name.map(any -> marking);
  }

  public static void write(Marking marking, ObjectNode json) {
    json.put("scheme", Words.of(marking.scheme()));
    marking
        .threshold()
        .ifPresentOrElse(
            size -> json.put(marking.ramp().isPresent() ? MqEcn.MIN : "threshold", size.toString()),
            () -> json.put("lambda", marking.lambda()));
    MarkingScheme.of(marking).writeParameters(json);
    marking.rtt().ifPresent(rtt -> json.put("rtt", Durations.format(rtt)));
  }

  private static Marking withParameters(Marking.Scheme name, Node node) {
    Optional<Bytes> threshold =
        Sizes.positive(
            MqEcn.hasRamp(node) ? node.get(MqEcn.MIN).required() : node.get("threshold"));
    return new Marking(
        name,
        threshold,
        node.get("rtt").as(Durations::parsePositive),
        node.get("lambda").positive(MAX_LAMBDA).orElse(1.0),
        MqEcn.readForm(node),
        MqEcn.readRamp(node, threshold),
        Cedm.read(node),
        PerPool.readName(node));
  }

  private static MarkingScheme withDefaults(Marking.Scheme name) {
    return MarkingScheme.of(withParameters(name, SchemeFamily.NO_PARAMETERS));
  }
}
