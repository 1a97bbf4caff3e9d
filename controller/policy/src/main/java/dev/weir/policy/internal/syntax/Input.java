package dev.weir.policy.internal.syntax;

import static com.google.common.base.Preconditions.checkArgument;

import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** One input and the files that it names, while they are being read. */
public final class Input {
  private static final int MAX_PATH = 4096;

  public final Problems problems = new Problems();

  private final Map<Object, Object> results = new HashMap<>();

  /** Runs the reader, or returns the cached result if this key has been seen before. */
  @SuppressWarnings("unchecked")
  public // A key always has values of one type.
  <T> T once(Object key, Supplier<T> reader) {
    // Not computeIfAbsent, since a reader may itself come here.
    Object value = results.get(key);
    if (value == null) {
      value = reader.get();
      results.put(key, value);
    }
    return (T) value;
  }

  /** The file that a text in {@code source} names; or throws IllegalArgumentException. */
  public static Path fileNamed(String source, String text) {
    checkArgument(text.length() <= MAX_PATH, "this is too long for a path");
    Path file = Path.of(source).resolveSibling(text.replace('\\', '/'));
    // The text is in Unicode's composed form (NFC), and the file's name may be decomposed (NFD).
    Path apart = Path.of(Normalizer.normalize(file.toString(), Normalizer.Form.NFD));
    return !Files.exists(file) && Files.exists(apart) ? apart : file;
  }
}
