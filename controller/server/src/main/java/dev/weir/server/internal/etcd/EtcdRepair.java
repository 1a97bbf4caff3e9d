package dev.weir.server.internal.etcd;

import dev.weir.server.internal.intent.IntentLog;
import dev.weir.server.internal.store.Revision;
import io.etcd.jetcd.op.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Mends a history that lacks a running member's newest revision, because etcd has been emptied or
 * restored from a snapshot. Afterwards the head is at or above every number that the member has
 * used, so that no old number can pass for a newer one.
 *
 * @param own the member's newest revision
 */
record EtcdRepair(Etcd etcd, EtcdRevisions revisions, Revision own) {
  private static final Logger LOG = LoggerFactory.getLogger(EtcdRepair.class);

  /** How far back to look for another member's copy of the same revision. */
  private static final int RECENT = 16;

  /** False if the head has moved meanwhile, and nothing has been done. */
  boolean mend(EtcdHead head) {
    List<Revision.Summary> theirs = new ArrayList<>();
    revisions.forEach(Math.max(1, head.number() - RECENT), head.number() + 1, theirs::add);
    NavigableMap<Long, Revision.Summary> remembered = revisions.remembered();
    if (theirs.isEmpty() || precedesOwn(theirs.get(theirs.size() - 1), remembered)) {
      return putBack(head, remembered);
    } else if (head.number() > own.number() && head.own().isEmpty()) {
      // Another member has put back a later revision, and has left a gap where this one was.
      return revisions.write(List.of(etcd.absent(EtcdRevisions.key(own.number()))), List.of(own));
    } else if (head.number() > own.number() && theirs.stream().anyMatch(this::hasOwnDocuments)) {
      return true;
    }
    return fork(head, theirs.get(theirs.size() - 1).with(revisions.documents::get));
  }

  /**
   * Whether their revision is older than this member's. Revision 1 always is, since it is only the
   * files that some member was started with.
   */
  private boolean precedesOwn(Revision.Summary theirs, Map<Long, Revision.Summary> remembered) {
    return theirs.number() < own.number()
        && (theirs.number() == 1
            || theirs.equals(remembered.get(theirs.number()))
            || theirs.heading().time().isBefore(own.heading().time()));
  }

  private boolean hasOwnDocuments(Revision.Summary theirs) {
    return theirs.policy().equals(own.policy().hash())
        && theirs.topology().equals(own.topology().hash());
  }

  private boolean putBack(EtcdHead head, NavigableMap<Long, Revision.Summary> remembered) {
    if (!revisions.write(List.of(head.unchanged()), List.of(own), moveHead(own.number()))) {
      return false;
    }
    LOG.warn(
        "{} had lost every revision after {}; this member has put revision {} back",
        etcd,
        head.number(),
        own.number());
    for (Revision.Summary earlier :
        remembered.headMap(own.number(), false).descendingMap().values()) {
      Optional<Revision.Document> policy = revisions.documents.remembered(earlier.policy());
      Optional<Revision.Document> topology = revisions.documents.remembered(earlier.topology());
      if (earlier.number() > head.number() && policy.isPresent() && topology.isPresent()) {
        revisions.write(
            List.of(etcd.absent(EtcdRevisions.key(earlier.number()))),
            List.of(new Revision(earlier.heading(), policy.get(), topology.get())));
      }
    }
    return true;
  }

  /**
   * Both histories have acknowledged changes. Both are kept, and those that etcd has taken since
   * its loss stay in force.
   */
  private boolean fork(EtcdHead head, Revision theirs) {
    long saved = Math.max(head.number(), own.number()) + 1;
    List<Revision> both =
        List.of(
            copy(
                own,
                saved,
                "not put in force: what a member had as revision "
                    + own.number()
                    + " when etcd lost its history"),
            copy(
                theirs,
                saved + 1,
                "the same as revision " + theirs.number() + ", which stays in force"));
    if (!revisions.write(List.of(head.unchanged()), both, moveHead(saved + 1))) {
      return false;
    }
    LOG.error(
        "{} had lost this member's revision {}, and has taken other changes since. Those stay in force; weir rollback {} brings back this member's",
        etcd,
        own.number(),
        saved);
    return true;
  }

  private static Revision copy(Revision revision, long number, String note) {
    return new Revision(
        Revision.Heading.now(number, IntentLog.SELF, List.of(note)),
        revision.policy(),
        revision.topology());
  }

  private Op moveHead(long number) {
    return etcd.put(EtcdStore.HEAD, Long.toString(number));
  }
}
