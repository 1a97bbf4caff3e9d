package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import com.google.protobuf.ByteString;
import dev.weir.softswitch.internal.p4runtime.DeviceConfig;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Other people's P4Runtime clients program the embedded switch. They need different versions of
 * protobuf, so each is run by the first python3 on PATH that has it.
 */
class ThirdPartyClientTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final EventLoop loop = new EventLoop();
  private final List<String> sent = new CopyOnWriteArrayList<>();
  private final SoftSwitch device =
      new SoftSwitch(
          loop,
          new SoftSwitch.Options(1, 255, 511, 1),
          (port, frame, done) ->
              sent.add(port + ":" + HexFormat.of().formatHex(frame.toByteArray())));

  @ParameterizedTest
  @CsvSource({"p4runtime-shell, p4runtime_sh, with_shell.py", "finsy, finsy, with_finsy.py"})
  void clientPushesWritesReadsAndExchangesPackets(
      String name, String module, String script, @TempDir Path folder) throws Exception {
    Optional<Path> python = pythonWith(module);
    assumeTrue(python.isPresent(), "no python3 on PATH has " + name + "; pip installs it");
    Path log = folder.resolve("client.log");
    try (SwitchServer server =
        new SwitchServer(device, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
      Process client =
          new ProcessBuilder(
                  python.orElseThrow().toString(),
                  path(script),
                  "127.0.0.1:" + server.port(),
                  path("features.p4info.txtpb"),
                  path("features.json"))
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      try {
        await().atMost(PATIENCE).until(() -> !sent.isEmpty() || !client.isAlive());
        for (String hex : List.of("05a7", "0401", "0402", "0700", "0a01")) {
          loop.run(() -> device.receive(2, Frame.of(HexFormat.of().parseHex(hex))));
        }
        await().atMost(PATIENCE).until(() -> !client.isAlive());
      } finally {
        client.destroyForcibly();
      }
      assertThat(client.waitFor()).as(Files.readString(log)).isZero();
    }
    assertThat(sent).containsExactly("7:cafe", "4:05a7", "5:0401", "8:0402", "6:0709");
    assertThat(Files.readAllLines(log))
        .containsSubsequence("packet-in 2 0a01", "counted 1 2", "entries 0 1");
  }

  /** The bytes are p4.tmp.P4DeviceConfig's: reassign is field 1, and device_data field 3. */
  @Test
  void programMayComeWrappedAsTheTutorialsSendIt() {
    assertThat(DeviceConfig.json(ByteString.fromHex("08011a027b7d"))).asString().isEqualTo("{}");
    assertThat(DeviceConfig.json(ByteString.copyFromUtf8("{}"))).asString().isEqualTo("{}");
  }

  private static Optional<Path> pythonWith(String module) throws IOException, InterruptedException {
    for (String place :
        Splitter.on(File.pathSeparator).split(System.getenv().getOrDefault("PATH", ""))) {
      Path python = Path.of(place, "python3");
      if (Files.isExecutable(python)
          && new ProcessBuilder(python.toString(), "-c", "import " + module).start().waitFor()
              == 0) {
        return Optional.of(python);
      }
    }
    return Optional.empty();
  }

  private static String path(String resource) throws URISyntaxException {
    return Path.of(Resources.getResource(resource).toURI()).toString();
  }
}
