package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Code;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import p4.v1.P4RuntimeOuterClass.Update;

/** Action profiles and selectors, by section 9.2 of P4Runtime. In externs.p4 the hash is a byte. */
class ProfileTest {
  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig("externs");
  }

  @Test
  void entriesFollowTheirMember() throws IOException {
    String entry = entry("direct", "action_profile_member_id: 1");
    assertThat(rig.insert(entry)).isEqualTo(Code.NOT_FOUND);
    rig.write(Update.Type.INSERT, member("profile", 1, 3));
    assertThat(rig.insert(entry)).isEqualTo(Code.OK);
    assertThat(rig.send("010700")).containsExactly("3:010700");
    assertThat(rig.send("010800")).containsExactly("1:010800");

    rig.modify(member("profile", 1, 4));
    assertThat(rig.send("010700")).containsExactly("4:010700");
    assertThat(rig.read("table_entry { table_id: $direct }")).containsExactly(rig.entity(entry));
    assertThat(rig.read("action_profile_member {}"))
        .containsExactly(rig.entity(member("profile", 1, 4)));

    assertThat(rig.delete(member("profile", 1, 4))).isEqualTo(Code.FAILED_PRECONDITION);
    rig.delete(entry);
    assertThat(rig.delete(member("profile", 1, 4))).isEqualTo(Code.OK);
  }

  @Test
  void groupSharesHashesByWeight() throws IOException {
    rig.write(Update.Type.INSERT, member("chooser", 1, 3), member("chooser", 2, 4));
    rig.insert(group(weighted(1, 1) + weighted(2, 3)));
    rig.insert(entry("spread", "action_profile_group_id: 9"));
    assertThat(ports()).isEqualTo("34443444");
    assertThat(rig.read("action_profile_group {}"))
        .containsExactly(rig.entity(group(weighted(1, 1) + weighted(2, 3))));

    rig.modify(member("chooser", 2, 5));
    assertThat(ports()).isEqualTo("35553555");
    assertThat(rig.delete(member("chooser", 1, 3))).isEqualTo(Code.FAILED_PRECONDITION);
    rig.modify(group(weighted(2, 1)));
    assertThat(ports()).isEqualTo("55555555");
    assertThat(rig.delete(member("chooser", 1, 3))).isEqualTo(Code.OK);
    assertThat(rig.delete(group(""))).isEqualTo(Code.FAILED_PRECONDITION);
  }

  @Test
  void emptyGroupIsAHitWithoutAnAction() throws IOException {
    rig.insert(group(""));
    rig.insert(entry("spread", "action_profile_group_id: 9"));
    assertThat(rig.send("020700")).containsExactly("1:020700");
    assertThat(rig.send("020800")).containsExactly("9:020800");
  }

  @Test
  void actionSetIsAGroupInOneWriteAndIsNotMixedWithMembers() throws IOException {
    String entry =
        entry(
            "spread",
            "action_profile_action_set { action_profile_actions { weight: 2 %s } action_profile_actions { weight: 1 %s } }"
                .formatted(send(3), send(4)));
    assertThat(rig.insert(entry)).isEqualTo(Code.OK);
    assertThat(ports()).isEqualTo("33433433");
    assertThat(rig.read("table_entry { table_id: $spread }")).containsExactly(rig.entity(entry));
    assertThat(rig.insert(member("chooser", 1, 3))).isEqualTo(Code.INVALID_ARGUMENT);
    rig.delete(entry);
    assertThat(rig.insert(member("chooser", 1, 3))).isEqualTo(Code.OK);
    assertThat(rig.insert(entry)).isEqualTo(Code.INVALID_ARGUMENT);
  }

  @Test
  void badWritesGetTheSpecifiedCodes() throws IOException {
    rig.write(
        Update.Type.INSERT,
        member("chooser", 1, 3),
        member("profile", 1, 3),
        member("profile", 2, 3));
    assertThat(rig.insert(member("chooser", 1, 3))).isEqualTo(Code.ALREADY_EXISTS);
    assertThat(rig.insert(member("chooser", 0, 3))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.insert(member("profile", 3, 3))).isEqualTo(Code.RESOURCE_EXHAUSTED);
    assertThat(rig.insert(group(weighted(2, 1)))).isEqualTo(Code.NOT_FOUND);
    assertThat(rig.insert(group(weighted(1, 0)))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.insert(group(weighted(1, 1) + weighted(1, 1)))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.insert(group(weighted(1, 3) + "max_size: 2")))
        .isEqualTo(Code.RESOURCE_EXHAUSTED);
    assertThat(rig.insert(group("").replace("$chooser", "$profile")))
        .isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.insert(entry("direct", send(3)))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.insert(group("max_size: 2"))).isEqualTo(Code.OK);
    assertThat(rig.modify(group("max_size: 3"))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.read("table_entry {}")).isEmpty();
  }

  /** The port for each hash from 0 to 7. */
  private String ports() {
    return IntStream.range(0, 8)
        .mapToObj(hash -> rig.send("02070" + hash).get(0).substring(0, 1))
        .collect(Collectors.joining());
  }

  private static String send(int port) {
    return "action { action_id: $send params { param_id: 1 value: '\\%o' } }".formatted(port);
  }

  private static String member(String profile, int id, int port) {
    return "action_profile_member { action_profile_id: $%s member_id: %d %s }"
        .formatted(profile, id, send(port));
  }

  private static String weighted(int member, int weight) {
    return "members { member_id: %d weight: %d } ".formatted(member, weight);
  }

  private static String group(String members) {
    return "action_profile_group { action_profile_id: $chooser group_id: 9 " + members + " }";
  }

  private static String entry(String table, String action) {
    return "table_entry { table_id: $%s match { field_id: 1 exact { value: '\\7' } } action { %s } }"
        .formatted(table, action);
  }
}
