package dev.weir.server.internal.intent;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.internal.memory.HeapCheck;
import dev.weir.policy.Durations;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Intent;
import dev.weir.server.StoreException;
import dev.weir.server.internal.session.Fleet;
import dev.weir.server.internal.sqlite.Seeds;
import dev.weir.server.internal.store.MemoryStore;
import dev.weir.server.internal.store.Revision;
import dev.weir.server.internal.store.RevisionStore;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The present intent, and the only way to the next: checked, then stored, and only then adopted.
 */
public final class IntentLog {
  private static final Logger LOG = LoggerFactory.getLogger(IntentLog.class);

  /** The author of what the controller is started with, or is told from Java. */
  public static final String SELF = "weir";

  /** No change takes this long, unless the store hangs. */
  private static final Duration STUCK_AFTER = Duration.ofSeconds(30);

  /** How a change came out. With no {@code changes}, the intent is the one that was there. */
  public record Outcome(Intent intent, List<String> changes) {}

  public final RevisionStore store;
  private final Program program;
  private final Fleet fleet;
  private final Signal progress;
  private volatile Intent intent;

  /** When the change that is being made began. */
  private volatile OptionalLong busySinceNanos = OptionalLong.empty();

  @GuardedBy("this")
  private Revision stored;

  /** Begins with the store's newest revision, or else makes the first of what is given. */
  @SuppressWarnings("NullAway.Init") // Each way through it adopts a revision, or throws.
  public IntentLog(
      RevisionStore store,
      Optional<Policy> policy,
      Optional<Topology> topology,
      Program program,
      Fleet fleet,
      Signal progress) {
    this.store = store;
    this.program = program;
    this.fleet = fleet;
    this.progress = progress;
    Seeds edited = new Seeds(store, policy, topology);
    if (store.newest() == 0) {
      Topology fabric =
          topology.orElseThrow(
              () ->
                  new InvalidInputException(
                      store.toString(), 0, "there is no revision here yet; give --topology"));
      if (begin(1, policy.orElse(Policy.EMPTY), fabric, "the first policy and topology")) {
        edited.keep();
        return;
      }
    }
    resume(stored(store.newest()), edited);
    edited.keep();
  }

  public Intent present() {
    return intent;
  }

  /** Applies {@code change} to the newest intent, and retries if another member commits first. */
  public Outcome commit(String author, UnaryOperator<Intent> change) {
    store.requireWritable();
    stall()
        .ifPresent(
            why -> {
              throw new StoreException(
                  StoreException.Kind.UNAVAILABLE, why + "; this one is refused", null);
            });
    synchronized (this) {
      busySinceNanos = OptionalLong.of(System.nanoTime());
      try {
        Optional<Outcome> outcome = Optional.empty();
        while (outcome.isEmpty()) {
          outcome = attempt(author, change);
        }
        return outcome.get();
      } finally {
        busySinceNanos = OptionalLong.empty();
      }
    }
  }

  /** A warning if a change has been running for too long. */
  public Optional<String> stall() {
    return busySinceNanos.stream()
        .filter(since -> System.nanoTime() - since > STUCK_AFTER.toNanos())
        .mapToObj(
            since ->
                "a change has been waiting for "
                    + store
                    + " for over "
                    + Durations.format(STUCK_AFTER))
        .findFirst();
  }

  /** Why changes are failing, as far as that is known. */
  public Optional<String> trouble() {
    return stall().or(store::trouble);
  }

  /** Catches up with a revision that another member has made. */
  public void follow(long number) {
    if (number <= intent.revision()) {
      return;
    }
    synchronized (this) {
      if (number > intent.revision()) {
        Revision newest = stored(number);
        Policy policy =
            newest.policy().equals(stored.policy()) ? intent.policy() : newest.readPolicy();
        Topology topology =
            newest.topology().equals(stored.topology()) ? intent.topology() : newest.readTopology();
        adopt(newest, planned(number, policy, topology));
      }
    }
  }

  /** Throws NoSuchElementException if there is no such revision. */
  public Revision revision(long number) {
    if (number > intent.revision() && store.trouble().isEmpty()) {
      follow(store.newest());
    }
    if (number < 1 || number > intent.revision()) {
      throw new NoSuchElementException(
          "there is no revision " + number + "; the newest is " + intent.revision());
    }
    return store
        .get(number)
        .orElseThrow(
            () ->
                new NoSuchElementException(
                    "revision "
                        + number
                        + " is not kept; the history begins at revision "
                        + store.oldest()));
  }

