package dev.weir.softswitch.internal.p4runtime;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.weir.softswitch.internal.state.Table;
import io.grpc.Status;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.ActionProfile;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.ActionProfileAction;
import p4.v1.P4RuntimeOuterClass.ActionProfileActionSet;
import p4.v1.P4RuntimeOuterClass.ActionProfileGroup;
import p4.v1.P4RuntimeOuterClass.ActionProfileMember;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.TableAction;
import p4.v1.P4RuntimeOuterClass.Update;

/**
 * An action profile or selector, as P4Runtime writes and reads it. Each table entry holds a copy of
 * the actions that it refers to, which is renewed when a member or a group changes.
 */
final class ProfileView {
  private record Entry(Table table, Table.Key key) {}

  private final ActionProfile info;
  private final ActionCodec actions;
  private final Map<Integer, Table.Call> members = new LinkedHashMap<>();
  private final Map<Integer, ActionProfileGroup> groups = new LinkedHashMap<>();
  private final SetMultimap<Integer, Integer> groupsOfMember = HashMultimap.create();
  private final Map<Entry, TableAction> bound = new HashMap<>();
  private final SetMultimap<TableAction, Entry> users = HashMultimap.create();

  ProfileView(ActionProfile info, P4Info program) {
    this.info = info;
    // Tables that share a profile have the same actions.
    actions =
        new ActionCodec(
            program.getTablesList().stream()
                .filter(table -> table.getImplementationId() == info.getPreamble().getId())
                .findFirst()
                .orElse(P4InfoOuterClass.Table.getDefaultInstance()),
            program);
  }

  void write(Update.Type type, ActionProfileMember member) {
    int id = member.getMemberId();
    valid(id != 0, "id 0 is reserved");
    Rpc.requirePresence(type, members.containsKey(id));
    if (type == Update.Type.DELETE) {
      requireUnused(!users.containsKey(toMember(id)) && !groupsOfMember.containsKey(id));
      members.remove(id);
      return;
    }
    requireNoActionSets();
    Rpc.require(
        type == Update.Type.MODIFY || members.size() < info.getSize(),
        Status.RESOURCE_EXHAUSTED,
        "the action profile is full");
    members.put(id, actions.decode(member.getAction(), false));
    renew(toMember(id));
    groupsOfMember.get(id).forEach(group -> renew(toGroup(group)));
  }

  void write(Update.Type type, ActionProfileGroup group) {
    int id = group.getGroupId();
    requireSelector();
    valid(id != 0, "id 0 is reserved");
    Rpc.requirePresence(type, groups.containsKey(id));
    ActionProfileGroup old = groups.getOrDefault(id, group);
    if (type == Update.Type.DELETE) {
      requireUnused(!users.containsKey(toGroup(id)));
    } else {
      requireNoActionSets();
      valid(group.getMaxSize() == old.getMaxSize(), "a group's max_size cannot change");
      check(group);
    }
    old.getMembersList().forEach(member -> groupsOfMember.remove(member.getMemberId(), id));
    if (type == Update.Type.DELETE) {
      groups.remove(id);
    } else {
      groups.put(id, group);
      group.getMembersList().forEach(member -> groupsOfMember.put(member.getMemberId(), id));
      renew(toGroup(id));
    }
  }

  void read(ActionProfileMember query, Consumer<Entity> found) {
    Rpc.matching(members, query.getMemberId())
        .forEach(
            (id, call) -> {
              ActionProfileMember.Builder member =
                  ActionProfileMember.newBuilder()
                      .setActionProfileId(info.getPreamble().getId())
                      .setMemberId(id);
              actions.encode(call).ifPresent(member::setAction);
              found.accept(Entity.newBuilder().setActionProfileMember(member).build());
            });
  }

  void read(ActionProfileGroup query, Consumer<Entity> found) {
    Rpc.matching(groups, query.getGroupId())
        .values()
        .forEach(group -> found.accept(Entity.newBuilder().setActionProfileGroup(group).build()));
  }

  /** Adds or changes a table's entry, which refers to a member or a group or has an action set. */
  void bind(Table table, Table.Key key, TableAction given) {
    TableAction action =
        given.hasActionProfileActionSet() ? checked(given.getActionProfileActionSet()) : given;
    Entry entry = new Entry(table, key);
    fill(entry, action);
    unbind(table, key);
    bound.put(entry, action);
    users.put(action, entry);
  }

