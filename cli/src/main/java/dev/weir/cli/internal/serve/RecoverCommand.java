package dev.weir.cli.internal.serve;

import dev.weir.server.Recovery;
import dev.weir.server.Store;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "recover",
    description = "Take a store that Weir refuses back to its last sound revision.")
public final class RecoverCommand implements Callable<Integer> {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The folder that has weir.db. Stop its controller first.")
  private @Nullable Path folder;

  @Mixin private final EtcdOptions etcd = new EtcdOptions();

  @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
  private boolean dryRun;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    if (etcd.isGiven() == (folder != null)) {
      throw new ParameterException(spec.commandLine(), "give either --data or --etcd");
    }
    Optional<Recovery> recovery;
    if (folder != null) {
      recovery = Recovery.ofFolder(folder, dryRun);
    } else {
      try (Store store = etcd.open()) {
        recovery = Recovery.of(store, dryRun);
      }
    }
    PrintWriter out = spec.commandLine().getOut();
    recovery.ifPresentOrElse(
        done -> report(done, out), () -> out.println("The store is sound, and is left as it is."));
    return 0;
  }

  private void report(Recovery recovery, PrintWriter out) {
    out.println(
        "Revision "
            + recovery.made()
            + (dryRun ? " would have" : " has")
            + " the policy and the topology of revision "
            + recovery.restored()
            + ".");
    long first = recovery.restored() + 1;
    if (first <= recovery.acknowledged()) {
      out.println(
          "The changes of "
              + (first == recovery.acknowledged()
                  ? "revision " + first
                  : "revisions " + first + " to " + recovery.acknowledged())
              + (dryRun ? " would be" : " are")
              + " undone.");
    } else {
      out.println("No later revision is known to have been made.");
    }
    out.println("Earlier revisions kept in the history: " + recovery.kept() + ".");
    recovery
        .original()
        .filter(any -> !dryRun)
        .ifPresent(file -> out.println("The damaged file is kept as " + file + "."));
  }
}
