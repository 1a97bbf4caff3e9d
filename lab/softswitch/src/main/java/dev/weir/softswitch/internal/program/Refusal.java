package dev.weir.softswitch.internal.program;

import java.util.List;
import java.util.Map;

/** Why a program cannot be loaded. */
public final class Refusal {
  /** The program may be sound, but needs a feature that is lacking. */
  public static final class Unsupported extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private Unsupported(String message) {
      super(message);
    }
  }

  private Refusal() {}

  public static IllegalArgumentException unsupported(String kind, String name) {
    return new Unsupported("the embedded switch has no " + kind + " \"" + name + "\"");
  }

  /** The element at a position that the program itself gives. */
  static <V> V at(List<V> declared, String kind, int position) {
    if (position < 0 || position >= declared.size()) {
      throw new IllegalArgumentException(
          "the program uses an undeclared " + kind + ", number " + position);
    }
    return declared.get(position);
  }

  /** The value under a name that the program itself uses. */
  public static <K, V> V named(Map<K, V> declared, String kind, K name) {
    V value = declared.get(name);
    if (value == null) {
      throw new IllegalArgumentException(
          "the program uses an undeclared " + kind + " \"" + name + "\"");
    }
    return value;
  }
}
