package dev.weir.server;

import com.google.common.collect.Iterables;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.pipeline.Plan;
import dev.weir.pipeline.Program;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The present intent, and the only way to the next: checked, then stored, and only then adopted.
 */
final class IntentLog {
  private static final Logger LOG = LoggerFactory.getLogger(IntentLog.class);

  /** The author of what the controller is started with, or is told from Java. */
  static final String SELF = "weir";

  /** How a change came out. With no {@code changes}, the intent is the one that was there. */
  record Outcome(Intent intent, List<String> changes) {}

  final Store store;

  private final Program program;
  private final Fleet fleet;
  private final Signal progress;
  private volatile Intent intent;

  @GuardedBy("this")
  private Revision stored;

  /** Begins with the store's newest revision, or else makes the first of what is given. */
  IntentLog(
      Store store,
      Optional<Policy> policy,
      Optional<Topology> topology,
      Program program,
      Fleet fleet,
      Signal progress) {
    this.store = store;
    this.program = program;
    this.fleet = fleet;
    this.progress = progress;
    if (store.newest() == 0) {
      Topology fabric =
          topology.orElseThrow(
              () ->
                  new InvalidInputException(
                      store.toString(), 0, "there is no revision here yet; give --topology"));
      Intent first =
          new Intent(
              1,
              policy.orElse(Policy.EMPTY),
              fabric,
              program,
              Plan.of(policy.orElse(Policy.EMPTY), fabric, program));
      fleet.vet(first);
      Revision revision =
          revision(
              new Revision.Heading(1, now(), SELF, List.of("the first policy and topology")),
              Revision.Document.of(first.policy().toJson()),
              Revision.Document.of(fabric.toJson()));
      if (store.append(revision)) {
        stored = revision;
        intent = first;
        fleet.adopt(first);
        return;
      }
    }
    stored = store.get(store.newest()).orElseThrow();
    intent = planned(stored, stored.readPolicy(), stored.readTopology());
    fleet.adopt(intent);
  }

  Intent present() {
    return intent;
  }

  /** Applies {@code change} to the newest intent; again, if another member has got in between. */
  Outcome commit(String author, UnaryOperator<Intent> change) {
    requireStore();
    synchronized (this) {
      while (true) {
        requireStore();
        follow(store.newest());
        Intent before = intent;
        Outcome outcome = preview(before, change);
        Intent next = outcome.intent();
        if (next.revision() == before.revision()) {
          return outcome;
        }
        Revision revision =
            revision(
                new Revision.Heading(next.revision(), now(), author, outcome.changes()),
                next.policy().equals(before.policy())
                    ? stored.policy()
                    : Revision.Document.of(next.policy().toJson()),
                next.topology().equals(before.topology())
                    ? stored.topology()
                    : Revision.Document.of(next.topology().toJson()));
        if (store.append(revision)) {
          adopt(revision, next);
          LOG.info(
              "revision {}, by {}: {}",
              next.revision(),
              author,
              String.join("; ", Iterables.limit(outcome.changes(), 3)));
          return outcome;
        } else if (store.newest() < next.revision()) {
          throw new StoreException(
              StoreException.Kind.UNAVAILABLE,
              store + " has lost revisions that this member has; restart every member",
              null);
        }
      }
    }
  }

  /** Catches up with a revision that another member has made. */
  void follow(long number) {
    if (number <= intent.revision()) {
      return;
    }
    synchronized (this) {
      if (number > intent.revision()) {
        Revision newest = store.get(number).orElseThrow();
        Policy policy =
            newest.policy().equals(stored.policy()) ? intent.policy() : newest.readPolicy();
        Topology topology =
            newest.topology().equals(stored.topology()) ? intent.topology() : newest.readTopology();
        adopt(newest, planned(newest, policy, topology));
      }
    }
  }

  /**
   * Takes the files that a controller is started with, where they have been edited since its last
   * start. One that has not must not undo what has been changed over the API since.
   */
  void reseed(SqliteStore disk, Optional<Policy> policy, Optional<Topology> topology) {
    Optional<Policy> newPolicy =
        policy.filter(given -> isNews(disk, "policy", Policy::read, given));
    Optional<Topology> newTopology =
        topology.filter(given -> isNews(disk, "topology", Topology::read, given));
    commit(
        SELF,
        present ->
            present.next(
                newPolicy.orElse(present.policy()), newTopology.orElse(present.topology())));
    newPolicy.ifPresent(given -> disk.keepSeed("policy", given.toJson()));
    newTopology.ifPresent(given -> disk.keepSeed("topology", given.toJson()));
  }

  /** Throws NoSuchElementException if there is no such revision. */
  Revision revision(long number) {
    if (number > intent.revision() && store.trouble().isEmpty()) {
      follow(store.newest());
    }
    return (number < 1 || number > intent.revision()
            ? Optional.<Revision>empty()
            : store.get(number))
        .orElseThrow(
            () ->
                new NoSuchElementException(
                    "there is no revision " + number + "; the newest is " + intent.revision()));
  }

  List<Revision.Heading> history(long before, int limit) {
    return store.history(Math.min(before, intent.revision() + 1), limit);
  }

  /** What a change would do. It throws whatever the change itself would, but for the store. */
  Outcome preview(Intent before, UnaryOperator<Intent> change) {
    Intent next = change.apply(before);
    fleet.vet(next);
    return new Outcome(next, Differences.between(before, next));
  }

  private void requireStore() {
    store
        .trouble()
        .ifPresent(
            why -> {
              throw new StoreException(
                  StoreException.Kind.UNAVAILABLE,
                  why + "; nothing has changed, and the switches keep the present policy",
                  null);
            });
  }

  private Intent planned(Revision revision, Policy policy, Topology topology) {
    Intent planned =
        new Intent(
            revision.number(), policy, topology, program, Plan.of(policy, topology, program));
    fleet.vet(planned);
    return planned;
  }

  /** With its defaults written out, a document can pass the limits within which it was read. */
  private synchronized Revision revision(
      Revision.Heading heading, Revision.Document policy, Revision.Document topology) {
    Revision revision = new Revision(heading, policy, topology);
    for (Revision.Document document : List.of(policy, topology)) {
      boolean known =
          heading.number() > 1 && List.of(stored.policy(), stored.topology()).contains(document);
      if (!known && !(store instanceof MemoryStore)) {
        Node.parse("with its defaults written out", document.json());
      }
    }
    return revision;
  }

  @GuardedBy("this")
  private void adopt(Revision revision, Intent next) {
    stored = revision;
    fleet.adopt(next);
    intent = next;
    progress.raise();
  }

  private static <T> boolean isNews(
      SqliteStore disk, String kind, Function<Node, Optional<T>> reader, T given) {
    return disk.seed(kind)
        .map(json -> !Node.parse(kind, json).decode(reader).equals(given))
        .orElse(true);
  }

  private static Instant now() {
    return Instant.now().truncatedTo(ChronoUnit.MILLIS);
  }
}
