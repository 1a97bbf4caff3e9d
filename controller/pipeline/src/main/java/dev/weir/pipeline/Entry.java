package dev.weir.pipeline;

import com.google.common.base.Joiner;
import dev.weir.pipeline.internal.entries.Named;
import dev.weir.policy.Internal;
import dev.weir.policy.internal.scheme.Action;
import java.math.BigInteger;
import java.util.Map;

/**
 * A table entry, by name. Values are numbers, so that no padding on the wire can tell two apart.
 */
public record Entry(Key key, String action, Map<String, BigInteger> parameters) {
  /** What identifies an entry within a switch. */
  public record Key(String table, Map<String, Match> fields) {
    public Key {
      fields = Named.copyOf(fields);
    }

    @Override
    public String toString() {
      return table + "[" + list(fields) + "]";
    }
  }

  /** How one field is matched. */
  public sealed interface Match {
    /** The field equals the value. */
    record Exact(BigInteger value) implements Match {
      /**
       * A map's hash is the sum of its entries' hashes, so small port and queue numbers would
       * collide unless they are mixed.
       */
      @Override
      public int hashCode() {
        return Integer.rotateLeft(value.hashCode() * 0x9E3779B9, 15) * 0x85EBCA6B;
      }

      @Override
      public boolean equals(Object other) {
        return other instanceof Exact exact && value.equals(exact.value);
      }

      @Override
      public String toString() {
        return value.toString();
      }
    }

    /** The field's first {@code length} bits equal the value's. */
    record Prefix(BigInteger value, int length) implements Match {
      @Override
      public String toString() {
        return "0x" + value.toString(16) + "/" + length;
      }
    }
  }

  public Entry {
    parameters = Named.copyOf(parameters);
  }

  /** Whether the two have the same action and parameters. */
  boolean doesAs(Entry other) {
    return action.equals(other.action) && parameters.equals(other.parameters);
  }

  /** Begins an entry of a table. */
  public static Builder in(String table) {
    return new Builder(table);
  }

  @Override
  public String toString() {
    return key + " -> " + action + "(" + list(parameters) + ")";
  }

  static String list(Map<String, ?> values) {
    return Joiner.on(", ").withKeyValueSeparator("=").join(values);
  }

  /** Collects an entry's fields and parameters. */
  public static final class Builder {
    private final String table;
    private Named<Match> fields = Named.of();
    private Named<BigInteger> parameters = Named.of();

    private Builder(String table) {
      this.table = table;
    }

    public Builder match(String field, long value) {
      return match(field, new Match.Exact(BigInteger.valueOf(value)));
    }

    public Builder match(String field, Match match) {
      fields = fields.with(field, match);
      return this;
    }

    /** A value that may be negative, as the bits of its two's complement. */
    @Internal
    public Builder withSigned(String parameter, long value, int width) {
      return with(parameter, value & (1L << width) - 1);
    }

    public Builder with(String parameter, long value) {
      return with(parameter, BigInteger.valueOf(value));
    }

    public Builder with(String parameter, BigInteger value) {
      parameters = parameters.with(parameter, value);
      return this;
    }

    @Internal
    public Entry run(Action action) {
      action.arguments().forEach(this::with);
      return run(action.name());
    }

    /** Ends the entry with its action. */
    public Entry run(String action) {
      return new Entry(new Key(table, fields), action, parameters);
    }
  }
}