  void unbind(Table table, Table.Key key) {
    Entry entry = new Entry(table, key);
    TableAction old = bound.remove(entry);
    if (old != null) {
      users.remove(old, entry);
    }
  }

  Optional<TableAction> boundTo(Table table, Table.Key key) {
    return Optional.ofNullable(bound.get(new Entry(table, key)));
  }

  private void renew(TableAction reference) {
    users.get(reference).forEach(entry -> fill(entry, reference));
  }

  private void fill(Entry entry, TableAction action) {
    switch (action.getTypeCase()) {
      case ACTION_PROFILE_MEMBER_ID ->
          entry
              .table()
              .put(entry.key(), Rpc.find(members, action.getActionProfileMemberId(), "member"));
      case ACTION_PROFILE_GROUP_ID ->
          entry
              .table()
              .put(
                  entry.key(),
                  Rpc.find(groups, action.getActionProfileGroupId(), "group")
                      .getMembersList()
                      .stream()
                      .map(
                          member ->
                              new Table.Choice(
                                  Rpc.find(members, member.getMemberId(), "member"),
                                  member.getWeight()))
                      .toList());
      case ACTION_PROFILE_ACTION_SET ->
          entry
              .table()
              .put(
                  entry.key(),
                  action.getActionProfileActionSet().getActionProfileActionsList().stream()
                      .map(
                          member ->
                              new Table.Choice(
                                  actions.decode(member.getAction(), false), member.getWeight()))
                      .toList());
      default ->
          throw Rpc.error(
              Status.INVALID_ARGUMENT,
              "the table has an action profile, so an entry needs a member, a group or an action set");
    }
  }

  private void check(ActionProfileGroup group) {
    int maxGroupSize = info.getMaxGroupSize();
    valid(
        group.getMaxSize() >= 0 && (maxGroupSize == 0 || group.getMaxSize() <= maxGroupSize),
        "max_size is negative, or above the selector's max_group_size");
    Set<Integer> seen = new HashSet<>();
    long total = 0;
    for (ActionProfileGroup.Member member : group.getMembersList()) {
      Rpc.find(members, member.getMemberId(), "member");
      valid(seen.add(member.getMemberId()), "a member is given twice; give it a weight instead");
      total += weight(member.getWeight());
    }
    int room = group.getMaxSize() > 0 ? group.getMaxSize() : maxGroupSize;
    Rpc.require(
        room == 0 || total <= room,
        Status.RESOURCE_EXHAUSTED,
        "the weights add up to more than " + room);
  }

  private TableAction checked(ActionProfileActionSet given) {
    requireSelector();
    valid(
        members.isEmpty() && groups.isEmpty(),
        "the selector has members or groups, so it takes no action sets");
    ActionProfileActionSet.Builder set = given.toBuilder();
    long total = 0;
    for (ActionProfileAction.Builder member : set.getActionProfileActionsBuilderList()) {
      member.setAction(actions.canonical(member.getAction()));
      total += weight(member.getWeight());
    }
    valid(
        info.getMaxGroupSize() == 0 || total <= info.getMaxGroupSize(),
        "the weights add up to more than the selector's max_group_size");
    return TableAction.newBuilder().setActionProfileActionSet(set).build();
  }

  private void requireSelector() {
    valid(info.getWithSelector(), "the action profile has no selector");
  }

  /** The two styles are never mixed, so any one entry tells which is in use. */
  private void requireNoActionSets() {
    valid(
        bound.isEmpty() || !bound.values().iterator().next().hasActionProfileActionSet(),
        "the selector has action sets, so it takes no members or groups");
  }

  private static int weight(int weight) {
    valid(weight > 0, "a weight must be positive");
    return weight;
  }

  private static TableAction toMember(int id) {
    return TableAction.newBuilder().setActionProfileMemberId(id).build();
  }

  private static TableAction toGroup(int id) {
    return TableAction.newBuilder().setActionProfileGroupId(id).build();
  }

  private static void requireUnused(boolean unused) {
    Rpc.require(unused, Status.FAILED_PRECONDITION, "a table entry or a group still refers to it");
  }

  private static void valid(boolean condition, String reason) {
    Rpc.require(condition, Status.INVALID_ARGUMENT, reason);
  }
}
