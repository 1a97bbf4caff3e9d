package dev.weir.testbed.internal.process;

import com.google.common.base.Splitter;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** A network namespace, as the words that go before a command to run it there. */
public record Namespace(List<String> prefix) {
  public static final Namespace HERE = new Namespace(List.of());

  public static Namespace namespace(String name) {
    return new Namespace(List.of("ip", "netns", "exec", name));
  }

  public static Namespace ofProcess(long pid) {
    return new Namespace(List.of("nsenter", "--target", Long.toString(pid), "--net"));
  }

  public List<String> command(List<String> words) {
    return Stream.concat(prefix.stream(), words.stream()).toList();
  }

  /** Runs a command whose words, none of which has a space in it, are written as one line. */
  public String run(String line) throws IOException {
    return Shell.run(command(Splitter.on(' ').splitToList(line)), "");
  }
}
