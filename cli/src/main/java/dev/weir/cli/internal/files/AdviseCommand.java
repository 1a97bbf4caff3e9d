package dev.weir.cli.internal.files;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableMap;
import dev.weir.policy.Advice;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Mtu;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "advise", description = "Suggest an ECN threshold and a buffer, with the reasons.")
public final class AdviseCommand implements Callable<Integer> {
  @Option(
      names = "--rate",
      required = true,
      paramLabel = "RATE",
      description = "Of the port, such as 10Gbps.")
  private BitRate rate;

  @Option(
      names = "--rtt",
      required = true,
      paramLabel = "TIME",
      description = "The base round trip, such as 100us.")
  private Duration rtt;

  @Option(
      names = "--transport",
      required = true,
      paramLabel = "NAME",
      description = "dctcp or ecn-star.")
  private Advice.Transport transport;

  @Option(
      names = "--flows",
      paramLabel = "N",
      description = "Long flows that share the queue (default: 2). It matters with --lso.")
  private int flows = 2;

  @Option(
      names = "--mtu",
      paramLabel = "BYTES",
      description = "The size of a full IP packet (default: 1500).")
  private Mtu mtu = Mtu.DEFAULT;

  @Option(names = "--lso", description = "The senders use large send offload.")
  private boolean lso;

  @Option(names = "--json", description = "Print the advice as JSON, unrounded.")
  private boolean json;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    if (flows < 1 || rtt.isZero()) {
      throw new ParameterException(spec.commandLine(), "--flows and --rtt must be more than zero");
    }
    Advice advice = Advice.of(rate, rtt, transport, flows, lso, mtu);
    spec.commandLine().getOut().println(json ? asJson(advice) : asText(advice));
    return 0;
  }

  private String asJson(Advice advice) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("bdp_packets", advice.pipe());
    ImmutableMap.of(
            "threshold",
            advice.threshold(),
            "k2",
            advice.secondThreshold(),
            "buffer",
            advice.buffer())
        .forEach(
            (name, figure) ->
                json.put(name + "_packets", figure.packets())
                    .put(name + "_bytes", Math.round(figure.packets() * mtu.bytes()))
                    .put(name + "_formula", figure.formula())
                    .put(name + "_reason", figure.reason()));
    return json.toPrettyString();
  }

  private String asText(Advice advice) {
    StringBuilder text =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "Cd, the rate times the round trip, is %.2f packets of %sB. N is %d.%n",
                advice.pipe(),
                mtu,
                flows));
    ImmutableMap.of(
            "Threshold K",
            advice.threshold(),
            "CEDM's K2",
            advice.secondThreshold(),
            "Buffer",
            advice.buffer())
        .forEach(
            (name, figure) ->
                text.append(
                    String.format(
                        Locale.ROOT,
                        "%n%s: %.2f packets, %s%n  = %s%n  since %s%n",
                        name,
                        figure.packets(),
                        size(figure),
                        figure.formula(),
                        figure.reason())));
    return text
        + String.format(
            "%nIn a profile:%n  buffer: %s%n  marking: {scheme: mq-ecn, threshold: %s%s}",
            size(advice.buffer()),
            size(advice.threshold()),
            lso ? ", cedm: true, k2: " + size(advice.secondThreshold()) : "");
  }

  /** Rounded up to whole kilobytes. */
  private Bytes size(Advice.Figure figure) {
    return new Bytes(1000 * (long) Math.ceil(Math.round(figure.packets() * mtu.bytes()) / 1000.0));
  }
}
