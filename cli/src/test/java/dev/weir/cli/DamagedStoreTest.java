package dev.weir.cli;

import static dev.weir.cli.StoreFolder.policy;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.Intent;
import dev.weir.server.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A damaged {@code weir.db} is refused, and {@code weir recover} is the way back. */
class DamagedStoreTest {
  private static final Policy FILE = policy(2, 0);

  @TempDir Path folder;
  private StoreFolder data;

  @BeforeEach
  void makeThreeRevisions() {
    data = new StoreFolder(folder.resolve("data"));
    data.run(FILE, policy(5, 0), policy(777, 0));
  }

  private void replace(String old, String spoilt) throws IOException {
    String bytes = Files.readString(data.database(), ISO_8859_1);
    assertThat(bytes).contains(old);
    Files.writeString(data.database(), bytes.replace(old, spoilt), ISO_8859_1);
  }

  private void assertRefused(String... words) {
    assertThatThrownBy(() -> data.run(FILE))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(data.database().toString())
        .hasMessageContainingAll(words);
  }

  @Test
  void flippedBitIsRefusedAndRecoveryGoesBackOneRevision() throws IOException {
    replace("\"weight\":777", "\"weight\":377");
    byte[] damaged = Files.readAllBytes(data.database());
    assertRefused("is damaged", "weir recover --data " + data.path());

    assertThat(Invocation.of("recover", "--data", data.path(), "--dry-run").out())
        .contains("Revision 4 would have the policy and the topology of revision 2");
    assertThat(data.database()).hasBinaryContent(damaged);
    assertThat(Invocation.of("recover", "--data", data.path()).out())
        .contains("The changes of revision 3 are undone", "weir.db.damaged");

    assertThat(data.path().resolve("weir.db.damaged")).hasBinaryContent(damaged);
    assertThat(data.run(FILE))
        .extracting(Intent::revision, Intent::policy)
        .containsExactly(4L, policy(5, 0));
    assertThat(Invocation.of("recover", "--data", data.path()).out()).contains("is sound");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fileThatIsCutShortIsRefused(boolean firstRelease) throws Exception {
    if (firstRelease) {
      data.asFirstRelease();
    }
    byte[] whole = Files.readAllBytes(data.database());
    Files.write(data.database(), Arrays.copyOf(whole, whole.length - 100));

    assertRefused("is damaged");

    assertThat(Invocation.of("recover", "--data", data.path()).out()).contains("No later revision");
    assertThat(data.run(FILE).policy()).isEqualTo(policy(777, 0));
  }

  @Test
  void emptiedOrDeletedFileIsNotANewBeginning() throws Exception {
    Files.delete(data.database());
    assertRefused("is missing", "revision 3 was acknowledged");
    Files.createFile(data.database());
    assertRefused("is empty", "backup");
    Files.delete(data.path().resolve("weir.head"));
    assertRefused("is empty");
  }

  @Test
  void olderCopyIsTakenOnlyOnPurpose() throws IOException {
    byte[] backup = Files.readAllBytes(data.database());
    data.run(FILE, policy(9, 0));
    Files.write(data.database(), backup);
    assertRefused("revision 4 was acknowledged, and it ends at revision 3");

    Invocation.of("recover", "--data", data.path());
    assertThat(data.run(FILE))
        .extracting(Intent::revision, Intent::policy)
        .containsExactly(5L, policy(777, 0));

    StoreFolder empty = new StoreFolder(Files.createDirectory(folder.resolve("empty")));
    Files.write(empty.database(), backup);
    assertThat(empty.run(FILE).revision()).isEqualTo(3);
  }

  @Test
  void damagedCopyOfTheStartingFileDoesNotUndoLaterChanges() throws SQLException {
    data.sql("UPDATE seeds SET json = replace(json, '\"weight\":2', '\"weight\":5')");
    assertRefused("last started with");

    Invocation.of("recover", "--data", data.path());
    assertThat(data.run(FILE).policy()).isEqualTo(policy(777, 0));
    assertThat(data.run(policy(3, 0)).policy()).as("an edit still counts").isEqualTo(policy(3, 0));
  }

  @Test
  void changedAuthorIsRefused() throws SQLException {
    data.sql("UPDATE revisions SET author = 'weis' WHERE number = 2");
    assertRefused("revision 2 is not as it was written");
  }

  @Test
  void javaCannotStoreWhatAFileCouldNotHave() {
    assertThatThrownBy(() -> data.run(FILE, withWeight(1001)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("weight", "1001");
    assertThat(data.run(FILE).revision()).isEqualTo(3);

    assertThatThrownBy(() -> new Controller(withWeight(0), StoreFolder.NO_SWITCHES))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("weight");
    Topology backwards =
        new Topology(
            List.of(), List.of(), List.of(), Optional.empty(), Optional.of(Duration.ofSeconds(-1)));
    assertThatThrownBy(() -> new Controller(FILE, backwards))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("rtt");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void invalidPolicyThatTheFirstReleaseStoredHasAWayOut(boolean byEditing) throws Exception {
    data.asFirstRelease();
    String json = withWeight(1001).toJson().toString();
    String hash = Hashing.sha256().hashString(json, UTF_8).toString();
    data.sql(
        "INSERT INTO documents VALUES ('%s', '%s'); UPDATE revisions SET policy = '%s' WHERE number = 3"
            .formatted(hash, json, hash));
    assertThatThrownBy(() -> data.run(FILE))
        .hasMessageContainingAll(data.database() + ": revision 3", "weir recover", "1001");

    if (!byEditing) {
      Invocation.of("recover", "--data", data.path());
    }
    assertThat(data.run(byEditing ? policy(5, 0) : FILE))
        .extracting(Intent::revision, Intent::policy)
        .containsExactly(4L, policy(5, 0));
  }

  /** Half of the stores are as the first release left them, without checksums. */
  @Test
  void seededDamageGivesTheLastPolicyOrARefusalByName() throws Exception {
    List<Policy> history =
        IntStream.rangeClosed(1, 40).mapToObj(i -> policy(i, i % 8 == 0 ? 150 : i % 3)).toList();
    Policy last = Iterables.getLast(history);
    StoreFolder present = new StoreFolder(folder.resolve("present"));
    present.run(history.get(0), history.toArray(Policy[]::new));
    StoreFolder released = present.copyTo(folder.resolve("released"));
    released.asFirstRelease();
    Multiset<String> tally = TreeMultiset.create();

    long first = Long.getLong("weir.damages.seed", 1);
    for (long seed = first; seed < first + Integer.getInteger("weir.damages", 200); seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      StoreFolder hit = (seed % 2 == 0 ? present : released).copyTo(folder.resolve("hit"));
      String damage = "seed " + seed + ", " + damage(hit, random);
      AtomicReference<Intent> intent = new AtomicReference<>();
      if (catchThrowable(() -> intent.set(hit.run(history.get(0)))) == null) {
        assertThat(intent.get())
            .as(damage)
            .extracting(Intent::revision, Intent::policy)
            .containsExactly(40L, last);
        tally.add("started with the last policy");
      } else {
        Invocation serve = Invocation.of("serve", "--data", hit.path(), "--listen", "127.0.0.1:0");
        assertThat(serve.code()).as(damage).isNotZero();
        assertThat(serve.err())
            .as(damage)
            .contains(hit.database().toString())
            .doesNotContain("Exception", "\tat ");
        tally.add("refused, and " + recover(hit, history, damage));
      }
      MoreFiles.deleteRecursively(
          hit.path(), com.google.common.io.RecursiveDeleteOption.ALLOW_INSECURE);
    }
    tally.forEachEntry((what, count) -> System.out.printf("%6d  %s%n", count, what));
  }

  /** Whatever it says that it has gone back to is what Weir then runs. */
  private static String recover(StoreFolder hit, List<Policy> history, String damage) {
    Invocation recover = Invocation.of("recover", "--data", hit.path());
    if (recover.code() != 0) {
      assertThat(recover.err())
          .as(damage)
          .contains(hit.database().toString())
          .doesNotContain("Exception");
      return "needs a backup";
    }
    Matcher said = Pattern.compile("topology of revision (\\d+)").matcher(recover.out());
    assertThat(said.find()).as(damage + recover.out()).isTrue();
    int revision = Integer.parseInt(said.group(1));
    assertThat(hit.run(history.get(0)).policy()).as(damage).isEqualTo(history.get(revision - 1));
    return revision == history.size() ? "recovered the last policy" : "recovered an earlier one";
  }

  private static String damage(StoreFolder hit, SplittableRandom random) throws IOException {
    Path other = hit.path().resolve(random.nextBoolean() ? "weir.head" : "weir.db-journal");
    Path file = random.nextInt(20) == 0 && other.toFile().length() > 0 ? other : hit.database();
    byte[] bytes = Files.readAllBytes(file);
    // Much that matters is in the headers of pages, which an even spread would seldom hit.
    int at =
        random.nextInt(4) == 0
            ? Math.min(
                bytes.length - 1, random.nextInt(bytes.length) / 4096 * 4096 + random.nextInt(128))
            : random.nextInt(bytes.length);
    int length = Math.min(bytes.length - at, 1 << random.nextInt(14));
    String kind = List.of("bit", "bit", "bytes", "cut", "zeros").get(random.nextInt(5));
    switch (kind) {
      case "bit" -> bytes[at] ^= (byte) (1 << random.nextInt(8));
      case "bytes" -> {
        for (int i = random.nextInt(1, 9); i > 0; i--) {
          bytes[at + random.nextInt(length)] ^= (byte) random.nextInt(1, 256);
        }
      }
      case "cut" ->
          bytes =
              Arrays.copyOf(
                  bytes,
                  List.of(at, at / 4096 * 4096, bytes.length - length).get(random.nextInt(3)));
      default -> Arrays.fill(bytes, at, at + length, (byte) 0);
    }
    Files.write(file, bytes);
    return kind + " in " + file.getFileName() + " at " + at + ": ";
  }

  private static Policy withWeight(int weight) {
    Profile old = FILE.profiles().get("tenants");
    Profile profile =
        new Profile(
            old.buffer(),
            old.scheduler(),
            old.quantum(),
            List.of(new dev.weir.policy.Queue("search", Set.of(), Set.of(), weight, false, false)),
            old.admission(),
            old.marking(),
            old.notification(),
            old.interval(),
            old.pias(),
            old.depthSource());
    return new Policy(Map.of("tenants", profile), FILE.bindings(), List.of());
  }
}
