package dev.weir.softswitch.internal;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.List;
import java.util.Optional;

/**
 * A header or a metadata instance: a run of slots, of which the first says whether it is valid.
 *
 * @param members in the order of the wire
 */
record Header(String name, int slot, int slots, boolean isMetadata, List<Member> members) {
  /**
   * One field. A variable one holds its bytes from the left, at most {@code field.width()} bits of
   * them, and keeps their count in the slot before them.
   */
  record Member(String name, Field field, boolean isVariable) {
    int firstSlot() {
      return isVariable ? field.slot() - 1 : field.slot();
    }

    int slots() {
      return field.words() + (isVariable ? 1 : 0);
    }
  }

  /** Headers side by side, of which at most one is valid. {@code names} are the members'. */
  record Union(List<String> names, List<Header> headers) {
    /** A plain header, for the code that treats both alike. */
    static Union of(Header header) {
      return new Union(List.of(header.name()), List.of(header));
    }

    int slot() {
      return headers.get(0).slot();
    }

    int slots() {
      return headers.stream().mapToInt(Header::slots).sum();
    }

    Header member(String name) {
      checkArgument(names.contains(name), "a header union has no member \"%s\"", name);
      return headers.get(names.indexOf(name));
    }
  }

  /**
   * Headers or unions of one type, side by side, each {@code stride} slots from the last. {@code
   * next} counts those that have been filled.
   */
  record Stack(Field next, Union first, int size, int stride) {
    int slot() {
      return first.slot();
    }
  }

  Field valid() {
    return new Field(slot, 1, false);
  }

  int fixedBytes() {
    return members.stream().filter(m -> !m.isVariable()).mapToInt(m -> m.field().width()).sum() / 8;
  }

  Optional<Member> variable() {
    return members.stream().filter(Member::isVariable).findFirst();
  }

  /** The validity bit comes after the last field. */
  Member member(int position) {
    return position == members.size()
        ? member("$valid$")
        : Refusal.at(members, "field of " + name, position);
  }

  Member member(String field) {
    return field.equals("$valid$")
        ? new Member(field, valid(), false)
        : members.stream()
            .filter(member -> member.name().equals(field))
            .findFirst()
            .orElseThrow(
                () -> new IllegalArgumentException(name + " has no field \"" + field + "\""));
  }
}
