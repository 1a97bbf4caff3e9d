package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SonicTest {
  @TempDir Path folder;

  private static Policy policy(String text) {
    return Node.parse("policy", text).decode(Policy::read);
  }

  /** Imports the sample with one text replaced; both texts have ' for a double quote. */
  private Invocation importWith(String from, String to) throws IOException {
    String config =
        Resources.toString(Resources.getResource(SonicTest.class, "config_db.json"), UTF_8);
    assertThat(config).contains(from.replace('\'', '"'));
    String changed = config.replace(from.replace('\'', '"'), to.replace('\'', '"'));
    return Invocation.of("import", "sonic", Files.writeString(folder.resolve("db.json"), changed));
  }

  private Invocation export(String policy) throws IOException {
    String topology =
        """
        version: 1
        rate: 10Gbps
        switches: [{name: s1, address: "leaf:9559", ports: [0, 4]}, {name: s2, address: "spine:9559"}]
        """;
    return Invocation.of(
        "export",
        "sonic",
        "--switch",
        "s1",
        "--topology",
        Files.writeString(folder.resolve("t.yaml"), topology),
        "--policy",
        Files.writeString(folder.resolve("p.yaml"), policy));
  }

  private Invocation importBack(Invocation exported, String buffer) throws IOException {
    Path file = Files.writeString(folder.resolve("out.json"), exported.json().toString());
    return Invocation.of("import", "sonic", file, "--buffer", buffer, "--json");
  }

  @Test
  void tablesBecomeAPolicyWithTheHighestStrictQueueFirst() throws IOException {
    Invocation run = importWith("", "");
    assertThat(policy(run.out()))
        .isEqualTo(
            policy(
                """
                version: 1
                profiles:
                  sonic:
                    buffer: 200KB
                    queues:
                      - {name: q7, dscp: 48, strict: true}
                      - {name: q6, dscp: 46, strict: true}
                      - {name: q0, weight: 10, default: true}
                      - {name: q2, dscp: [10, 12], weight: 30}
                    admission: {scheme: dynamic-threshold, alpha: 0.5}
                    marking: {scheme: per-queue, threshold: 30KB}
                bindings: [{profile: sonic, ports: [0, 4]}]
                """));
    assertThat(run.err().lines()).singleElement().asString().contains("BUFFER_POOL", "200KB");
  }

  @Test
  void roundTripKeepsEveryQueueAndWhatGoesToIt() throws IOException {
    String first = importWith("", "").out();
    Policy back = policy(importBack(export(first), "200KB").out());
    Profile before = policy(first).profiles().get("sonic");
    Profile after = back.profiles().get("sonic");
    assertThat(back.bindings()).isEqualTo(policy(first).bindings());
    // The exported map spells out the DSCPs that the default queue had without claiming them.
    assertThat(after).usingRecursiveComparison().ignoringFields("queues.dscp").isEqualTo(before);
    for (int dscp = 0; dscp < 64; dscp++) {
      assertThat(after.queueFor(dscp, OptionalInt.empty()))
          .isEqualTo(before.queueFor(dscp, OptionalInt.empty()));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "'weight': '30'; 'weight': '30', 'pir': '1000'; nothing like 'pir'",
        "'DWRR', 'weight': '30'; 'WRR', 'weight': '30'; all are dwrr",
        "'scheduler': 'light', ; ; a queue without a scheduler gets weight 1",
        "'scheduler': 'light', ; ; SCHEDULER: nothing that carries over uses 'light'",
        "'heavy', 'wred_profile': 'step'; 'heavy'; WRED_PROFILE: a port's queues differ",
        "'green_max_threshold': '30000'; 'green_max_threshold': '60000'; the ramp becomes mq-ecn",
        "'ecn_all'; 'ecn_red'; marks no green packets",
        "'ecn_all'; 'ecn_all', 'wred_green_enable': 'true'; does not drop early",
        "'dynamic_th': '-1'; 'static_th': '9000'; 'static_th' becomes pql",
        "'size': '0'; 'size': '1518'; reserves no 'size'",
        "|0-7; |0-9; no queues past 7",
        "'6': '7'; '6': '9'; no queue 9",
        "'1': '2', ; ; goes to the queue of its number",
        "|6-7; |2-7; some rows overlap",
        "Ethernet4|2; CPU|2; 'CPU' is left out",
        "Ethernet0,Ethernet4|2; lc1|asic0|Ethernet0|2; the queues of a chassis",
        "'tc_to_queue_map': 'RACK'; 'tc_to_queue_map': 'RACK', 'pfc_enable': '3'; like 'pfc_enable'",
        "'PORT_QOS_MAP': {; 'PORT_QOS_MAP': {'global': {'dot1p_to_tc_map': 'X'},; 'dot1p_to_tc_map'",
        "DEVICE_METADATA; TC_TO_DSCP_MAP; TC_TO_DSCP_MAP: Weir has nothing like"
      })
  void whatDoesNotCarryOverIsSaid(String from, String to, String loss) throws IOException {
    Invocation run = importWith(from, to == null ? "" : to);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.err().replace('"', '\'')).contains(loss);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "'scheduler': 'heavy'; 'scheduler': 'haevy'; db.json:18: scheduler: SCHEDULER has no",
        "|6-7; |7-6; db.json:19: ",
        "'48': '6'; '64': '6'; db.json:3: ",
        "'ecn_all'; 'ecn_al'; db.json:14: ecn: ",
        "'green_max_threshold': '30000'; 'green_max_threshold': '20000'; db.json:14: ",
        "Ethernet; Eth; no Ethernet port"
      })
  void badTableIsRefusedAtItsLine(String from, String to, String error) throws IOException {
    Invocation run = importWith(from, to);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(error);
    assertThat(run.out()).isEmpty();
  }

  @Test
  void thresholdsForMarkingGoBeforeThoseForDropping() throws IOException {
    Invocation run =
        importWith(
            "'ecn_all'",
            "'ecn_all', 'ecn_green_min_threshold': '9000', 'ecn_green_max_threshold': '9000'");
    assertThat(run.out()).contains("threshold: 9KB");
  }

  @Test
  void globalMapServesThePortsWithoutTheirOwn() throws IOException {
    String config =
        """
        {"PORT": {"Ethernet8": {"speed": "100000"}},
         "PORT_QOS_MAP": {"global": {"dscp_to_tc_map": "ALL"}},
         "DSCP_TO_TC_MAP": {"ALL": {"46": "5"}}}
        """;
    assertThat(
            Invocation.of("import", "sonic", Files.writeString(folder.resolve("g.json"), config))
                .out())
        .contains("{name: q5, dscp: [46]}", "ports: [8]");
  }

  @Test
  void exportKeepsToSonicsRangesAndSaysWhatItChanged() throws IOException {
    Invocation run =
        export(
            """
            version: 1
            profiles:
              my tenants:
                buffer: 200KB
                quantum: 3000B
                queues:
                  - {name: control, dscp: 48, strict: true}
                  - {name: search, dscp: 10, weight: 400}
                  - {name: backup, default: true, weight: 100}
                admission: dynaq
                marking: {scheme: mq-ecn, min: 20KB, max: 60KB, probability: 0.002}
            """);
    JsonNode config = run.json();
    assertThat(config.get("SCHEDULER").findValuesAsText("weight")).containsExactly("100", "25");
    assertThat(
            config
                .at("/SCHEDULER/" + config.at("/QUEUE/Ethernet4|7/scheduler").asText() + "/type")
                .asText())
        .isEqualTo("STRICT");
    assertThat(config.findValuesAsText("green_drop_probability")).containsExactly("1");
    JsonNode classes = config.at("/DSCP_TO_TC_MAP/profile0");
    JsonNode queues = config.at("/TC_TO_QUEUE_MAP/profile0");
    assertThat(queues.get(classes.get("10").asText()).asText()).isEqualTo("0");
    assertThat(queues.get(classes.get("11").asText()).asText()).isEqualTo("1");
    assertThat(run.err())
        .contains(
            "no dynaq",
            "no mq-ecn",
            "no quantum",
            "scaled and rounded",
            "becomes 1%",
            "no buffer of 200KB",
            "\"control\" is 7");
  }
}
