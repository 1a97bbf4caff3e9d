package dev.weir.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableList;
import dev.weir.policy.Internal;
import dev.weir.policy.Words;
import dev.weir.simulator.internal.transport.TransportModel;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A transport, by name. Real hosts have every congestion control that their kernel has. */
public record Transport(String name) {
  public static final Transport RENO = new Transport("reno");
  public static final Transport CUBIC = new Transport("cubic");

  /** Reno that halves its window on an ECN echo, as RFC 3168 has it. */
  public static final Transport ECN_STAR = new Transport("ecn-star");

  public static final Transport DCTCP = new Transport("dctcp");
  public static final Transport UDP = new Transport("udp");

  /** A source that is always ready, behind a QCN reaction point. Simulated hosts alone have it. */
  public static final Transport QCN = new Transport("qcn");

  private static final ImmutableList<String> IN_LINUX =
      ImmutableList.of(
          "bbr",
          "bic",
          "cdg",
          "highspeed",
          "htcp",
          "hybla",
          "illinois",
          "lp",
          "nv",
          "scalable",
          "vegas",
          "veno",
          "westwood",
          "yeah");

  /**
   * A name that Weir does not know takes the prefix {@code linux:}, so that a typing error is
   * caught early.
   */
  @Internal
  public static Transport parse(String text) {
    String name = text.toLowerCase(Locale.ROOT);
    if (name.matches("linux:\\w{1,15}")) {
      return new Transport(name.substring("linux:".length()));
    }
    String plain = name.replace("*", "-star").replace('_', '-');
    List<String> known =
        Stream.concat(TransportModel.Simulated.BY_NAME.keySet().stream(), IN_LINUX.stream())
            .toList();
    checkArgument(
        known.contains(plain), "%s is not known; %s", Words.quote(text), Words.advice(text, known));
    return new Transport(plain);
  }

  @Internal
  public boolean isTcp() {
    return TransportModel.of(this) instanceof TransportModel.Tcp;
  }

  public boolean usesEcn() {
    return TransportModel.of(this).usesEcn();
  }

  @Override
  public String toString() {
    return name;
  }
}
