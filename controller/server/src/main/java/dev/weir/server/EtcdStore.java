package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.weir.policy.Bytes;
import dev.weir.policy.Words;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.GetOption;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * A cluster's revisions. The key {@code head} has the newest one's number, and a revision counts
 * only once that has reached it. What has been read is remembered, to be read while etcd is away.
 */
final class EtcdStore extends Store {
  static final String HEAD = "live/head";

  private static final int HEADINGS_KEPT = 1000;
  private static final long DOCUMENT_CHARS_KEPT = 32_000_000;

  /** Within etcd's usual limit on a request. */
  private static final int MOST_DOCUMENT_BYTES = 1_400_000;

  final Etcd etcd;

  private final NavigableMap<Long, JsonNode> records = new ConcurrentSkipListMap<>();
  private final Cache<String, String> documents =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(DOCUMENT_CHARS_KEPT)
          .<String, String>weigher((hash, json) -> json.length())
          .build();
  private volatile Optional<String> trouble = Optional.empty();

  EtcdStore(Etcd etcd) {
    this.etcd = etcd;
    etcd.when(etcd.absent("format"), etcd.put("format", Integer.toString(FORMAT)));
    String format = etcd.get("format").map(Etcd::text).orElse("");
    if (!format.equals(Integer.toString(FORMAT))) {
      throw laterFormat(etcd.toString(), Words.quote(format));
    }
  }

  @Override
  public long newest() {
    return etcd.get(HEAD).map(pair -> Long.parseLong(Etcd.text(pair))).orElse(0L);
  }

  @Override
  public boolean moveIn(Store source) {
    long last = source.newest();
    for (long number = 1; number <= last; number++) {
      Optional<Revision> revision = source.get(number);
      if (revision.isPresent() && !etcd.when(etcd.absent(HEAD), prepare(revision.get()))) {
        return false;
      }
    }
    return last == 0
        ? newest() == 0
        : etcd.when(etcd.absent(HEAD), etcd.put(HEAD, Long.toString(last)));
  }

  @Override
  String kind() {
    return "etcd";
  }

  @Override
  Optional<Revision> get(long number) {
    return records(number + 1, 1).stream()
        .findFirst()
        .map(
            json ->
                new Revision(
                    Revision.Heading.of(json),
                    document(json.path("policy").asText()),
                    document(json.path("topology").asText())));
  }

  @Override
  List<Revision.Heading> history(long before, int limit) {
    return records(before, limit).stream().map(Revision.Heading::of).toList();
  }

  @Override
  boolean append(Revision revision) {
    long number = revision.number();
    Op record = prepare(revision);
    Cmp follows =
        number == 1
            ? etcd.absent(HEAD)
            : new Cmp(
                etcd.key(HEAD),
                Cmp.Op.EQUAL,
                CmpTarget.value(Etcd.bytes(Long.toString(number - 1))));
    try {
      return etcd.when(follows, record, etcd.put(HEAD, Long.toString(number)));
    } catch (StoreException e) {
      throw e.kind != StoreException.Kind.UNAVAILABLE
          ? e
          : new StoreException(
              e.kind,
              e.getMessage()
                  + "; it may or may not have taken revision "
                  + number
                  + ", and the history will show which",
              e);
    }
  }

  @Override
  Optional<String> trouble() {
    return trouble;
  }

  /** The cluster's loop, which speaks to etcd all the time, says how that goes. */
  void report(Optional<String> failure) {
    trouble = failure;
  }

  /** Reads the latest revisions' headings now, so that the history can be given without etcd. */
  void remember(long newest) {
    records(newest + 1, HEADINGS_KEPT);
  }

  @Override
  public void close() {
    etcd.close();
  }

  @Override
  public String toString() {
    return etcd.toString();
  }

  /** The caller knows that these revisions have been made. The newest comes first. */
  private List<JsonNode> records(long before, int limit) {
    long first = Math.max(1, before - limit);
    if (first >= before) {
      return List.of();
    }
    NavigableMap<Long, JsonNode> found = new TreeMap<>(records.subMap(first, before));
    long missing =
        LongStream.range(first, before)
            .filter(n -> !found.containsKey(n))
            .findFirst()
            .orElse(before);
    if (missing < before) {
      GetOption span = GetOption.builder().withRange(etcd.key(recordKey(before))).build();
      for (KeyValue pair : etcd.range(recordKey(missing), span)) {
        JsonNode json = Json.parse(Etcd.text(pair));
        found.put(json.path("revision").asLong(), json);
      }
      records.putAll(found);
      records.headMap(records.isEmpty() ? 0 : records.lastKey() - HEADINGS_KEPT, true).clear();
    }
    return List.copyOf(found.descendingMap().values());
  }

  /** Stores the revision's documents, and gives the write of its record. */
  private Op prepare(Revision revision) {
    keep(revision.policy());
    keep(revision.topology());
    ObjectNode json =
        revision
            .heading()
            .toJson()
            .put("policy", revision.policy().hash())
            .put("topology", revision.topology().hash());
    return etcd.put(recordKey(revision.number()), json.toString());
  }

  private void keep(Revision.Document document) {
    String key = "documents/" + document.hash();
    if (etcd.range(key, GetOption.builder().withKeysOnly(true).build()).isEmpty()) {
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      try (OutputStream out = new GZIPOutputStream(packed)) {
        out.write(document.json().getBytes(UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      if (packed.size() > MOST_DOCUMENT_BYTES) {
        throw new StoreException(
            StoreException.Kind.TOO_LARGE,
            "compressed, this is past the limit of " + new Bytes(MOST_DOCUMENT_BYTES) + " for etcd",
            null);
      }
      etcd.await(
          etcd.client().getKVClient().put(etcd.key(key), ByteSequence.from(packed.toByteArray())));
    }
    documents.put(document.hash(), document.json());
  }

  private Revision.Document document(String hash) {
    String json = documents.getIfPresent(hash);
    if (json == null) {
      byte[] packed =
          etcd.get("documents/" + hash).map(pair -> pair.getValue().getBytes()).orElse(new byte[0]);
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
        json = new String(in.readAllBytes(), UTF_8);
      } catch (IOException e) {
        throw new StoreException(
            StoreException.Kind.UNAVAILABLE,
            etcd + " has lost the document " + hash + "; restore it from a backup",
            e);
      }
      documents.put(hash, json);
    }
    return new Revision.Document(hash, json);
  }

  private static String recordKey(long number) {
    return String.format(Locale.ROOT, "revisions/%019d", number);
  }
}
