package dev.weir.softswitch.differential;

import com.google.common.collect.MoreCollectors;
import com.google.protobuf.ByteString;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.config.v1.P4InfoOuterClass.Table;
import p4.v1.P4RuntimeOuterClass.Action;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.TableEntry;

/** Table entries, written by name without the "weir_". A later one replaces one with its key. */
final class Entries {
  private final P4Info info;
  private final Map<TableEntry, Entity> byKey = new LinkedHashMap<>();

  Entries(P4Info info) {
    this.info = info;
  }

  void exact(String table, List<Integer> key, String action, long... arguments) {
    TableEntry.Builder entry =
        TableEntry.newBuilder().setTableId(table(table).getPreamble().getId());
    for (int i = 0; i < key.size(); i++) {
      entry.addMatchBuilder().setFieldId(i + 1).getExactBuilder().setValue(bytes(key.get(i)));
    }
    add(entry, action, arguments);
  }

  void prefix(String table, byte[] address, int length, String action, long... arguments) {
    TableEntry.Builder entry =
        TableEntry.newBuilder().setTableId(table(table).getPreamble().getId());
    int rest = Byte.SIZE * address.length - length;
    if (length > 0) {
      entry
          .addMatchBuilder()
          .setFieldId(1)
          .getLpmBuilder()
          .setPrefixLen(length)
          .setValue(bytes(new BigInteger(1, address).shiftRight(rest).shiftLeft(rest)));
    }
    add(entry, action, arguments);
  }

  List<Entity> all() {
    return List.copyOf(byKey.values());
  }

  private void add(TableEntry.Builder entry, String name, long[] arguments) {
    TableEntry key = entry.build();
    Action.Builder action = entry.getActionBuilder().getActionBuilder();
    action.setActionId(
        info.getActionsList().stream()
            .filter(candidate -> candidate.getPreamble().getName().equals("weir_" + name))
            .collect(MoreCollectors.onlyElement())
            .getPreamble()
            .getId());
    for (int i = 0; i < arguments.length; i++) {
      action.addParamsBuilder().setParamId(i + 1).setValue(bytes(arguments[i]));
    }
    byKey.put(key, Entity.newBuilder().setTableEntry(entry).build());
  }

  private Table table(String name) {
    return info.getTablesList().stream()
        .filter(table -> table.getPreamble().getName().equals("weir_" + name))
        .collect(MoreCollectors.onlyElement());
  }

  private static ByteString bytes(long value) {
    return bytes(BigInteger.valueOf(value));
  }

  private static ByteString bytes(BigInteger value) {
    ByteString signed = ByteString.copyFrom(value.toByteArray());
    return signed.size() > 1 && signed.byteAt(0) == 0 ? signed.substring(1) : signed;
  }
}
