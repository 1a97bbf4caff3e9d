package dev.weir.cli.internal.options;

import dev.weir.server.Retention;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which revisions to keep, for {@code weir serve} and {@code weir prune}. */
public final class RetentionOptions {
  @Option(
      names = "--keep",
      paramLabel = "N",
      description = "Keep the newest N revisions, and remove the rest.")
  private @Nullable Long count;

  @Option(
      names = "--keep-for",
      paramLabel = "TIME",
      description =
          "Keep revisions for this long, as in 90d. With --keep, a revision stays if either keeps it.")
  private @Nullable Duration age;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  public Retention retention() {
    if (count != null && count < 1) {
      throw new ParameterException(
          spec.commandLine(), "--keep must be at least 1, for the revision in force");
    }
    return new Retention(
        count == null ? OptionalLong.empty() : OptionalLong.of(count), Optional.ofNullable(age));
  }
}
