package dev.weir.cli.internal.serve;

import dev.weir.cli.internal.options.TlsFiles;
import dev.weir.cli.internal.options.Urls;
import dev.weir.server.Store;
import dev.weir.southbound.Tls;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The way to a cluster's etcd. */
final class EtcdOptions {
  private static final int ETCD_PORT = 2379;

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

  boolean isGiven() {
    if (etcd.isEmpty() && tls().isPresent()) {
      throw new ParameterException(spec.commandLine(), "the flags for etcd's TLS need --etcd");
    }
    return !etcd.isEmpty();
  }

  Store open() {
    Optional<Tls> tls = tls();
    List<URI> endpoints = etcd.stream().map(text -> endpoint(text, tls.isPresent())).toList();
    boolean secure = endpoints.get(0).getScheme().equals("https");
    if (endpoints.stream()
        .anyMatch(uri -> uri.getScheme().equals("https") != (secure || tls.isPresent()))) {
      throw new ParameterException(
          spec.commandLine(), "--etcd: with TLS, every URL begins with https://");
    }
    Tls system = new Tls(Optional.empty(), Optional.empty(), Optional.empty());
    return Store.inEtcd(
        endpoints, prefix, secure ? Optional.of(tls.orElse(system)) : Optional.empty());
  }

  private Optional<Tls> tls() {
    return TlsFiles.of(spec, "etcd", ca, certificate, key);
  }

  private URI endpoint(String text, boolean secure) {
    return Urls.root(text.contains("://") ? text : (secure ? "https://" : "http://") + text)
        .map(uri -> uri.getPort() < 0 ? URI.create(uri + ":" + ETCD_PORT) : uri)
        .orElseThrow(
            () ->
                new ParameterException(
                    spec.commandLine(), "--etcd: give URLs such as http://127.0.0.1:2379"));
  }
}
