package dev.weir.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files as people type them give the clean file's result, or say why they cannot. */
class OrdinaryFilesTest {
  private static final String CLEAN =
      """
      version: 1
      profiles:
        p:
          buffer: 85KB
          queues:
            - {name: a, dscp: [34, 46], weight: 4}
            - name: b
      bindings: [{profile: p, ports: 1-4}]
      tenants: [{name: t, vlan: 7, cap: 10Gbps}]
      """;

  private static Policy read(String text) {
    return Node.parse("f", Text.decode("f", text.getBytes(UTF_8))).decode(Policy::read);
  }

  private static String edited(String from, String to) {
    assertThat(CLEAN).contains(from);
    return CLEAN.replace(from, to.translateEscapes());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "buffer: 85KB | buffer:\\t85 KB\\t# for each port\\n\\t\\n\\t# a comment",
        "- name: b | -\\tname: b\\t",
        "version: 1 | ---\\ntitle: Rack 7\\nVersion: '1'",
        "[34, 46] | [AF41,\\tef]",
        "1-4 | 1–4",
        "10Gbps | 10 Gb/s",
        "10Gbps | 10G",
        "10Gbps | 10Gb",
        "10Gbps | 10 Gb/sec",
      })
  void typedFormReadsLikeTheCleanOne(String from, String to) {
    assertThat(read(edited(from, to))).isEqualTo(read(CLEAN));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "85KB | 85.000B | f:4: buffer: \"85.000B\" has a point",
        "85KB | 85Kib | f:4: buffer: \"85Kib\" may mean bits or bytes",
        "85KB | 1,5GB | f:4: buffer: \"1,5GB\" has a comma",
        "10Gbps | 10mb | f:9: cap: \"10mb\" may mean bits or bytes",
        "10Gbps | 1,5Gbps | f:9: \"5Gbps\" follows a comma",
        "weight: 4 | weight: 1.000 | f:6: weight: \"1.000\" has a point",
        "[34, 46] | AF44 | f:6: dscp: \"AF44\" is not a DSCP; write 0 to 63, AF11 to AF43",
        "buffer | buf\u200bfer | f:4: unknown key \"buf?fer\"; did you mean \"buffer\"?",
        "weight: 4 | <<: {weight: 4, weight: 5} | f:6: \"weight\" is already given on line 6",
        "- name: b | - name: b\\n\\tweight: 2 | f:8: not valid YAML or JSON: indent with spaces",
      })
  void unclearFormIsRefusedWithTheReason(String from, String to, String message) {
    assertThatThrownBy(() -> read(edited(from, to))).hasMessageContaining(message);
  }

  @Test
  void faultInJsonWithTabsIsNotBlamedOnTheTabs() {
    assertThatThrownBy(
            () ->
                read(
                    "\t{\n\t// mine\n\t\"version\": 1,\n\t\"profiles\": {}\n\t\"bindings\": []\n}"))
        .hasMessageStartingWith("f:5: not valid JSON: ")
        .hasMessageContaining("comma");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{hosts: {h1: {ip: 10.0.0.1, ip: 10.0.0.2}}, switches: {s1: {}}, links: [[h1, s1-p1]]} | \"ip\" is already given",
        "{hosts: {h1: {ip: 10.0.0.1, mca: x}}, switches: {s1: {}}, links: [[h1, s1-p1]]} | did you mean \"mac\"?",
        "{topology: {hosts: {h1: {}}, switches: {s1: {}}, links: [[h1, s1, {bw: 1, bw: 2}]]}} | \"bw\" is already given",
        "{topology: {hosts: {h1: {}}, switches: {s1: {}}, links: [[h1, s1, {dealy: 1}]]}} | did you mean \"delay\"?",
      })
  void otherToolsKeysAreNotRepeatedOrMisspeltInSilence(String text, String message) {
    assertThatThrownBy(() -> Node.parse("f", text).decode(Topology::read))
        .hasMessageContaining(message);
  }

  @Test
  void accentSavedApartFromItsLetterIsTheSameName() {
    String text = CLEAN.replace("  p:", "  caf\u00e9:");
    assertThat(read(text.replace("profile: p", "profile: cafe\u0301")).bindings().get(0).profile())
        .isEqualTo("caf\u00e9");
  }

  @Test
  void keyWithoutAValueIsWarnedOf() {
    Node root = Node.parse("f", edited("85KB", "85KB\n    admission:"));
    assertThat(root.decode(Policy::read)).isEqualTo(read(CLEAN));
    assertThat(root.warnings())
        .map(Problem::toString)
        .containsExactly("f:5: \"admission\" has no value, and is taken as left out");
  }
}
