package dev.weir.server;

import static org.awaitility.Awaitility.await;

import com.google.common.collect.Lists;
import com.google.common.io.MoreFiles;
import com.google.common.net.HostAndPort;
import dev.weir.pipeline.Program;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** The controllers of a fault run, their store, and what can happen to them. */
final class Deployment implements AutoCloseable {
  private static final Controller.Options OPTIONS =
      new Controller.Options(Program.bundled(), TofinoOptions.DEFAULT, Optional.empty());

  enum StoreFault {
    CONTROLLER_RESTART,
    PRUNE,
    ETCD_RESTART,
    ETCD_WIPED,
    ETCD_RESTORED
  }

  enum Kind {
    MEMORY,
    SQLITE,
    ETCD;

    List<StoreFault> faults() {
      return switch (this) {
        case MEMORY -> List.of(StoreFault.PRUNE);
        case SQLITE -> List.of(StoreFault.CONTROLLER_RESTART, StoreFault.PRUNE);
        case ETCD -> List.of(StoreFault.values());
      };
    }
  }

  private record Member(Store store, Controller controller, RestServer rest) {
    void stop() {
      rest.close();
      controller.close();
      store.close();
    }
  }

  /** Held for reading during a request, so that a controller is stopped only between requests. */
  private final ReadWriteLock serving = new ReentrantReadWriteLock();

  private final Kind kind;
  private final Path folder;
  private final Policy policy;
  private final Topology topology;
  private final Optional<EtcdServer> etcd;
  private final List<Member> members = new CopyOnWriteArrayList<>();

  /** A cluster has two members. */
  Deployment(Kind kind, Policy policy, Topology topology) throws IOException {
    this.kind = kind;
    this.policy = policy;
    this.topology = topology;
    folder = Files.createTempDirectory("weir-faults");
    etcd = kind == Kind.ETCD ? Optional.of(new EtcdServer(folder)) : Optional.empty();
  }

  void start() throws IOException {
    while (members.size() < (kind == Kind.ETCD ? 2 : 1)) {
      members.add(startMember());
    }
    if (etcd.isPresent()) {
      etcd.get().saveSnapshot();
    }
  }

  List<Controller> controllers() {
    return Lists.transform(members, Member::controller);
  }

  /** Sends a request to any member. */
  HttpResponse<String> send(HttpClient http, String path, HttpRequest.Builder request)
      throws IOException, InterruptedException {
    serving.readLock().lock();
    try {
      URI api = members.get(ThreadLocalRandom.current().nextInt(members.size())).rest().uri();
      return http.send(
          request.uri(URI.create(api + path)).build(), HttpResponse.BodyHandlers.ofString());
    } finally {
      serving.readLock().unlock();
    }
  }

  void inflict(StoreFault fault, SplittableRandom random) throws Exception {
    int chosen = random.nextInt(members.size());
    Retention few = new Retention(OptionalLong.of(random.nextInt(1, 4)), Optional.empty());
    switch (fault) {
      case PRUNE -> persist(() -> members.get(chosen).controller().plane.pruner.prune("test", few));
      case CONTROLLER_RESTART -> {
        serving.writeLock().lock();
        try {
          // What neither etcd nor a running member has is gone, so let it put back what it has.
          persist(members.get(chosen).store()::newest);
          members.get(chosen).stop();
          members.set(chosen, persist(this::startMember));
        } finally {
          serving.writeLock().unlock();
        }
      }
      case ETCD_RESTART, ETCD_WIPED, ETCD_RESTORED -> {
        EtcdServer server = etcd.orElseThrow();
        if (fault == StoreFault.ETCD_RESTART) {
          server.saveSnapshot();
        }
        server.kill();
        if (fault == StoreFault.ETCD_WIPED) {
          server.wipe();
        } else if (fault == StoreFault.ETCD_RESTORED) {
          server.restoreSnapshot();
        }
        Thread.sleep(random.nextInt(1000));
        server.start();
      }
    }
  }

  @Override
  public void close() throws IOException {
    members.forEach(Member::stop);
    etcd.ifPresent(EtcdServer::close);
    MoreFiles.deleteRecursively(folder, com.google.common.io.RecursiveDeleteOption.ALLOW_INSECURE);
  }

  /** Tries until etcd is within reach. */
  private static <T> T persist(Callable<T> work) {
    return await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .atMost(Fixtures.PATIENCE)
        .ignoreExceptionsMatching(
            e -> e instanceof StoreException store && store.kind == StoreException.Kind.UNAVAILABLE)
        .until(work, any -> true);
  }

  private Member startMember() throws IOException {
    Store store =
        switch (kind) {
          case MEMORY -> Store.inMemory();
          case SQLITE -> Store.inFolder(folder).orElseThrow();
          case ETCD -> Store.inEtcd(List.of(etcd.orElseThrow().url), "/weir", Optional.empty());
        };
    Controller controller =
        new Controller(store, Optional.of(policy), Optional.of(topology), OPTIONS);
    RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0));
    controller.start();
    return new Member(store, controller, rest);
  }
}
