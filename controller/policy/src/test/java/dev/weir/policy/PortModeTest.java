package dev.weir.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.Test;

class PortModeTest {
  private static final String TEXT =
      """
      version: 1
      rate: 10Gbps
      switches:
        - {name: s1, target: bfrt, chip: tofino1, ports: [5/0, {port: 6/0-7/0, speed: 40G}]}
        - {name: s2, target: stratum}
      hosts: [{name: h1, ip: 10.0.0.1}]
      links:
        - {a: h1, b: "s1:1/0", speed: 25G, fec: FC}
        - {a: "s1:2/0", b: "s2:2/0", speed: 100G}
        - {a: "s1:3/0", b: "s2:3/0"}
      """;
  private static final int FIRST = Endpoint.parsePort("1/0");
  private static final int TRUNK = Endpoint.parsePort("2/0");

  private static Topology read(String text) {
    return Node.parse("t", text).decode(Topology::read);
  }

  private static Topology rewritten(Topology topology) {
    return read(topology.toJson().toString());
  }

  @Test
  void modesAreWrittenWhereTheyWereGivenAndReadBack() {
    Topology topology = read(TEXT);
    assertThat(topology.switches().get(0).mode(FIRST))
        .isEqualTo(
            new PortMode(Optional.of(BitRate.parse("25Gbps")), Optional.of(PortMode.Fec.FC)));
    assertThat(topology.switches().get(1).mode(TRUNK).speed()).contains(BitRate.parse("100Gbps"));
    assertThat(topology.toJson().at("/links/0").toString().replace('"', '\''))
        .isEqualTo("{'a':'h1','b':'s1:1/0','speed':'25Gbps','fec':'fc'}");
    assertThat(topology.toJson().at("/links/2").toString().replace('"', '\''))
        .isEqualTo("{'a':'s1:3/0','b':'s2:3/0'}");
    assertThat(topology.toJson().at("/switches/0/ports").toString().replace('"', '\''))
        .isEqualTo("['5/0',{'port':'6/0','speed':'40Gbps'},{'port':'7/0','speed':'40Gbps'}]");
    assertThat(rewritten(topology)).isEqualTo(topology);
  }

  @Test
  void rateMayChangeUpToTheSpeed() {
    Topology topology = read(TEXT);
    Endpoint host = new Endpoint("h1", 0);
    assertThat(rewritten(topology.withRate(host, BitRate.parse("25Gbps"))).switches())
        .isEqualTo(topology.switches());
    assertThatThrownBy(() -> topology.withRate(host, BitRate.parse("26Gbps")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("s1:1/0: its rate of 26Gbps is above its speed of 25Gbps");
  }

  @Test
  void replacedSwitchKeepsTheModesOfItsLinks() {
    Topology topology = read(TEXT);
    Node other = Node.parse("s", "{target: bfrt, chip: tofino2, address: '127.0.0.1:1'}");
    assertThat(topology.putSwitch("s1", other).switches().get(0).modes())
        .containsOnlyKeys(FIRST, TRUNK);
    Node lacking = Node.parse("s", "{target: stratum, address: '127.0.0.1:1'}");
    assertThatThrownBy(() -> topology.putSwitch("s1", lacking)).hasMessageContaining("and not fc");
  }

  @Test
  void removedSwitchTakesTheModesOfItsLinks() {
    Topology rest = read(TEXT).withoutSwitch("s2");
    assertThat(rest.switches().get(0).modes()).containsKey(FIRST).doesNotContainKey(TRUNK);
    assertThat(rewritten(rest)).isEqualTo(rest);
  }

  @Test
  void linkIsRefusedAtItsLine() {
    assertThatThrownBy(() -> read(TEXT.replace("speed: 25G", "speed: 400G")))
        .hasMessageStartingWith("t:8: s1:1/0: the target bfrt on tofino1 has no speed of 400Gbps");
    assertThatThrownBy(() -> read(TEXT.replace("6/0-7/0", "3/0")))
        .hasMessage("t:4: ports: 3/0 is on a link; give its speed and fec there");
  }
}
