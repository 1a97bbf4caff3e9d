package dev.weir.cli.internal.options;

import dev.weir.pipeline.Program;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Text;
import dev.weir.southbound.Schema;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Which P4 program the switches are to run. */
public final class ProgramOptions {
  @Option(
      names = "--p4info",
      required = true,
      paramLabel = "FILE",
      description = "For a pipeline of your own that includes Weir: its P4Info, as text.")
  private Path p4Info;

  @Option(names = "--pipeline", required = true, paramLabel = "FILE", description = "And its JSON.")
  private Path json;

  public Program read() {
    Program program = new Program(Text.read(p4Info), Text.read(json));
    try {
      new Schema(program).requireTablesOf(new Schema(Program.bundled()));
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(p4Info.toString(), 0, String.valueOf(e.getMessage()));
    }
    if (!program.json().stripLeading().startsWith("{") || !program.has("weir_ports")) {
      throw new InvalidInputException(
          json.toString(), 0, "this is not p4c's JSON of a program that includes Weir");
    }
    return program;
  }
}
