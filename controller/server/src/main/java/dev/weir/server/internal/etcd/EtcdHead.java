package dev.weir.server.internal.etcd;

import com.google.common.collect.Lists;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.kv.TxnResponse;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.GetOption;
import java.util.List;
import java.util.Optional;

/**
 * Where a cluster's history stands, read at one moment.
 *
 * @param number the newest revision's; 0 if there is none
 * @param oldest the oldest revision's; 0 if there is none
 * @param epoch 0 if there is none
 * @param own etcd's record under the number of the reader's own newest revision
 * @param etcdRevision etcd's count of its own changes, which falls only when it has lost some
 * @param unchanged holds until the head is written again
 */
record EtcdHead(
    long number,
    long oldest,
    long epoch,
    Optional<KeyValue> own,
    long etcdRevision,
    Cmp unchanged) {
  static final String EPOCH = "epoch";

  static EtcdHead read(Etcd etcd, EtcdRevisions revisions, long ownNumber) {
    TxnResponse answer =
        etcd.await(
            etcd.client()
                .getKVClient()
                .txn()
                .Then(
                    Op.get(etcd.key(EtcdStore.HEAD), GetOption.DEFAULT),
                    Op.get(etcd.key(EtcdRevisions.key(1)), revisions.oldest()),
                    Op.get(etcd.key(EPOCH), GetOption.DEFAULT),
                    Op.get(etcd.key(EtcdRevisions.key(ownNumber)), GetOption.DEFAULT))
                .commit());
    List<Optional<KeyValue>> pairs =
        Lists.transform(answer.getGetResponses(), got -> got.getKvs().stream().findFirst());
    return new EtcdHead(
        pairs.get(0).map(etcd::number).orElse(0L),
        pairs.get(1).map(revisions::number).orElse(0L),
        pairs.get(2).map(etcd::number).orElse(0L),
        pairs.get(3),
        answer.getHeader().getRevision(),
        new Cmp(
            etcd.key(EtcdStore.HEAD),
            Cmp.Op.EQUAL,
            CmpTarget.modRevision(pairs.get(0).map(KeyValue::getModRevision).orElse(0L))));
  }
}
