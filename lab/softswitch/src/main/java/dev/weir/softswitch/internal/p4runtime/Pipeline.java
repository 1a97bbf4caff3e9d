package dev.weir.softswitch.internal.p4runtime;

import dev.weir.softswitch.EventLoop;
import dev.weir.softswitch.internal.state.Externs;
import dev.weir.softswitch.internal.v1model.V1Model;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.ActionProfileGroup;
import p4.v1.P4RuntimeOuterClass.ActionProfileMember;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.DigestList;
import p4.v1.P4RuntimeOuterClass.DigestListAck;
import p4.v1.P4RuntimeOuterClass.DirectCounterEntry;
import p4.v1.P4RuntimeOuterClass.DirectMeterEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.ValueSetEntry;

/** A loaded program as P4Runtime sees it: entities by id. */
final class Pipeline {
  final ForwardingPipelineConfig config;
  final ControllerHeader packetIn;
  final ControllerHeader packetOut;

  private final Map<Integer, TableView> tables = new LinkedHashMap<>();
  private final Map<Integer, ProfileView> profiles = new LinkedHashMap<>();
  private final Map<Integer, ValueSetView> valueSets = new LinkedHashMap<>();
  private final Map<Integer, DigestView> digests = new LinkedHashMap<>();
  private final CellViews cells;
  private final ReplicationView replication;

  Pipeline(
      ForwardingPipelineConfig config,
      V1Model model,
      EventLoop loop,
      Consumer<DigestList> controller) {
    this.config = config;
    P4Info info = config.getP4Info();
    packetIn = new ControllerHeader(info, "packet_in");
    packetOut = new ControllerHeader(info, "packet_out");
    Externs externs = model.engine.externs();
    info.getActionProfilesList()
        .forEach(
            profile -> profiles.put(profile.getPreamble().getId(), new ProfileView(profile, info)));
    info.getValueSetsList()
        .forEach(set -> valueSets.put(set.getPreamble().getId(), new ValueSetView(set, externs)));
    info.getDigestsList()
        .forEach(
            digest ->
                digests.put(
                    digest.getPreamble().getId(),
                    new DigestView(digest, info, externs, loop, controller)));
    for (P4InfoOuterClass.Table table : info.getTablesList()) {
      // The P4Info still lists a table that p4c has found unreachable, and has left out of the
      // JSON.
      model
          .engine
          .table(table.getPreamble().getName())
          .ifPresent(
              rows ->
                  tables.put(
                      table.getPreamble().getId(),
                      new TableView(table, info, rows, profiles.get(table.getImplementationId()))));
    }
    cells = new CellViews(info, externs);
    replication = new ReplicationView(model.replication);
  }

  void write(Update update) {
    Update.Type type = update.getType();
    Entity entity = update.getEntity();
    Rpc.require(
        type != Update.Type.UNSPECIFIED && type != Update.Type.UNRECOGNIZED,
        Status.INVALID_ARGUMENT,
        "the update has no type");
    switch (entity.getEntityCase()) {
      case TABLE_ENTRY ->
          Rpc.find(tables, entity.getTableEntry().getTableId(), "table")
              .write(type, entity.getTableEntry());
      case PACKET_REPLICATION_ENGINE_ENTRY ->
          replication.write(type, entity.getPacketReplicationEngineEntry());
      case COUNTER_ENTRY -> cells.write(modifying(type, entity).getCounterEntry());
      case REGISTER_ENTRY -> cells.write(modifying(type, entity).getRegisterEntry());
      case DIRECT_COUNTER_ENTRY -> {
        DirectCounterEntry counter = modifying(type, entity).getDirectCounterEntry();
        Rpc.find(tables, counter.getTableEntry().getTableId(), "table").write(counter);
      }
      case METER_ENTRY -> cells.write(modifying(type, entity).getMeterEntry());
      case DIRECT_METER_ENTRY -> {
        DirectMeterEntry meter = modifying(type, entity).getDirectMeterEntry();
        Rpc.find(tables, meter.getTableEntry().getTableId(), "table").write(meter);
      }
      case ACTION_PROFILE_MEMBER -> {
        ActionProfileMember member = entity.getActionProfileMember();
        Rpc.find(profiles, member.getActionProfileId(), "action profile").write(type, member);
      }
      case ACTION_PROFILE_GROUP -> {
        ActionProfileGroup group = entity.getActionProfileGroup();
        Rpc.find(profiles, group.getActionProfileId(), "action profile").write(type, group);
      }
      case VALUE_SET_ENTRY -> {
        ValueSetEntry set = modifying(type, entity).getValueSetEntry();
        Rpc.find(valueSets, set.getValueSetId(), "value set").write(set);
      }
      case DIGEST_ENTRY ->
          Rpc.find(digests, entity.getDigestEntry().getDigestId(), "digest")
              .write(type, entity.getDigestEntry());
      default -> throw lacking(entity);
    }
  }

