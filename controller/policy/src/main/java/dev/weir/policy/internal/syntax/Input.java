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

  /** What the reader gives; or, for a key that has come before, what was given then. */
  @SuppressWarnings("unchecked")
  public // One key has one type.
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
    // The text's accents have been joined to their letters, and the file's may not be.
    Path apart = Path.of(Normalizer.normalize(file.toString(), Normalizer.Form.NFD));
    return !Files.exists(file) && Files.exists(apart) ? apart : file;
  }
}
