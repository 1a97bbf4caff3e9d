package dev.weir.cli.internal.files;

import dev.weir.cli.internal.options.Inputs;
import dev.weir.pipeline.Program;
import dev.weir.policy.Bytes;
import dev.weir.policy.Node;
import dev.weir.policy.Sonic;
import dev.weir.policy.Yaml;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description = "Make a policy of another tool's file, and say what does not carry over.")
public final class ImportCommand implements Callable<Integer> {
  enum Format {
    SONIC
  }

  @Parameters(index = "0", paramLabel = "FORMAT", description = "sonic: a config_db.json.")
  @SuppressWarnings("UnusedVariable") // There is one format, which picocli checks.
  private Format format;

  @Parameters(index = "1", paramLabel = "FILE")
  private Path file;

  @Option(
      names = "--buffer",
      paramLabel = "SIZE",
      description = "Each port's buffer (default: an even part of its pool).")
  private @Nullable Bytes buffer;

  @Option(names = "--json", description = "Print the policy as JSON.")
  private boolean json;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    Sonic.Converted policy = Sonic.toPolicy(Node.read(file), Optional.ofNullable(buffer));
    String text = json ? policy.document().toPrettyString() + "\n" : Yaml.of(policy.document());
    policy.losses().forEach(loss -> err.println("warning: " + loss));
    new Inputs(err).policy(Node.parse("the policy", text), Optional.empty(), Program::bundled);
    spec.commandLine().getOut().print(text);
    return 0;
  }
}
