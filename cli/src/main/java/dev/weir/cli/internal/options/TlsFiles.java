package dev.weir.cli.internal.options;

import dev.weir.southbound.Tls;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** The flags for TLS. Each kind of peer has the same flags, except for their first word. */
public final class TlsFiles {
  private TlsFiles() {}

  /** Empty if none of the three is given. */
  public static Optional<Tls> of(
      CommandSpec spec,
      String word,
      @Nullable Path ca,
      @Nullable Path certificate,
      @Nullable Path key) {
    if ((certificate == null) != (key == null)) {
      throw new ParameterException(
          spec.commandLine(), "--" + word + "-cert and --" + word + "-key go together");
    }
    return ca == null && certificate == null
        ? Optional.empty()
        : Optional.of(
            new Tls(
                Optional.ofNullable(ca),
                Optional.ofNullable(certificate),
                Optional.ofNullable(key)));
  }
}
