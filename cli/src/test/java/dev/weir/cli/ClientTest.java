package dev.weir.cli;

import static dev.weir.cli.LiveController.POLICY;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.collect.ObjectArrays;
import dev.weir.server.RestServer;
import dev.weir.server.Tokens;
import dev.weir.southbound.Tls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The clients against a real controller. */
class ClientTest {
  private static final String HEAVIER = POLICY.replace("weight: 2", "weight: 3");

  @TempDir Path folder;
  @AutoClose private LiveController live;

  @BeforeEach
  void start() throws Exception {
    live = new LiveController();
  }

  private Invocation weir(Object... args) {
    return Invocation.of(ObjectArrays.concat(args, "--url=" + live.rest.uri()));
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("f.yaml"), text);
  }

  private int weight() {
    return live.controller.intent().policy().profiles().get("tenants").queues().get(0).weight();
  }

  @Test
  void appliedPolicyIsOnTheSwitchWhenTheCommandEnds() throws IOException {
    Invocation run =
        weir("apply", Files.writeString(folder.resolve("windows.yaml"), HEAVIER, UTF_16));
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.out()).contains("search.weight: 2 -> 3", "Revision 2 is on every switch.");
    assertThat(live.controller.status("s1").appliedRevision()).isEqualTo(2);
    assertThat(weir("status").out())
        .contains("revision 2")
        .containsPattern("s1 +embedded .* primary +2\n");
    assertThat(weir("status", "--json").json().at("/switches/0/applied_revision").asInt())
        .isEqualTo(2);
  }

  @Test
  void dryRunShowsThePlanAndChangesNothing() throws IOException {
    assertThat(weir("apply", file(HEAVIER), "--dry-run").out())
        .contains("Against revision 1", "weight: 2 -> 3", "s1: ", "2 ports", "nothing has changed");
    assertThat(weight()).isEqualTo(2);
  }

  @Test
  void controllersErrorsComeAtTheFilesLines() throws IOException {
    Path bad = file(POLICY.replace("default: true", "dscp: 10").replace("80KB", "80"));
    Invocation run = weir("apply", bad);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(bad + ":4: buffer", bad + ":7: queue \"backup\"");
    assertThat(weir("apply", Invocation.ROOT.resolve("topologies/rack.yaml")).code()).isEqualTo(2);
  }

  @Test
  void whatGetPrintsIsNoChangeToApply() throws IOException {
    for (String part : new String[] {"policy", "topology"}) {
      String text = weir("get", part).out();
      assertThat(text).startsWith("# revision 1\nversion: 1\n");
      assertThat(weir("apply", file(text), "--json").json().get("changes")).isEmpty();
      assertThat(weir("apply", file(weir("get", part, "--json").out())).out())
          .contains("Nothing differs");
    }
  }

  @Test
  void switchThatIsBehindIsNamedAndTheChangeStays() throws IOException {
    live.device.close();
    Invocation run = weir("apply", file(HEAVIER), "--wait", "300ms");
    assertThat(run.code()).isOne();
    assertThat(run.err()).containsPattern("s1 is still behind after 300ms: .+");
    assertThat(run.out()).contains("Revision 2 is stored.");
    assertThat(weir("status").out()).contains("behind");
    assertThat(weir("rollback", "--wait", "0s").code()).isZero();
  }

  @Test
  void changeOnAnOldRevisionIsRefused() throws IOException {
    assertThat(weir("apply", file(HEAVIER), "--if-revision", 1).code()).isZero();
    Invocation run = weir("apply", file(POLICY), "--if-revision", 1);
    assertThat(run.code()).isOne();
    assertThat(run.err()).contains("nothing was changed");
    assertThat(weight()).isEqualTo(3);
  }

  @Test
  void rollbackGoesToTheRevisionBeforeOrTheOneGiven() throws IOException {
    assertThat(weir("rollback").code()).isEqualTo(2);
    weir("apply", file(HEAVIER));
    weir("apply", file(POLICY.replace("weight: 2", "weight: 4")));
    assertThat(weir("rollback", "--dry-run").out()).contains("4 -> 3");
    assertThat(weir("rollback").out()).contains("4 -> 3", "Revision 4");
    assertThat(weir("rollback", 1, "--json").json().get("revision").asInt()).isEqualTo(5);
    assertThat(weight()).isEqualTo(2);
    assertThat(weir("rollback", 99).code()).isEqualTo(2);
    assertThat(weir("get", "--revision", 3).out()).contains("weight: 4");
    assertThat(weir("history").out())
        .containsSubsequence("revision 5", "3 -> 2", "revision 2", "2 -> 3");
    assertThat(
            weir("history", "--json", "--limit", 2, "--before", 4)
                .json()
                .findValuesAsText("revision"))
        .containsExactly("3", "2");
  }

  @Test
  void topSaysWhenNothingIsFlowing() throws IOException {
    assertThat(weir("top").out()).contains("No port with a profile is carrying traffic.");
    assertThat(weir("top", "--json", "--switch", "s1").json().get("ports")).hasSize(2);
    assertThat(weir("top", "--switch", "s 9&").code()).isEqualTo(2);
  }

  @Test
  void tokenDecidesWhatIsAllowedAndIsNeverPrinted() throws IOException {
    Path tokens =
        Files.writeString(
            folder.resolve("tokens.yaml"),
            """
            version: 1
            tokens:
              - {name: alice, role: admin, token: secret-of-an-admin}
              - {name: bob, role: read-only, token: secret-of-a-reader}
            """);
    Files.setPosixFilePermissions(tokens, PosixFilePermissions.fromString("rw-------"));
    Map<String, String> answers =
        Map.of(
            "", "needs a token",
            "secret-of-a-stranger", "does not know the token",
            "secret-of-a-reader", "does not allow this",
            "secret-of\nan-admin", "WEIR_TOKEN: a token is printable",
            "secret-of-an-admin\n", "Revision 2");
    try (RestServer guarded =
        live.serve(
            new RestServer.Options(
                Optional.of(Tokens.read(tokens)), Optional.empty(), Optional.empty()))) {
      for (Map.Entry<String, String> answer : answers.entrySet()) {
        Invocation run =
            Invocation.in(
                Map.of("WEIR_TOKEN", answer.getKey()),
                "apply",
                file(HEAVIER),
                "--verbose",
                "--url",
                guarded.uri());
        assertThat(run.out() + run.err()).contains(answer.getValue()).doesNotContain("secret");
      }
    }
    assertThat(weir("history").out()).contains("by alice");
  }

  @Test
  void certificateIsTrustedOnlyWithItsAuthority() throws Exception {
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/openssl")), "there is no openssl");
    String command =
        "/usr/bin/openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=weir -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
    assertThat(new ProcessBuilder("sh", "-c", command).directory(folder.toFile()).start().waitFor())
        .isZero();
    Path certificate = folder.resolve("cert.pem");
    Tls tls =
        new Tls(Optional.empty(), Optional.of(certificate), Optional.of(folder.resolve("key.pem")));
    try (RestServer secure =
        live.serve(new RestServer.Options(Optional.empty(), Optional.of(tls), Optional.empty()))) {
      String address = secure.uri().getAuthority();
      assertThat(Invocation.of("status", "--url", secure.uri()).err())
          .contains("is not trusted", "--ca");
      assertThat(Invocation.of("status", "--url", address, "--ca", certificate).code()).isZero();
      assertThat(
              Invocation.in(
                      Map.of("WEIR_CA", certificate.toString()), "status", "--url", secure.uri())
                  .code())
          .isZero();
      assertThat(Invocation.of("status", "--url", address).err()).contains("does it serve https?");
      assertThat(
              Invocation.of("status", "--url", secure.uri(), "--ca", folder.resolve("none")).code())
          .isEqualTo(2);
    }
    assertThat(Invocation.of("status", "--url", "https://" + live.rest.uri().getAuthority()).err())
        .contains("plain http");
  }
}
