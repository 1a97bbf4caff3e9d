package dev.weir.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest {
  private static final String CLEAN =
      """
      version: 1
      profiles:
        tenants:
          buffer: 85KB
          quantum: 1500B
          queues:
            - {name: control, dscp: [48], strict: true}
            - {name: búsqueda, dscp: [10, 12], pcp: [3], weight: 4}
            - {name: backup, default: true, weight: 1}
          admission: dynaq
          marking: {scheme: mq-ecn, threshold: 30KB}
          notification: none
      bindings:
        - {profile: tenants}
      """;

  private static Policy read(String text) {
    return Node.parse("tenants.yaml", text).decode(Policy::read);
  }

  @Test
  void everyErrorIsReportedWithFileAndLine() {
    String text =
        CLEAN
            .replace("85KB", "85000")
            .replace("default: true", "dscp: 10")
            .replace("admission", "admision")
            .replace("profile: tenants", "profile: tenant");
    assertThatThrownBy(() -> read(text))
        .hasMessage(
            """
            tenants.yaml:4: buffer: "85000" has no unit; write a size such as 1500B, 85KB, 64KiB, 2MB or 65pkts
            tenants.yaml:9: queue "backup" and queue "búsqueda" both claim DSCP 10; give it to one of them
            tenants.yaml:10: unknown key "admision"; did you mean "admission"?
            tenants.yaml:14: there is no profile "tenant"; did you mean "tenants"?""");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "version: 1 | version: 2 | :1: version: this release of Weir reads version 1",
        "quantum: 1500B | Buffer: 9KB | :5: \"Buffer\" is already given on line 4",
        "weight: 4 | weight: 0 | :8: weight: \"0\" is not a whole number from 1 to 1000",
        "weight: 4 | weight: 1.5 | :8: weight:",
        "dscp: [48] | dscp: [64] | :7: dscp:",
        "name: control | name: \"=1+1\" | :7: name:",
        "name: control | name: backup | :9: two queues are named",
        "strict: true | default: true | :9: queue \"backup\" and queue \"control\" are both the default",
        "85KB | 5KB | :4: buffer: dynaq needs at least 6056B",
        "admission: dynaq | admission: {scheme: pql, variant: paper} | :10: variant: pql does not take this",
        "{scheme: mq-ecn, threshold: 30KB} | mq-ecn | :11: marking: give a threshold",
        "{profile: tenants} | {profile: tenants, ports: []} | :14: ports: an empty list",
        "[10, 12] | [10, 12 | :8: not valid YAML",
        "mq-ecn, | per-port, cedm: true, | :11: cedm: per-port does not take this",
        "threshold: 30KB | min: 9KB, max: 20KB, probability: 0.1, cedm: true | :11: cedm: CEDM refines one threshold",
        "threshold: 30KB | min: 9KB, max: 5KB, probability: 0.1 | :11: max: must be at least min",
        "threshold: 30KB | threshold: 30KB, k2: 40KB | :11: k2: this is CEDM's",
        "notification: none | pias: {queue: backup} | :12: pias: there is no strict queue \"backup\"",
        "notification: none | interval: 1ms | :12: interval:",
        "version: 1 | tenants: [{name: a, source: 10.0.0.1/8}] | :1: source: \"10.0.0.1/8\" has bits set",
      })
  void mistakeIsRefusedAtItsLine(String from, String to, String message) {
    assertThatThrownBy(() -> read(CLEAN.replace(from, to)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void anyUnicodeEncodingReadsTheSame(String charset) {
    for (String mark : List.of("", "\uFEFF")) {
      byte[] saved = (mark + CLEAN.replace("\n", "\r\n")).getBytes(Charset.forName(charset));
      assertThat(read(Text.decode("f", saved))).isEqualTo(read(CLEAN));
    }
  }

  @Test
  void windowsCodePageReadsTheSame() {
    assertThat(read(Text.decode("f", CLEAN.getBytes(StandardCharsets.ISO_8859_1))))
        .isEqualTo(read(CLEAN));
  }

  @Test
  void caseNamesAndAnchorsReadLikeThePlainForm() {
    String text =
        CLEAN
            .replace("buffer", "Buffer")
            .replace("dynaq", "DynaQ")
            .replace("mq-ecn", "MQ_ECN")
            .replace("[10, 12]", "[AF11, af12]")
            .replace("[48]", "CS6")
            .replace("strict: true", "<<: &s {strict: Yes, weight: 1}")
            .replace("true, weight: 1", "true, <<: *s, strict: no");
    assertThat(read(text)).isEqualTo(read(CLEAN));
  }

  @Test
  void writtenPolicyReadsBackEvenWhenIndentedWithTabs() {
    assertThat(read(read(CLEAN).toJson().toPrettyString().replace("  ", "\t")))
        .isEqualTo(read(CLEAN));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "admission: {scheme: afd, target: 9KB}, interval: 2ms, pias: true",
        "admission: {scheme: dynamic-threshold, alpha: 0.5}, marking: {scheme: per-pool, pool: x, lambda: 0.17}",
        "marking: {scheme: mq-ecn, form: weights, min: 5KB, max: 9KB, probability: 0.2}, notification: qcn",
        "marking: {scheme: per-queue, rtt: 90us, cedm: true, k2: 70KB}, notification: {scheme: af-qcn, active: 1KB}",
      })
  void everySchemeReadsBackAsItWasWritten(String schemes) {
    Policy policy =
        read(
            "{version: 1, profiles: {p: {buffer: 99KB, queues: [{name: a, strict: true}, {name: b}], "
                + schemes
                + "}}, tenants: [{name: t, source: ['fd00::/8', 10.0.0.1], vlan: 4, dscp: EF, cap: 1G}]}");
    assertThat(read(policy.toJson().toString())).isEqualTo(policy);
  }

  @Test
  void runawayAliasesAndNestingAreRefused() {
    StringBuilder laughs = new StringBuilder("a0: &a0 [x, x]\n");
    IntStream.range(1, 60)
        .forEach(i -> laughs.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1)));
    assertThatThrownBy(() -> read(laughs.toString()))
        .hasMessageContaining("limit of 500000 values");
    assertThatThrownBy(() -> read("[".repeat(100_000)))
        .hasMessageContaining("deeper than the limit");
    assertThatThrownBy(() -> read("{\"a\":".repeat(100_000)))
        .hasMessageContaining("deeper than the limit");
  }

  @Test
  void lastBindingThatMatchesWins() {
    Policy policy =
        read(
            """
            version: 1
            profiles: {a: &p {buffer: 9KB, queues: [{name: q}]}, b: *p}
            bindings: [{profile: a, switches: all}, {profile: b, switches: s2, ports: [1, 4-6]}]""");
    assertThat(
            Stream.of(new Endpoint("s1", 5), new Endpoint("s2", 5), new Endpoint("s2", 2))
                .map(port -> policy.profileName(port).orElseThrow()))
        .containsExactly("a", "b", "a");
  }

  @Test
  void sharesSumToTheBufferLessHeadroom() {
    Random random = new Random(1);
    for (int i = 0; i < 300; i++) {
      long buffer = 10_000L + random.nextInt(500_000);
      Profile profile =
          read(CLEAN
                  .replace("85KB", buffer + "B")
                  .replace("weight: 4", "weight: " + (1 + random.nextInt(50))))
              .profiles()
              .get("tenants");
      List<Long> shares = Thresholds.shares(profile);
      long total = buffer - Math.max(buffer / 16, 3 * 1514);
      assertThat(shares.stream().mapToLong(s -> s).sum()).isEqualTo(total);
      assertThat((double) shares.get(0))
          .isCloseTo((double) total / profile.totalWeight(), within(1.0));
    }
  }
}
