package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.policy.Failures;
import dev.weir.southbound.Tls;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.ClientBuilder;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.GetOption;
import io.etcd.jetcd.options.PutOption;
import io.netty.handler.ssl.SslContextBuilder;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;

/** A connection to etcd, on which every call ends soon, and none is kept to be sent later. */
final class Etcd implements AutoCloseable {
  private static final Duration DEADLINE = Duration.ofSeconds(2);

  /** The first call loads the client's code, which takes seconds on a busy machine. */
  private static final Duration FIRST_DEADLINE = Duration.ofSeconds(15);

  private final List<URI> endpoints;
  private final String prefix;
  private final Optional<Tls> tls;
  private volatile Client client;
  private volatile Duration deadline = FIRST_DEADLINE;

  Etcd(List<URI> endpoints, String prefix, Optional<Tls> tls) {
    this.endpoints = endpoints;
    this.prefix = prefix.endsWith("/") ? prefix : prefix + "/";
    this.tls = tls;
    client = connect();
  }

  Client client() {
    return client;
  }

  /** gRPC waits longer and longer between its own tries, up to minutes, and a lease cannot. */
  void reconnect() {
    Client old = client;
    client = connect();
    old.close();
  }

  ByteSequence key(String name) {
    return bytes(prefix + name);
  }

  /** A key's name, without the prefix. */
  String name(KeyValue pair) {
    return pair.getKey().toString(UTF_8).substring(prefix.length());
  }

  static ByteSequence bytes(String text) {
    return ByteSequence.from(text, UTF_8);
  }

  static String text(KeyValue pair) {
    return pair.getValue().toString(UTF_8);
  }

  Optional<KeyValue> get(String name) {
    return range(name, GetOption.DEFAULT).stream().findFirst();
  }

  List<KeyValue> range(String name, GetOption option) {
    return await(client.getKVClient().get(key(name), option)).getKvs();
  }

  Cmp absent(String name) {
    return new Cmp(key(name), Cmp.Op.EQUAL, CmpTarget.version(0));
  }

  Op put(String name, String value) {
    return Op.put(key(name), bytes(value), PutOption.DEFAULT);
  }

  /** Does all of the operations if the condition holds, and says whether it did. */
  boolean when(Cmp condition, Op... operations) {
    return await(client.getKVClient().txn().If(condition).Then(operations).commit()).isSucceeded();
  }

  <T> T await(Future<T> answer) {
    try {
      Duration patience = deadline;
      deadline = DEADLINE;
      return requireNonNull(Uninterruptibles.getUninterruptibly(answer, patience));
    } catch (TimeoutException e) {
      answer.cancel(true);
      throw new StoreException(StoreException.Kind.UNAVAILABLE, this + " does not answer", e);
    } catch (ExecutionException e) {
      String why = Failures.reason(e);
      throw why.contains("space exceeded")
          ? new StoreException(
              StoreException.Kind.FULL, this + " is full; compact and defragment it", e)
          : new StoreException(
              StoreException.Kind.UNAVAILABLE, this + " cannot be reached (" + why + ")", e);
    }
  }

  @Override
  public void close() {
    client.close();
  }

  @Override
  public String toString() {
    return "etcd at " + Joiner.on(", ").join(endpoints);
  }

  private Client connect() {
    ClientBuilder builder =
        Client.builder()
            .endpoints(endpoints)
            .waitForReady(false)
            .retryMaxAttempts(0)
            .loadBalancerPolicy("round_robin")
            .connectTimeout(DEADLINE);
    if (tls.isPresent()) {
      try {
        builder.sslContext(
            io.grpc.netty.GrpcSslContexts.configure(
                    SslContextBuilder.forClient()
                        .keyManager(tls.get().keys())
                        .trustManager(tls.get().trust()))
                .build());
      } catch (SSLException e) {
        throw new StoreException(
            StoreException.Kind.UNAVAILABLE, "cannot set up TLS for " + this, e);
      }
    }
    return builder.build();
  }
}
