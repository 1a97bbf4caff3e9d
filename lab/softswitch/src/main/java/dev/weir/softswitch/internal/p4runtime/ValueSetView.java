package dev.weir.softswitch.internal.p4runtime;

import static com.google.common.base.Preconditions.checkArgument;

import dev.weir.softswitch.internal.state.Externs;
import dev.weir.softswitch.internal.state.Table;
import dev.weir.softswitch.internal.state.ValueSet;
import io.grpc.Status;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.MatchField;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ValueSetEntry;
import p4.v1.P4RuntimeOuterClass.ValueSetMember;

/** One parser value set, as P4Runtime writes and reads it. */
final class ValueSetView {
  private final P4InfoOuterClass.ValueSet info;
  private final Optional<ValueSet> set;
  private final MatchCodec matches;
  private Set<List<Table.Match>> members = Set.of();

  ValueSetView(P4InfoOuterClass.ValueSet info, Externs externs) {
    this.info = info;
    set = externs.valueSet(info.getPreamble().getName());
    matches = new MatchCodec(info.getMatchList());
    List<Integer> widths = info.getMatchList().stream().map(MatchField::getBitwidth).toList();
    checkArgument(
        set.map(ValueSet::widths).orElse(widths).equals(widths),
        "the P4Info and the program differ on the fields of %s",
        info.getPreamble().getName());
  }

  void write(ValueSetEntry entry) {
    Rpc.require(
        entry.getMembersCount() <= info.getSize(),
        Status.RESOURCE_EXHAUSTED,
        "the value set has room for " + info.getSize());
    Set<List<Table.Match>> given = new LinkedHashSet<>();
    for (ValueSetMember member : entry.getMembersList()) {
      Rpc.require(
          given.add(matches.decode(member.getMatchList())),
          Status.ALREADY_EXISTS,
          "a member is given twice");
    }
    members = given;
    set.ifPresent(
        used ->
            used.set(
                given,
                column -> info.getMatch(column).getMatchType() == MatchField.MatchType.RANGE));
  }

  Entity read() {
    ValueSetEntry.Builder entry =
        ValueSetEntry.newBuilder().setValueSetId(info.getPreamble().getId());
    members.forEach(member -> matches.encode(member, entry.addMembersBuilder()::addMatchBuilder));
    return Entity.newBuilder().setValueSetEntry(entry).build();
  }
}
