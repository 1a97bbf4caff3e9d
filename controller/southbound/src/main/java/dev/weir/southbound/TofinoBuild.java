package dev.weir.southbound;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ContiguousSet;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import dev.weir.pipeline.Entry;
import dev.weir.policy.Chip;
import dev.weir.policy.Internal;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Words;
import dev.weir.protocol.tofino.Bf;
import dev.weir.southbound.internal.bfrt.BfSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What {@code make tofino} made for one chip. */
public final class TofinoBuild {
  /**
   * A program whose name has this prefix was pushed by Weir. The rest of the name identifies the
   * build.
   */
  @Internal public static final String NAME_PREFIX = "weir_";

  private static final String PROFILE = "pipe";
  private static final int PIPES = 4;

  @Internal public final BfSchema bfSchema;
  @Internal public final Schema schema;
  @Internal public final Bf.Program program;

  private TofinoBuild(Path folder, Chip chip) {
    ByteString bfrt = read(folder.resolve("bfrt.json"));
    Bf.Program.Builder built = Bf.Program.newBuilder().setSchema(bfrt);
    built
        .addProfilesBuilder()
        .setName(PROFILE)
        .setContext(read(folder.resolve(PROFILE).resolve("context.json")))
        .setBinary(
            read(
                folder
                    .resolve(PROFILE)
                    .resolve(chip == Chip.TOFINO1 ? "tofino.bin" : "tofino2.bin")))
        .addAllPipes(ContiguousSet.closedOpen(0, PIPES));
    // The assembler puts a timestamp in each binary, so builds are told apart by their sources.
    long cookie =
        Hashing.sha256().hashBytes(read(folder.resolve("sources.sha256")).toByteArray()).asLong();
    program = built.setName(NAME_PREFIX + Long.toHexString(cookie)).build();
    try {
      bfSchema = new BfSchema(bfrt);
      schema =
          new Schema(
              read(folder.resolve("p4info.txtpb")).toStringUtf8(), program.toByteString(), cookie);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(
          folder.toString(), 0, e.getMessage() + "; run make tofino again");
    }
  }

  /**
   * Reads a chip's build from the folder that holds both.
   *
   * @throws InvalidInputException if it is not there, or is damaged
   */
  public static TofinoBuild read(Path builds, Chip chip) {
    return new TofinoBuild(builds.resolve(Words.of(chip)), chip);
  }

  /**
   * Throws IllegalArgumentException unless the entries fit the compiler's P4Info and its schema.
   */
  public void validate(List<Entry> entries) {
    Multiset<String> counts = HashMultiset.create();
    for (Entry entry : entries) {
      schema.encode(entry);
      bfSchema.encode(entry);
      String table = entry.key().table();
      long size = bfSchema.table(table).size();
      checkArgument(counts.add(table, 1) < size, "%s has room for %s entries", table, size);
    }
  }

  private static ByteString read(Path file) {
    try {
      return ByteString.copyFrom(Files.readAllBytes(file));
    } catch (IOException e) {
      throw new InvalidInputException(
          file.toString(),
          0,
          "cannot be read; run make tofino, or give the folder that it filled with --tofino-build");
    }
  }
}
