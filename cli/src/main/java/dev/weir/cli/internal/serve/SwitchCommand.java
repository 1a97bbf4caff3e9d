package dev.weir.cli.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.HostAndPort;
import dev.weir.cli.internal.options.TlsFiles;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Text;
import dev.weir.policy.Words;
import dev.weir.softswitch.LiveSwitch;
import dev.weir.softswitch.SoftSwitch;
import dev.weir.softswitch.SwitchServer;
import dev.weir.southbound.Tls;
import io.grpc.InsecureServerCredentials;
import io.grpc.ServerCredentials;
import io.grpc.TlsServerCredentials;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "switch",
    description =
        "Run the embedded switch on Linux interfaces. It takes the flags of simple_switch_grpc, before or after a --.")
public final class SwitchCommand implements Callable<Integer> {
  private static final int LAST_PORT = 511;

  @Parameters(
      arity = "0..1",
      paramLabel = "JSON",
      description = "A program from p4c, to run until a controller pushes one.")
  private @Nullable Path program;

  @Option(
      names = {"-i", "--interface"},
      paramLabel = "PORT@INTERFACE",
      description = "Attach an interface as a port.")
  private List<String> interfaces = new ArrayList<>();

  @Option(names = "--no-p4", description = "Start without a program.")
  private boolean noProgram;

  @Option(names = "--device-id", paramLabel = "N", description = "Default: 0.")
  private long deviceId;

  @Option(
      names = "--grpc-server-addr",
      paramLabel = "ADDRESS",
      description = "Default: 127.0.0.1:9559.")
  private String address = "127.0.0.1:9559";

  @Option(names = "--grpc-server-ssl", description = "Serve with TLS.")
  private boolean ssl;

  @Option(
      names = "--grpc-server-cert",
      paramLabel = "PEM",
      description = "The switch's certificate.")
  private @Nullable Path certificate;

  @Option(names = "--grpc-server-key", paramLabel = "PEM", description = "Its key.")
  private @Nullable Path key;

  @Option(
      names = "--grpc-server-cacert",
      paramLabel = "PEM",
      description = "The authority that signs controllers' certificates.")
  private @Nullable Path ca;

  @Option(
      names = "--grpc-server-with-client-auth",
      description = "Require a certificate of each controller.")
  private boolean clientAuth;

  @Option(
      names = "--cpu-port",
      paramLabel = "PORT",
      description = "The port of packet-in and packet-out. Weir's program needs 255.")
  private int cpuPort = -1;

  @Option(names = "--drop-port", paramLabel = "PORT", description = "Default: 511.")
  private int dropPort = SoftSwitch.Options.DEFAULT_DROP_PORT;

  @Option(
      names = {
        "-L",
        "--log-level",
        "--log-file",
        "--nanolog",
        "--thrift-port",
        "--notifications-addr",
        "--priority-queues",
        "--max-port-count",
        "--dump-packet-data"
      },
      paramLabel = "VALUE",
      description = "Accepted, with a warning that it has no effect.")
  private List<String> ignoredValues = new ArrayList<>();

  @Option(
      names = {"--log-console", "--log-flush", "--pcap"},
      arity = "0..1",
      paramLabel = "VALUE",
      description = "Likewise.")
  private List<String> ignoredFlags = new ArrayList<>();

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    require(noProgram == (program == null), "give either a program's JSON or --no-p4");
    require(
        cpuPort <= LAST_PORT && dropPort >= 0 && dropPort <= LAST_PORT,
        "a port number is 0 to " + LAST_PORT);
    require(
        address.matches(".+:\\d{1,5}"),
        "--grpc-server-addr takes an address such as 127.0.0.1:9559");
    if (!ignoredValues.isEmpty() || !ignoredFlags.isEmpty()) {
      err.println(
          "warning: the embedded switch has no packet log, pcap or Thrift, and always 8 queues; flags for these are ignored");
    }
    ServerCredentials credentials = credentials();
    SoftSwitch.Options options =
        new SoftSwitch.Options(deviceId, cpuPort, dropPort, System.nanoTime());
    try (LiveSwitch live =
        new LiveSwitch(options, ports(), warning -> err.println("warning: " + warning))) {
      if (program != null) {
        load(live.device(), program);
      }
      HostAndPort listen = HostAndPort.fromString(address);
      try (SwitchServer server =
          new SwitchServer(
              live.device(),
              new InetSocketAddress(listen.getHost(), listen.getPort()),
              credentials)) {
        err.println("P4Runtime at " + HostAndPort.fromParts(listen.getHost(), server.port()));
        live.run();
      }
    }
    return 0;
  }

  private ServerCredentials credentials() {
    Optional<Tls> tls = TlsFiles.of(spec, "grpc-server", ca, certificate, key);
    require(
        ssl ? certificate != null : tls.isEmpty(),
        "--grpc-server-ssl goes with --grpc-server-cert and --grpc-server-key");
    require(!clientAuth || ca != null, "--grpc-server-with-client-auth needs --grpc-server-cacert");
    return tls.map(
            files ->
                TlsServerCredentials.newBuilder()
                    .keyManager(files.keys().getKeyManagers())
                    .trustManager(files.trust().getTrustManagers())
                    .clientAuth(
                        clientAuth
                            ? TlsServerCredentials.ClientAuth.REQUIRE
                            : TlsServerCredentials.ClientAuth.NONE)
                    .build())
        .orElseGet(InsecureServerCredentials::create);
  }

  private static void load(SoftSwitch device, Path file) {
    try {
      device.load(Text.read(file).getBytes(UTF_8));
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(file.toString(), 0, String.valueOf(e.getMessage()));
    }
  }

  private Map<Integer, String> ports() {
    Map<Integer, String> ports = new TreeMap<>();
    for (String given : interfaces) {
      Matcher parts = Pattern.compile("(\\d{1,3})@(.+)").matcher(given);
      require(
          parts.matches() && Integer.parseInt(parts.group(1)) <= LAST_PORT,
          Words.quote(given) + " is not a port and an interface, such as 1@veth0");
      require(
          ports.put(Integer.valueOf(parts.group(1)), parts.group(2)) == null,
          "port " + parts.group(1) + " is given twice");
    }
    return ports;
  }

  private void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }
}
