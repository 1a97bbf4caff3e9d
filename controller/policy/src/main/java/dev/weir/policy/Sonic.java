package dev.weir.policy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.internal.sonic.SonicReader;
import dev.weir.policy.internal.sonic.SonicWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Converts between a policy and the QoS tables of SONiC's {@code config_db.json}. */
public final class Sonic {
  /**
   * The document in the other format.
   *
   * @param losses what did not carry over, a sentence for each
   */
  public record Converted(ObjectNode document, List<String> losses) {}

  private Sonic() {}

  /**
   * A policy, in which port N is SONiC's EthernetN.
   *
   * @param buffer for each port; empty for an even part of the egress pool
   */
  public static Converted toPolicy(Node config, Optional<Bytes> buffer) {
    Converted converted = config.decode(root -> new SonicReader(root, buffer).read());
    Node.parse("the converted policy", converted.document().toString()).decode(Policy::read);
    return converted;
  }

  /** The tables for some ports of one switch, each with its rate. */
  public static Converted fromPolicy(
      Policy policy, String switchName, Map<Integer, BitRate> ports, Optional<Duration> rtt) {
    return new SonicWriter(policy, rtt).write(switchName, ports);
  }
}
