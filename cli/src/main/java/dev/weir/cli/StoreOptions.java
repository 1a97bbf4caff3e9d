package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import com.google.common.net.HostAndPort;
import dev.weir.policy.InvalidInputException;
import dev.weir.server.Store;
import dev.weir.southbound.Tls;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where {@code weir serve} keeps its revisions. */
final class StoreOptions {
  private static final int NAME_HASH_CHARS = 8;
  private static final int ETCD_PORT = 2379;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = {
        "The folder for the revisions (default: one for each topology file, under ~/.local/state/weir).",
        "With --etcd, its history is moved into a cluster that has none."
      })
  private @Nullable Path folder;

  @Option(
      names = "--etcd",
      paramLabel = "URL",
      split = ",",
      description = "Share the revisions and the switches with other controllers, through etcd.")
  private List<String> etcd = new ArrayList<>();

  @Option(names = "--etcd-prefix", paramLabel = "KEY", description = "Default: /weir.")
  private String prefix = "/weir";

  @Option(
      names = "--etcd-ca",
      paramLabel = "PEM",
      description = "The authority that signs etcd's certificates.")
  private @Nullable Path ca;

  @Option(names = "--etcd-cert", paramLabel = "PEM", description = "Weir's certificate for etcd.")
  private @Nullable Path certificate;

  @Option(names = "--etcd-key", paramLabel = "PEM", description = "Its key.")
  private @Nullable Path key;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  boolean isCluster() {
    return !etcd.isEmpty();
  }

  Store open(Optional<Path> topologyFile, HostAndPort listen) throws IOException {
    Optional<Tls> tls = TlsFiles.of(spec, "etcd", ca, certificate, key);
    if (isCluster()) {
      return cluster(tls);
    } else if (tls.isPresent()) {
      throw new ParameterException(spec.commandLine(), "the flags for etcd's TLS need --etcd");
    } else if (folder != null) {
      return exclusive(folder);
    }
    Path usual =
        usualFolder(
            topologyFile.orElseThrow(
                () ->
                    new ParameterException(
                        spec.commandLine(),
                        "give --topology, or --data or --etcd to go on from there")));
    // A second controller for the same topology is a standby, which listens elsewhere.
    return Store.inFolder(usual)
        .orElseGet(() -> exclusive(Path.of(usual + "-" + listen.getPort())));
  }

  private Store cluster(Optional<Tls> tls) {
    List<URI> endpoints = etcd.stream().map(text -> endpoint(text, tls.isPresent())).toList();
    boolean secure = endpoints.get(0).getScheme().equals("https");
    if (endpoints.stream()
        .anyMatch(uri -> uri.getScheme().equals("https") != (secure || tls.isPresent()))) {
      throw new ParameterException(
          spec.commandLine(), "--etcd: with TLS, every URL begins with https://");
    } else if (folder != null && !Files.isRegularFile(folder.resolve("weir.db"))) {
      throw new InvalidInputException(
          folder.toString(), 0, "there is no weir.db here to move into etcd");
    }
    Tls system = new Tls(Optional.empty(), Optional.empty(), Optional.empty());
    Store store =
        Store.inEtcd(
            endpoints, prefix, secure ? Optional.of(tls.orElse(system)) : Optional.empty());
    if (folder != null) {
      try (Store source = exclusive(folder)) {
        spec.commandLine()
            .getErr()
            .println(
                store.moveIn(source)
                    ? "Copied " + source.newest() + " revisions from " + folder + " into etcd"
                    : "warning: the cluster has its own history, so " + folder + " is not used");
      }
    }
    return store;
  }

  private URI endpoint(String text, boolean secure) {
    return Urls.root(text.contains("://") ? text : (secure ? "https://" : "http://") + text)
        .map(uri -> uri.getPort() < 0 ? URI.create(uri + ":" + ETCD_PORT) : uri)
        .orElseThrow(
            () ->
                new ParameterException(
                    spec.commandLine(), "--etcd: give URLs such as http://127.0.0.1:2379"));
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

  private static Path usualFolder(Path topologyFile) {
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
