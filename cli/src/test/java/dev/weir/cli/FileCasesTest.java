package dev.weir.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as users have them, given to {@code weir check}. */
class FileCasesTest {
  private static final Path CASES = Invocation.ROOT.resolve("cli/src/test/resources/cases/files");
  private static final String SECRET = "0123456789abcdefSECRET";
  private static final String TOKENS =
      """
      version: 1
      tokens:
        - {name: ci, role: admin, token: %1$s1}
        - {name: wall, role: read-only, token: %1$s2}
        - {name: desk, role: read-only, token: %1$s3}
      """
          .formatted(SECRET);

  @TempDir Path folder;

  /** Each character of the text is one byte of the file. */
  private Invocation check(String text) throws IOException {
    return Invocation.of(
        "check", "--json", Files.writeString(folder.resolve("f"), text, ISO_8859_1));
  }

  private static String text(String name) throws IOException {
    return Files.readString(CASES.resolve(name), ISO_8859_1);
  }

  @Test
  void windowsCodePageIsRead() throws IOException {
    JsonNode read = check(text("windows-1252.yaml")).json();
    assertThat(read.at("/policy/profiles/p/marking/rtt").asText()).isEqualTo("250us");
  }

  /** UTF-8 further down, a UTF-8 mark, a byte that the code page lacks, and no text at all. */
  @ParameterizedTest
  @ValueSource(strings = {"%s# \u00c3\u00bc", "\u00ef\u00bb\u00bf%s", "%s# \u0081", "%s\u0001"})
  void whatIsNeitherUtf8NorTheCodePageIsRefused(String form) throws IOException {
    assertThat(check(form.formatted(text("windows-1252.yaml"))).err())
        .contains("f:2: this line is not valid UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "auto_gw_arp | auto_gw_arp",
        "auto_gw_arp | auto_arp_tables",
        "auto_gw_arp | comment",
        "\"s1\": {} | \"s1\": {\"cli_port\": 8000, \"dr_port_base\": 8001, \"thrift_port\": 9090}"
      })
  void keysThatP4UtilsTakesAreTaken(String from, String to) throws IOException {
    assertThat(check(text("gateway.p4app.json").replace(from, to)).json().get("hosts").asInt())
        .isEqualTo(2);
  }

  @Test
  void misspeltKeyOfP4UtilsIsStillNamed() throws IOException {
    assertThat(check(text("gateway.p4app.json").replace("links", "lnks")).err())
        .contains("did you mean \"links\"?");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\"switches\": {\"s1\": {}},"})
  void routersAreAllThatIsSaidOfAFileThatHasThem(String leftOut) throws IOException {
    Invocation run = check(text("router.p4app.json").replace(leftOut, ""));
    assertThat(run.err()).hasLineCount(1).contains("f:7: routers: ", "no routers");
    assertThat(run.code()).isEqualTo(2);
  }

  @Test
  void hostsThatCannotReachEachOtherAreAWarning() throws IOException {
    String apart = text("partition.yaml");
    assertThat(check(apart).json().get("warnings"))
        .singleElement()
        .asString()
        .contains("f:5: ", "h1", "cannot reach", "h2");
    String joined = apart.replace("links: [", "links: [{a: \"leaf1:2\", b: \"leaf2:2\"}, ");
    assertThat(check(joined).json().get("warnings")).isEmpty();
  }

  @Test
  void tokensAreCountedAndNotShown() throws IOException {
    assertThat(check(TOKENS).json().toString())
        .isEqualTo("{\"kind\":\"tokens\",\"tokens\":3,\"admins\":1,\"warnings\":[]}");
    assertThat(Invocation.of("check", folder.resolve("f")).out())
        .endsWith("f: 3 tokens, of which 1 admin and 2 read-only\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "role: admin | role: boss | :3: each token needs a role",
        "SECRET2 | SECRET1 | :4: a token is 16 to 512",
        "token: 0 | token: *0 | expected version: 1 and tokens",
        "token: 0 | token 0 | :3: ",
        "SECRET1} | SECRET1 | expected version: 1 and tokens",
        "tokens: | token: | expected version: 1 and tokens",
        "version: 1 | '' | begin with version: 1"
      })
  void badTokensFileIsRefusedWithoutItsText(String from, String to, String message)
      throws IOException {
    Invocation run = check(TOKENS.replace(from, to));
    assertThat(run.out() + run.err()).contains(message).doesNotContain("0123456789");
    assertThat(run.code()).isEqualTo(2);
  }

  @Test
  void policyThatSpeaksOfTokensIsAPolicy() throws IOException {
    String policy = "version: 1\nprofiles:\n  tokens: {buffer: 96KB, queues: [{name: a}]}\n";
    assertThat(check(policy).json().get("kind").asText()).isEqualTo("policy");
    assertThat(check(policy + "  [").err()).doesNotContain("a list of {name");
  }
}
