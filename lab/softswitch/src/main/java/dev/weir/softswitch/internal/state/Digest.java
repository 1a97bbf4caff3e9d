package dev.weir.softswitch.internal.state;

import dev.weir.softswitch.internal.program.Expr;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One call of {@code digest} in a program. Calls with the same struct type have the same name. */
public final class Digest {
  public final String name;
  public final List<Expr> elements;
  public final Tuple values;
  private @Nullable Consumer<List<BigInteger>> listener;

  Digest(String name, List<Expr> elements) {
    this.name = name;
    this.elements = elements;
    this.values = new Tuple(elements);
  }

  /** How many values a message has. */
  public int size() {
    return elements.size();
  }

  /** Null discards the messages. */
  public void sendTo(@Nullable Consumer<List<BigInteger>> receiver) {
    listener = receiver;
  }

  public void emit() {
    if (listener != null) {
      listener.accept(values.values());
    }
  }
}
