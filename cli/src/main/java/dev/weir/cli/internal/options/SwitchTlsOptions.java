package dev.weir.cli.internal.options;

import dev.weir.southbound.Tls;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** TLS to the switches. */
public final class SwitchTlsOptions {
  @Option(
      names = "--switch-ca",
      paramLabel = "PEM",
      description = "Use TLS to the switches, whose certificates this authority signs.")
  private @Nullable Path ca;

  @Option(
      names = "--switch-cert",
      paramLabel = "PEM",
      description = "Weir's certificate, for mutual TLS to the switches.")
  private @Nullable Path certificate;

  @Option(names = "--switch-key", paramLabel = "PEM", description = "Its key.")
  private @Nullable Path key;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  public Optional<Tls> tls() {
    return TlsFiles.of(spec, "switch", ca, certificate, key);
  }
}
