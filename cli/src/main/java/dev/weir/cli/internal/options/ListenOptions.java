package dev.weir.cli.internal.options;

import com.google.common.net.HostAndPort;
import dev.weir.policy.Words;
import dev.weir.server.RestServer;
import dev.weir.server.Tokens;
import dev.weir.southbound.Tls;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where the REST API listens, and how it is guarded. */
public final class ListenOptions {
  private static final HostAndPort DEFAULT = HostAndPort.fromParts("127.0.0.1", 8080);

  @Option(
      names = "--listen",
      paramLabel = "ADDRESS",
      description = "Address of the REST API (default: 127.0.0.1:8080).")
  private @Nullable String listen;

  @Option(
      names = "--tokens",
      paramLabel = "FILE",
      description = "Require one of these tokens of every caller.")
  private @Nullable Path tokens;

  @Option(
      names = "--insecure",
      description = "Allow an address other than loopback without tokens.")
  private boolean insecure;

  @Option(
      names = "--tls-cert",
      paramLabel = "PEM",
      description = "Serve HTTPS with this certificate.")
  private @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "PEM", description = "Its key.")
  private @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "The authority that signs the other members' certificates.")
  private @Nullable Path ca;

  @Option(
      names = "--advertise",
      paramLabel = "URL",
      description = "Where browsers and other members reach the API, if not at --listen.")
  private @Nullable String advertise;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  public boolean isGiven() {
    return listen != null;
  }

  public HostAndPort address() {
    if (listen == null) {
      return DEFAULT;
    }
    HostAndPort address;
    try {
      HostAndPort given = HostAndPort.fromString(listen.matches("\\d+") ? ":" + listen : listen);
      address =
          HostAndPort.fromParts(
              given.getHost().isEmpty() ? DEFAULT.getHost() : given.getHost(),
              given.getPortOrDefault(DEFAULT.getPort()));
    } catch (IllegalArgumentException e) {
      throw notAnAddress(e);
    }
    if (!insecure && tokens == null && !resolve(address).isLoopbackAddress()) {
      throw new ParameterException(
          spec.commandLine(),
          "--listen: anyone who can reach "
              + address.getHost()
              + " could change the policy; add --insecure to allow that, or guard it with --tokens");
    }
    return address;
  }

  /** {@code clustered} if other members must be able to reach this one. */
  public RestServer.Options options(boolean clustered) {
    Optional<Tls> tls = TlsFiles.of(spec, "tls", ca, certificate, key);
    InetAddress address = resolve(address());
    if (ca != null && certificate == null) {
      throw new ParameterException(spec.commandLine(), "--tls-ca needs --tls-cert and --tls-key");
    } else if (clustered && advertise == null && address.isAnyLocalAddress()) {
      throw new ParameterException(
          spec.commandLine(),
          "--listen names no one address; say with --advertise where other members reach this one");
    } else if (tokens != null && tls.isEmpty() && !address.isLoopbackAddress()) {
      spec.commandLine()
          .getErr()
          .println("warning: without --tls-cert, tokens cross the network in the clear");
    }
    tls.ifPresent(Tls::context);
    return new RestServer.Options(
        Optional.ofNullable(tokens).map(Tokens::read),
        tls,
        Optional.ofNullable(advertise)
            .map(
                text ->
                    Urls.root(text)
                        .orElseThrow(
                            () ->
                                new ParameterException(
                                    spec.commandLine(),
                                    "--advertise: give a URL such as https://weir1:8080"))));
  }

  private InetAddress resolve(HostAndPort address) {
    try {
      return InetAddress.getByName(address.getHost());
    } catch (IOException e) {
      throw notAnAddress(e);
    }
  }

  private ParameterException notAnAddress(Exception cause) {
    return new ParameterException(
        spec.commandLine(),
        "--listen: "
            + Words.quote(String.valueOf(listen))
            + " is not an address such as "
            + DEFAULT,
        cause);
  }
}
