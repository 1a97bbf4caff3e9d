package dev.weir.bench.results;

import com.google.common.base.Splitter;
import com.google.common.base.Stopwatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Makes the tables of a page again. Each stands between {@code <!-- figures NAME: KIND ARGUMENTS
 * -->} and {@code <!-- end -->}, so that the page itself says where its figures come from.
 */
final class ResultsPage {
  private static final Pattern BLOCK =
      Pattern.compile("<!-- figures (\\S+): ([^\\n]+) -->\\n(.*?)<!-- end -->", Pattern.DOTALL);

  /** A table whose name begins so takes hours, and is made only when it is named. */
  private static final String ON_REQUEST = "full-";

  record Block(String name, List<String> recipe, String table) {}

  private final Path page;

  /** Files that the page names are relative to the folder above its own. */
  private final Tables tables;

  ResultsPage(Path page) {
    this.page = page;
    this.tables = new Tables(page.toAbsolutePath().resolve("../..").normalize());
  }

  /** The arguments are the page, and the names of the tables to make; by default, nearly all. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    ResultsPage page = new ResultsPage(Path.of(arguments[0]));
    List<String> named = List.of(arguments).subList(1, arguments.length);
    List<String> known = page.blocks().stream().map(Block::name).toList();
    if (!known.containsAll(named)) {
      System.err.println("ONLY names some of these: " + String.join(" ", known));
      System.exit(2);
    }
    for (Block block : page.blocks()) {
      if (named.isEmpty() ? !block.name().startsWith(ON_REQUEST) : named.contains(block.name())) {
        Stopwatch time = Stopwatch.createStarted();
        String table = page.make(block);
        page.replace(block.name(), table);
        System.out.println(
            block.name()
                + (table.equals(block.table()) ? ": the same, in " : ": changed, in ")
                + time);
      }
    }
  }

  List<Block> blocks() throws IOException {
    return BLOCK
        .matcher(Files.readString(page))
        .results()
        .map(
            found ->
                new Block(
                    found.group(1), Splitter.on(' ').splitToList(found.group(2)), found.group(3)))
        .toList();
  }

  String make(Block block) throws IOException, InterruptedException {
    List<String> arguments = block.recipe().subList(1, block.recipe().size());
    String table =
        switch (block.recipe().get(0)) {
          case "sweep" -> tables.sweep(arguments.get(0), arguments.subList(1, arguments.size()));
          case "papers" -> tables.papers(arguments);
          case "mixes" ->
              tables.mixes(
                  Integer.parseInt(arguments.get(0)), arguments.subList(1, arguments.size()));
          case "alternatives" -> tables.alternatives(arguments.get(0));
          case "test" -> tables.printedBy(arguments);
          default ->
              throw new IOException(page + ": the table " + block.name() + " is of no known kind");
        };
    // Markdown needs an empty line on each side of a table.
    return "\n" + table + "\n";
  }

  /** The page is read afresh, since it may have been edited while the table was made. */
  private void replace(String name, String table) throws IOException {
    String text = Files.readString(page);
    MatchResult block =
        BLOCK
            .matcher(text)
            .results()
            .filter(found -> found.group(1).equals(name))
            .findFirst()
            .orElseThrow();
    Files.writeString(
        page, text.substring(0, block.start(3)) + table + text.substring(block.end(3)));
  }
}
