package dev.weir.softswitch.internal.program;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.List;
import java.util.Optional;

/**
 * A header or a metadata instance: a run of slots, of which the first says whether it is valid.
 *
 * @param members in the order of the wire
 */
public record Header(String name, int slot, int slots, boolean isMetadata, List<Member> members) {
  /**
   * One field. A variable one holds its bytes from the left, at most {@code field.width()} bits of
   * them, and keeps their count in the slot before them.
   */
  public record Member(String name, Field field, boolean isVariable) {
    public int firstSlot() {
      return isVariable ? field.slot() - 1 : field.slot();
    }

    public int slots() {
      return field.words() + (isVariable ? 1 : 0);
    }
  }

  /** Headers side by side, of which at most one is valid. {@code names} are the members'. */
  public record Union(List<String> names, List<Header> headers) {
    /** A plain header, for the code that treats both alike. */
    public static Union of(Header header) {
      return new Union(List.of(header.name()), List.of(header));
    }

    public int slot() {
      return headers.get(0).slot();
    }

    public int slots() {
      return headers.stream().mapToInt(Header::slots).sum();
    }

    public Header member(String name) {
      checkArgument(names.contains(name), "a header union has no member \"%s\"", name);
      return headers.get(names.indexOf(name));
    }
  }

  /**
   * Headers or unions of one type, side by side, each {@code stride} slots from the last. {@code
   * next} counts those that have been filled.
   */
  public record Stack(Field next, Union first, int size, int stride) {
    public int slot() {
      return first.slot();
    }
  }

  public Field valid() {
    return new Field(slot, 1, false);
  }

  public int fixedBytes() {
    return members.stream().filter(m -> !m.isVariable()).mapToInt(m -> m.field().width()).sum() / 8;
  }

  public Optional<Member> variable() {
    return members.stream().filter(Member::isVariable).findFirst();
  }

  /** The validity bit comes after the last field. */
  public Member member(int position) {
    return position == members.size()
        ? member("$valid$")
        : Refusal.at(members, "field of " + name, position);
  }

  public Member member(String field) {
    return field.equals("$valid$")
        ? new Member(field, valid(), false)
        : members.stream()
            .filter(member -> member.name().equals(field))
            .findFirst()
            .orElseThrow(
                () -> new IllegalArgumentException(name + " has no field \"" + field + "\""));
  }
}
