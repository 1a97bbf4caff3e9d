package dev.weir.cli.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import com.google.common.net.HostAndPort;
import dev.weir.policy.InvalidInputException;
import dev.weir.server.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where {@code weir serve} keeps its revisions. */
final class StoreOptions {
  private static final int NAME_HASH_CHARS = 8;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = {
        "The folder for the revisions (default: one for each topology file, under ~/.local/state/weir).",
        "With --etcd, its history is moved into a cluster that has none."
      })
  private @Nullable Path folder;

  @Mixin private final EtcdOptions etcd = new EtcdOptions();

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  boolean isCluster() {
    return etcd.isGiven();
  }

  Store open(Optional<Path> topologyFile, HostAndPort listen) throws IOException {
    if (isCluster()) {
      return cluster();
    } else if (folder != null) {
      return exclusive(folder);
    }
    Path defaultPath =
        defaultFolder(
            topologyFile.orElseThrow(
                () ->
                    new ParameterException(
                        spec.commandLine(),
                        "give --topology, or --data or --etcd to go on from there")));
    // A second controller for the same topology is a standby, which listens elsewhere.
    return Store.inFolder(defaultPath)
        .orElseGet(() -> exclusive(Path.of(defaultPath + "-" + listen.getPort())));
  }

  private Store cluster() {
    if (folder != null && !Files.isRegularFile(folder.resolve("weir.db"))) {
      throw new InvalidInputException(
          folder.toString(), 0, "there is no weir.db here to move into etcd");
    }
    Store store = etcd.open();
    if (folder != null) {
      try (Store source = exclusive(folder)) {
        spec.commandLine()
            .getErr()
            .println(
                store.moveIn(source)
                    ? "Copied the history, up to revision "
                        + source.newest()
                        + ", from "
                        + folder
                        + " into etcd"
                    : "warning: the cluster has its own history, so " + folder + " is not used");
      }
    }
    return store;
  }

  private static Store exclusive(Path folder) {
    return Store.inFolder(folder)
        .orElseThrow(
            () ->
                new InvalidInputException(
                    folder.toString(),
                    0,
                    "another controller is using this folder; stop it, or give another with --data"));
  }

  private static Path defaultFolder(Path topologyFile) {
    Function<String, Optional<String>> variable =
        name -> Optional.ofNullable(Strings.emptyToNull(System.getenv(name)));
    Path state =
        variable
            .apply("XDG_STATE_HOME")
            .map(Path::of)
            .orElseGet(
                () ->
                    Path.of(
                        variable.apply("HOME").orElse(System.getProperty("user.home")),
                        ".local",
                        "state"));
    String hash =
        Hashing.sha256()
            .hashString(topologyFile.toAbsolutePath().normalize().toString(), UTF_8)
            .toString();
    return state
        .resolve("weir")
        .resolve(
            MoreFiles.getNameWithoutExtension(topologyFile)
                + "-"
                + hash.substring(0, NAME_HASH_CHARS));
  }
}
