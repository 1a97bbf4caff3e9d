package dev.weir.server.internal.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.weir.policy.Bytes;
import dev.weir.server.StoreException;
import dev.weir.server.internal.store.Revision;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.options.GetOption;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * The policies and topologies in etcd, gzipped, by hash. The last that were used are remembered.
 */
final class EtcdDocuments {
  private static final String KEYS = "documents/";
  private static final long CHARS_KEPT = 32_000_000;

  /** Within etcd's usual limit on a request. */
  private static final int MAX_BYTES = 1_400_000;

  private final Etcd etcd;
  private final Cache<String, String> remembered =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(CHARS_KEPT)
          .<String, String>weigher((hash, json) -> json.length())
          .build();

  EtcdDocuments(Etcd etcd) {
    this.etcd = etcd;
  }

  static String key(String hash) {
    return KEYS + hash;
  }

  /**
   * Stores a document. A copy in etcd is overwritten, in case it is damaged, unless this member has
   * read or written it.
   */
  void put(Revision.Document document) {
    String key = key(document.hash());
    if (remembered(document.hash()).isEmpty()
        || etcd.range(key, GetOption.builder().withKeysOnly(true).build()).isEmpty()) {
      etcd.await(etcd.client().getKVClient().put(etcd.key(key), pack(document)));
    }
    remembered.put(document.hash(), document.json());
  }

  Revision.Document get(String hash) {
    return remembered(hash).orElseGet(() -> read(hash));
  }

  Optional<Revision.Document> remembered(String hash) {
    return Optional.ofNullable(remembered.getIfPresent(hash))
        .map(json -> new Revision.Document(hash, json));
  }

  Set<String> hashes() {
    Set<String> found = new HashSet<>();
    etcd.forEach(
        KEYS, KEYS + "~", true, pair -> found.add(etcd.name(pair).substring(KEYS.length())));
    return found;
  }

  private Revision.Document read(String hash) {
    byte[] packed = etcd.get(key(hash)).map(pair -> pair.getValue().getBytes()).orElse(new byte[0]);
    Revision.Document document;
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
      document = Revision.Document.of(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw etcd.damaged(key(hash), e);
    }
    if (!document.hash().equals(hash)) {
      throw etcd.damaged(key(hash), null);
    }
    remembered.put(hash, document.json());
    return document;
  }

  private static ByteSequence pack(Revision.Document document) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(document.json().getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (packed.size() > MAX_BYTES) {
      throw new StoreException(
          StoreException.Kind.TOO_LARGE,
          "compressed, this is past the limit of " + new Bytes(MAX_BYTES) + " for etcd",
          null);
    }
    return ByteSequence.from(packed.toByteArray());
  }
}
