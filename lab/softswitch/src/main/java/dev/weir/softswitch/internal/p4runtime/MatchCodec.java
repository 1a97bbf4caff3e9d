package dev.weir.softswitch.internal.p4runtime;

import com.google.protobuf.ByteString;
import dev.weir.softswitch.internal.state.Table;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import p4.config.v1.P4InfoOuterClass.MatchField;
import p4.v1.P4RuntimeOuterClass.FieldMatch;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/** Turns a table entry's matches into the engine's key and back, by section 9.1.1 of P4Runtime. */
record MatchCodec(List<MatchField> fields) {
  Table.Key decode(TableEntry entry) {
    List<Table.Match> matches = decode(entry.getMatchList());
    boolean ordered = false;
    for (MatchField field : fields) {
      ordered |=
          field.getMatchType() != MatchField.MatchType.EXACT
              && field.getMatchType() != MatchField.MatchType.LPM;
    }
    valid(
        ordered ? entry.getPriority() > 0 : entry.getPriority() == 0,
        ordered ? "the entry needs a priority" : "the table takes no priority");
    return new Table.Key(matches, entry.getPriority());
  }

  List<Table.Match> decode(List<FieldMatch> list) {
    Map<Integer, FieldMatch> given = new HashMap<>();
    list.forEach(
        match -> valid(given.put(match.getFieldId(), match) == null, "a field is matched twice"));
    List<Table.Match> matches = new ArrayList<>();
    for (MatchField field : fields) {
      FieldMatch match = given.remove(field.getId());
      boolean exact = field.getMatchType() == MatchField.MatchType.EXACT;

      valid(match != null || !exact, field.getName(), "is missing");
      matches.add(match == null ? wildcard(field) : decode(field, match));
    }
    valid(given.isEmpty(), "there is no field with one of these ids");
    return matches;
  }

  TableEntry.Builder encode(Table.Key key, TableEntry.Builder entry) {
    encode(key.matches(), entry::addMatchBuilder);
    return entry.setPriority(key.priority());
  }

  /** Fills one new builder for each match that is not a wildcard. */
  void encode(List<Table.Match> matches, Supplier<FieldMatch.Builder> next) {
    for (int i = 0; i < matches.size(); i++) {
      MatchField field = fields.get(i);
      Table.Match match = matches.get(i);
      if (match.equals(wildcard(field))) {
        continue;
      }
      FieldMatch.Builder out = next.get().setFieldId(field.getId());
      ByteString first = Rpc.bytes(match.first());
      switch (field.getMatchType()) {
        case EXACT -> out.getExactBuilder().setValue(first);
        case OPTIONAL -> out.getOptionalBuilder().setValue(first);
        case LPM -> out.getLpmBuilder().setValue(first).setPrefixLen(match.second().bitCount());
        case RANGE -> out.getRangeBuilder().setLow(first).setHigh(Rpc.bytes(match.second()));
        default -> out.getTernaryBuilder().setValue(first).setMask(Rpc.bytes(match.second()));
      }
    }
  }

  private static Table.Match decode(MatchField field, FieldMatch match) {
    String name = field.getName();
    int width = field.getBitwidth();
    Function<ByteString, BigInteger> number = bytes -> Rpc.number(bytes, width, name);
    valid(
        match.getFieldMatchTypeCase().name().equals(field.getMatchType().name()),
        name,
        "has another kind of match");
    Table.Match decoded =
        switch (field.getMatchType()) {
          case EXACT -> new Table.Match(number.apply(match.getExact().getValue()), ones(width));
          case OPTIONAL ->
              new Table.Match(number.apply(match.getOptional().getValue()), ones(width));
          case LPM -> {
            int length = match.getLpm().getPrefixLen();
            valid(length >= 0 && length <= width, name, "is shorter than the prefix");
            yield new Table.Match(
                number.apply(match.getLpm().getValue()), ones(length).shiftLeft(width - length));
          }
          case RANGE ->
              new Table.Match(
                  number.apply(match.getRange().getLow()),
                  number.apply(match.getRange().getHigh()));
          default ->
              new Table.Match(
                  number.apply(match.getTernary().getValue()),
                  number.apply(match.getTernary().getMask()));
        };
    valid(!decoded.equals(wildcard(field)), name, "matches everything, so it must be left out");
    if (match.hasRange()) {
      valid(decoded.first().compareTo(decoded.second()) <= 0, name, "has an empty range");
    } else {
      valid(
          decoded.first().andNot(decoded.second()).signum() == 0,
          name,
          "has bits set outside its mask");
    }
    return decoded;
  }

  private static Table.Match wildcard(MatchField field) {
    boolean range = field.getMatchType() == MatchField.MatchType.RANGE;
    return new Table.Match(BigInteger.ZERO, range ? ones(field.getBitwidth()) : BigInteger.ZERO);
  }

  private static BigInteger ones(int count) {
    return count < Long.SIZE
        ? BigInteger.valueOf((1L << count) - 1)
        : BigInteger.ONE.shiftLeft(count).subtract(BigInteger.ONE);
  }

  private static void valid(boolean condition, String reason) {
    Rpc.require(condition, Status.INVALID_ARGUMENT, reason);
  }

  private static void valid(boolean condition, String field, String predicate) {
    Rpc.require(condition, Status.INVALID_ARGUMENT, field, predicate);
  }
}
