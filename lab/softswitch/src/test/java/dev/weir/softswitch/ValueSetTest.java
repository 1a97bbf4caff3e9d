package dev.weir.softswitch;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.Code;
import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Parser value sets, by section 9.6 of P4Runtime. */
class ValueSetTest {
  @AutoClose private Rig rig;

  @BeforeEach
  void start() throws Exception {
    rig = new Rig("externs");
  }

  @Test
  void parserFollowsTheMembersThatWereWrittenLast() throws IOException {
    assertThat(rig.send("000102")).containsExactly("1:000102");
    String set = set(member(1, 2) + member(3, 4));
    rig.modify(set);
    assertThat(rig.send("000102")).containsExactly("8:000102");
    assertThat(rig.send("000304")).containsExactly("8:000304");
    assertThat(rig.send("000104")).containsExactly("1:000104");
    assertThat(rig.read("value_set_entry {}")).containsExactly(rig.entity(set));
    rig.modify(set(""));
    assertThat(rig.send("000102")).containsExactly("1:000102");
  }

  @Test
  void badWritesGetTheSpecifiedCodesAndChangeNothing() throws IOException {
    assertThat(rig.insert(set(member(1, 2)))).isEqualTo(Code.INVALID_ARGUMENT);
    assertThat(rig.modify(set(member(1, 2) + member(1, 2)))).isEqualTo(Code.ALREADY_EXISTS);
    assertThat(rig.modify(set(member(1, 2) + member(1, 3) + member(1, 4))))
        .isEqualTo(Code.RESOURCE_EXHAUSTED);
    assertThat(rig.send("000102")).containsExactly("1:000102");
  }

  private static String set(String members) {
    return "value_set_entry { value_set_id: $special " + members + " }";
  }

  private static String member(int key, int value) {
    return "members { match { field_id: 1 exact { value: '\\%o' } } match { field_id: 2 exact { value: '\\%o' } } }"
        .formatted(key, value);
  }
}