  public List<Revision.Heading> history(long before, int limit) {
    return store.history(Math.min(before, intent.revision() + 1), limit);
  }

  /**
   * What a change would do. It throws whatever the change itself would, except for the store's
   * failures.
   */
  public Outcome preview(Intent before, UnaryOperator<Intent> change) {
    Intent next = change.apply(before);
    fleet.validate(next);
    return new Outcome(next, Differences.between(before, next));
  }

  /** Makes a revision that is not based on an earlier one. False if its number has been taken. */
  private synchronized boolean begin(long number, Policy policy, Topology topology, String note) {
    Validator.check(policy);
    Validator.check(topology);
    Intent first = planned(number, policy, topology);
    Revision revision =
        new Revision(
            Revision.Heading.now(number, SELF, List.of(note)),
            document(policy.toJson()),
            document(topology.toJson()));
    boolean made = store.append(revision);
    if (made) {
      adopt(revision, first);
    }
    return made;
  }

  /**
   * Resumes from the newest revision, and applies the edited files. If that revision cannot be
   * carried out, the edited files replace it.
   */
  private synchronized void resume(Revision newest, Seeds edited) {
    boolean hasEdits = edited.policy.isPresent() || edited.topology.isPresent();
    try {
      adopt(newest, planned(newest.number(), newest.readPolicy(), newest.readTopology()));
    } catch (InvalidInputException e) {
      if (!hasEdits && HeapCheck.isRefusal(e)) {
        throw e;
      } else if (!hasEdits) {
        throw new InvalidInputException(
            store.toString(),
            0,
            "revision "
                + newest.number()
                + " cannot be carried out; weir recover goes back to the last that can\n"
                + e.getMessage());
      }
      begin(
          newest.number() + 1,
          edited.policy.orElseGet(newest::readPolicy),
          edited.topology.orElseGet(newest::readTopology),
          "the edited files, since revision " + newest.number() + " cannot be carried out");
    }
    if (hasEdits) {
      commit(
          SELF,
          present ->
              present.next(
                  edited.policy.orElse(present.policy()),
                  edited.topology.orElse(present.topology())));
    }
  }

  /** Tries a change once. Empty if another member has committed first. */
  @GuardedBy("this")
  private Optional<Outcome> attempt(String author, UnaryOperator<Intent> change) {
    store.requireWritable();
    follow(store.newest());
    Intent before = intent;
    Outcome outcome = preview(before, change);
    Intent next = outcome.intent();
    if (next.revision() == before.revision()) {
      return Optional.of(outcome);
    }
    Revision revision =
        new Revision(
            Revision.Heading.now(next.revision(), author, outcome.changes()),
            next.policy().equals(before.policy())
                ? stored.policy()
                : document(next.policy().toJson()),
            next.topology().equals(before.topology())
                ? stored.topology()
                : document(next.topology().toJson()));
    if (!store.append(revision)) {
      return Optional.empty();
    }
    adopt(revision, next);
    LOG.info(
        "revision {}, by {}: {}",
        next.revision(),
        author,
        String.join("; ", Iterables.limit(outcome.changes(), 3)));
    return Optional.of(outcome);
  }

  private Revision stored(long number) {
    return store
        .get(number)
        .orElseThrow(
            () ->
                new StoreException(
                    StoreException.Kind.DAMAGED,
                    store
                        + " lacks its newest revision, "
                        + number
                        + "; weir recover goes back to the last that it has",
                    null));
  }

  private Intent planned(long number, Policy policy, Topology topology) {
    Intent planned =
        new Intent(number, policy, topology, program, HeapCheck.plan(policy, topology, program));
    fleet.validate(planned);
    return planned;
  }

  /** With its defaults written out, a document can exceed the limits within which it was read. */
  private Revision.Document document(JsonNode json) {
    Revision.Document document = Revision.Document.of(json);
    if (!(store instanceof MemoryStore)) {
      Node.parse("with its defaults written out", document.json());
    }
    return document;
  }

  @GuardedBy("this")
  private void adopt(Revision revision, Intent next) {
    stored = revision;
    store.adopted(revision);
    fleet.adopt(next);
    intent = next;
    progress.raise();
  }
}
