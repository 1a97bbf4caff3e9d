package dev.weir.cli.internal.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import com.google.common.collect.ImmutableList;
import com.google.common.io.Resources;
import dev.weir.cli.Weir;
import dev.weir.policy.Failures;
import dev.weir.policy.InvalidInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "init", description = "Write a starter policy and experiment.")
public final class InitCommand implements Callable<Integer> {
  private static final String EXPERIMENT = "experiment.yaml";
  private static final ImmutableList<String> FILES = ImmutableList.of("policy.yaml", EXPERIMENT);

  @Parameters(
      paramLabel = "FOLDER",
      arity = "0..1",
      description = "Made if need be (default: the working directory). Nothing is overwritten.")
  private Path folder = Path.of("");

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    if (Files.exists(folder, NOFOLLOW_LINKS) && !Files.isDirectory(folder)) {
      throw new InvalidInputException(folder.toString(), 0, "is not a folder; name one");
    }
    for (String name : FILES) {
      if (Files.exists(folder.resolve(name), NOFOLLOW_LINKS)) {
        throw new InvalidInputException(
            folder.resolve(name).toString(),
            0,
            "exists already, so nothing was written; move it, or name another folder: weir init FOLDER");
      }
    }
    writeAllOrNone();
    PrintWriter out = spec.commandLine().getOut();
    FILES.forEach(name -> out.println("Wrote " + folder.resolve(name)));
    out.println("Run them with: weir run " + forShell(folder.resolve(EXPERIMENT).toString()));
    return 0;
  }

  /** Each file is written under another name first, so that none is ever seen in part. */
  private void writeAllOrNone() throws IOException {
    Path draft = folder.resolve(".weir-" + UUID.randomUUID());
    List<Path> made = new ArrayList<>(List.of(draft));
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      for (String name : FILES) {
        byte[] text = Resources.toByteArray(Resources.getResource(Weir.class, "starter/" + name));
        made.add(Files.move(Files.write(draft, text, CREATE_NEW), folder.resolve(name)));
      }
    } catch (IOException e) {
      for (Path file : made) {
        if (Files.exists(file)) {
          Files.delete(file);
        }
      }
      throw new IOException(
          folder.toAbsolutePath() + ": " + Failures.reason(e) + ", so nothing was written", e);
    }
  }

  private static String forShell(String path) {
    return path.matches("[\\w./-]+") ? path : "'" + path.replace("'", "'\\''") + "'";
  }
}