  void read(Entity query, Consumer<Entity> found) {
    switch (query.getEntityCase()) {
      case TABLE_ENTRY ->
          readTables(
              query.getTableEntry(),
              entry -> found.accept(Entity.newBuilder().setTableEntry(entry).build()));
      case DIRECT_COUNTER_ENTRY ->
          readTables(
              query.getDirectCounterEntry().getTableEntry().toBuilder()
                  .setCounterData(CounterData.getDefaultInstance())
                  .build(),
              entry -> {
                if (entry.hasCounterData()) {
                  DirectCounterEntry.Builder counter =
                      DirectCounterEntry.newBuilder()
                          .setData(entry.getCounterData())
                          .setTableEntry(entry.toBuilder().clearAction().clearCounterData());
                  found.accept(Entity.newBuilder().setDirectCounterEntry(counter).build());
                }
              });
      case PACKET_REPLICATION_ENGINE_ENTRY ->
          replication.read(query.getPacketReplicationEngineEntry(), found);
      case COUNTER_ENTRY -> cells.read(query.getCounterEntry(), found);
      case REGISTER_ENTRY -> cells.read(query.getRegisterEntry(), found);
      case METER_ENTRY -> cells.read(query.getMeterEntry(), found);
      case DIRECT_METER_ENTRY -> {
        DirectMeterEntry meter = query.getDirectMeterEntry();
        Rpc.select(tables, meter.getTableEntry().getTableId(), true, "table")
            .forEach(table -> table.read(meter, found));
      }
      case ACTION_PROFILE_MEMBER -> {
        ActionProfileMember member = query.getActionProfileMember();
        Rpc.select(profiles, member.getActionProfileId(), true, "action profile")
            .forEach(profile -> profile.read(member, found));
      }
      case ACTION_PROFILE_GROUP -> {
        ActionProfileGroup group = query.getActionProfileGroup();
        Rpc.select(profiles, group.getActionProfileId(), true, "action profile")
            .forEach(profile -> profile.read(group, found));
      }
      case VALUE_SET_ENTRY ->
          Rpc.select(valueSets, query.getValueSetEntry().getValueSetId(), true, "value set")
              .forEach(set -> found.accept(set.read()));
      case DIGEST_ENTRY ->
          Rpc.select(digests, query.getDigestEntry().getDigestId(), true, "digest")
              .forEach(digest -> digest.read(found));
      default -> throw lacking(query);
    }
  }

  void acknowledge(DigestListAck ack) {
    Rpc.find(digests, ack.getDigestId(), "digest").acknowledge(ack.getListId());
  }

  /** Stops the digests that it would still send, once another pipeline has replaced it. */
  void retire() {
    digests.values().forEach(DigestView::disable);
  }

  private void readTables(TableEntry query, Consumer<TableEntry> found) {
    Rpc.select(tables, query.getTableId(), true, "table")
        .forEach(table -> table.read(query, found));
  }

  private static Entity modifying(Update.Type type, Entity entity) {
    Rpc.require(
        type == Update.Type.MODIFY,
        Status.INVALID_ARGUMENT,
        "a " + entity.getEntityCase() + " can only be modified");
    return entity;
  }

  private static StatusRuntimeException lacking(Entity entity) {
    return Rpc.error(Status.UNIMPLEMENTED, "the embedded switch has no " + entity.getEntityCase());
  }
}
