package dev.weir.pipeline.internal.entries;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.AbstractMap;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A few values by name, which never change. Planning a change makes and compares these by the
 * thousand, and two with the same names are compared as arrays.
 */
public final class Named<V> extends AbstractMap<String, V> {
  private static final Named<?> EMPTY = new Named<>(new String[0], new Object[0]);

  private final String[] names;
  private final Object[] values;

  private Named(String[] names, Object[] values) {
    this.names = names;
    this.values = values;
  }

  @SuppressWarnings("unchecked")
  public // The cast is safe, because the empty map has no values.
  static <V> Named<V> of() {
    return (Named<V>) EMPTY;
  }

  public static <V> Named<V> copyOf(Map<String, V> map) {
    return map instanceof Named<V> named
        ? named
        : new Named<>(map.keySet().toArray(new String[0]), map.values().toArray());
  }

  /** These values, with one added or replaced. */
  public Named<V> with(String name, V value) {
    int at = indexOf(name);
    int size = Math.max(at + 1, names.length);
    Named<V> more = new Named<>(Arrays.copyOf(names, size), Arrays.copyOf(values, size));
    more.names[at] = name;
    more.values[at] = value;
    return more;
  }

  @Override
  public @Nullable V get(@Nullable Object name) {
    int at = indexOf(name);
    return at < names.length ? value(at) : null;
  }

  @Override
  public int size() {
    return names.length;
  }

  @Override
  public Set<Map.Entry<String, V>> entrySet() {
    return IntStream.range(0, names.length)
        .mapToObj(i -> Map.entry(names[i], value(i)))
        .collect(toImmutableSet());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return (other instanceof Named<?> named && Arrays.equals(names, named.names))
        ? Arrays.equals(values, named.values)
        : super.equals(other);
  }

  @Override
  public int hashCode() {
    int sum = 0;
    for (int i = 0; i < names.length; i++) {
      sum += names[i].hashCode() ^ values[i].hashCode();
    }
    return sum;
  }

  /** The name's position, or the size if the name is not there. */
  private int indexOf(@Nullable Object name) {
    int at = 0;
    while (at < names.length && !names[at].equals(name)) {
      at++;
    }
    return at;
  }

  @SuppressWarnings("unchecked") // The cast is safe, because only values of that type are put in.
  private V value(int at) {
    return (V) values[at];
  }
}
