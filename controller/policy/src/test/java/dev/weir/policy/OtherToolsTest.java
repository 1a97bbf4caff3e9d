package dev.weir.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ports, ids and addresses expected of a p4app.json are those that p4-utils gave it. */
class OtherToolsTest {
  private static final String P4APP =
      """
      {"topology": {"assignment_strategy": "%s",
        "hosts": {"web": {}, "h10": {}, "h1": {}, "db": {}, "h2": {}},
        "switches": {"s10": {}, "s2": {"cpu_port": true}, "s1": {"device_id": 2, "grpc_port": 9560}},
        "links": [["s2", "s10"], ["web", "s2"], ["s1", "h10"], ["s2", "s1", {"port2": 1}],
                  ["h2", "s2"], ["db", "s10"], ["h1", "s1"]]}}
      """;
  private static final String TUTORIAL =
      """
      {"hosts": {"h1": {"ip": "10.0.1.1/24", "mac": "08:00:00:00:01:11"}},
       "switches": {"s10": {}, "s2": {}},
       "links": [["s2-p1", "h1", "250us"],
                 ["s2-p2", "s10-p7", 5, 0.5]]}
      """;

  private static Topology running(String text) {
    return Node.parse("t.json", text).decode(Topology::readRunning);
  }

  @Test
  void p4UtilsNumbersPortsByTheLinksNames() {
    assertThat(running(P4APP.formatted("l2")).links())
        .map(link -> link.a() + " " + link.b())
        .containsExactly(
            "s2:3 s10:2",
            "web:0 s2:5",
            "s1:3 h10:0",
            "s2:2 s1:1",
            "h2:0 s2:1",
            "db:0 s10:1",
            "h1:0 s1:2");
  }

  @ParameterizedTest
  @CsvSource({
    "l2, 10.0.0.3/16 10.0.0.10/16 10.0.0.1/16 10.0.0.4/16 10.0.0.2/16",
    "l3, 10.1.1.2/24 10.2.10.2/24 10.2.1.2/24 10.3.1.2/24 10.1.2.2/24",
    "mixed, 10.0.1.1/24 10.0.2.10/24 10.0.2.1/24 10.0.3.1/24 10.0.1.2/24",
    "manual, 10.0.0.5/8 10.0.0.4/8 10.0.0.2/8 10.0.0.1/8 10.0.0.3/8"
  })
  void addressesFollowTheStrategy(String strategy, String addresses) {
    Topology topology = running(P4APP.formatted(strategy));
    assertThat(
            String.join(
                " ",
                topology.hosts().stream().map(host -> host.addresses().get(0).toString()).toList()))
        .isEqualTo(addresses);
    assertThat(topology.switches())
        .map(device -> device + " " + device.deviceId())
        .containsExactly(
            "s1 (127.0.0.1:9560) 2", "s2 (127.0.0.1:9559) 1", "s10 (127.0.0.1:9561) 3");
  }

  @Test
  void optionsThatAreLeftOutAreSaid() {
    Node root =
        Node.parse(
            "t.json",
            P4APP
                .formatted("l2")
                .replace("\"port2\": 1", "\"loss\": 2, \"max_queue_size\": 9, \"weight\": 5"));
    root.decode(Topology::readRunning);
    assertThat(root.warnings().toString())
        .contains(
            "t.json:4: ",
            "\"loss\"",
            "\"max_queue_size\"",
            "\"weight\"",
            "20Mbps",
            "P4RuntimeSwitch");
  }

  @Test
  void hostNumberThatDoesNotFitItsByteIsRefused() {
    assertThatThrownBy(() -> running(P4APP.formatted("mixed").replace("h10", "h300")))
        .hasMessageContaining("t.json:2: the strategy mixed has no address for host \"h300\"");
  }

  @Test
  void tutorialsSwitchesCountFromZeroAndItsLinksHaveUnits() {
    Topology topology = running(TUTORIAL);
    assertThat(topology.switches())
        .map(device -> device + " " + device.deviceId())
        .containsExactly("s2 (127.0.0.1:50051) 0", "s10 (127.0.0.1:50052) 1");
    assertThat(topology.links().get(0).delay()).isEqualTo(Duration.ofNanos(250_000));
    assertThat(topology.links().get(1))
        .isEqualTo(
            new Link(
                new Endpoint("s2", 2),
                new Endpoint("s10", 7),
                BitRate.parse("500Kbps"),
                Duration.ofMillis(5)));
  }

  @ParameterizedTest
  @CsvSource({"s10-p7, s3-p7", "s10-p7, s2-p1", "0.5, fast", "0.5, '1, 2'"})
  void badLinkIsRefusedAtItsLine(String from, String to) {
    assertThatThrownBy(() -> running(TUTORIAL.replace(from, to)))
        .hasMessageStartingWith("t.json:4: ");
  }
}
