package dev.weir.server.internal.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.primitives.Longs;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.policy.Failures;
import dev.weir.server.StoreException;
import dev.weir.southbound.Tls;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.ClientBuilder;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.DeleteOption;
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
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A connection to etcd. Every call has a short deadline, and none is queued to be sent later. */
public final class Etcd implements AutoCloseable {
  private static final Duration DEADLINE = Duration.ofSeconds(2);

  /** The first call loads the client's code, which takes seconds on a busy machine. */
  private static final Duration FIRST_DEADLINE = Duration.ofSeconds(15);

  private static final int PAGE = 100;
  private static final String FULL =
      " is full: run weir prune if the history is long, then etcdctl compact, etcdctl defrag and etcdctl alarm disarm";

  private final List<URI> endpoints;
  private final String prefix;
  private final Optional<Tls> tls;
  private volatile Client client;
  private volatile Duration deadline = FIRST_DEADLINE;

  public Etcd(List<URI> endpoints, String prefix, Optional<Tls> tls) {
    this.endpoints = endpoints;
    this.prefix = prefix.endsWith("/") ? prefix : prefix + "/";
    this.tls = tls;
    client = connect();
  }

  public Client client() {
    return client;
  }

  /** Opens a new connection. gRPC's own backoff grows to minutes, which is too long for a lease. */
  public void reconnect() {
    Client old = client;
    client = connect();
    old.close();
  }

  public ByteSequence key(String name) {
    return bytes(prefix + name);
  }

  /** A key's name, without the prefix. */
  public String name(KeyValue pair) {
    return pair.getKey().toString(UTF_8).substring(prefix.length());
  }

  public static ByteSequence bytes(String text) {
    return ByteSequence.from(text, UTF_8);
  }

  public static String text(KeyValue pair) {
    return pair.getValue().toString(UTF_8);
  }

  public Optional<KeyValue> get(String name) {
    return range(name, GetOption.DEFAULT).stream().findFirst();
  }

  public List<KeyValue> range(String name, GetOption option) {
    return await(client.getKVClient().get(key(name), option)).getKvs();
  }

  /**
   * Visits the keys from {@code first} to just before {@code end}, in pages that gRPC can carry.
   */
  void forEach(String first, String end, boolean keysOnly, Consumer<KeyValue> visitor) {
    GetOption page =
        GetOption.builder().withRange(key(end)).withKeysOnly(keysOnly).withLimit(PAGE).build();
    String next = first;
    while (next.compareTo(end) < 0) {
      List<KeyValue> pairs = range(next, page);
      pairs.forEach(visitor);
      next = pairs.size() < PAGE ? end : name(pairs.get(PAGE - 1)) + "\0";
    }
  }

  /** A key's value, as a whole number. */
  long number(KeyValue pair) {
    return Optional.ofNullable(Longs.tryParse(text(pair)))
        .orElseThrow(() -> damaged(name(pair), null));
  }

  public Cmp absent(String name) {
    return new Cmp(key(name), Cmp.Op.EQUAL, CmpTarget.version(0));
  }

  Cmp present(String name) {
    return new Cmp(key(name), Cmp.Op.GREATER, CmpTarget.version(0));
  }

  public Op delete(String name) {
    return Op.delete(key(name), DeleteOption.DEFAULT);
  }

  Op put(String name, String value) {
    return Op.put(key(name), bytes(value), PutOption.DEFAULT);
  }

  /** Does all of the operations if the condition holds, and says whether it did. */
  public boolean when(Cmp condition, Op... operations) {
    return when(List.of(condition), List.of(operations));
  }

  public boolean when(List<Cmp> conditions, List<Op> operations) {
    return await(
            client
                .getKVClient()
                .txn()
                .If(conditions.toArray(Cmp[]::new))
                .Then(operations.toArray(Op[]::new))
                .commit())
        .isSucceeded();
  }

  StoreException damaged(String name, @Nullable Throwable cause) {
    return new StoreException(
        StoreException.Kind.DAMAGED,
        this
            + " has lost or damaged the key "
            + prefix
            + name
            + "; restore a snapshot, or run weir recover with the same --etcd",
        cause);
  }

  public <T> T await(Future<T> answer) {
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
          ? new StoreException(StoreException.Kind.FULL, this + FULL, e)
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
