package dev.weir.pipeline.internal.entries;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.SetMultimap;
import java.io.IOException;
import java.util.Set;

/**
 * The names of the tables and counters in p4c's JSON of a program. The P4Info will not do, since it
 * still lists what p4c has found unreachable and has dropped.
 */
public record ProgramContents(Set<String> tables, Set<String> counters) {
  private static final String TABLES = "/pipelines/tables/name";
  private static final String COUNTERS = "/counter_arrays/name";

  /** A text that is not JSON has none. */
  public static ProgramContents of(String json) {
    SetMultimap<String, String> found = HashMultimap.create();
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      parser.nextToken();
      collect(parser, "", found);
    } catch (IOException e) {
      found.clear();
    }
    return new ProgramContents(
        ImmutableSet.copyOf(found.get(TABLES)), ImmutableSet.copyOf(found.get(COUNTERS)));
  }

  /** Every command that plans runs this, so it skips all the JSON outside the two paths. */
  private static void collect(JsonParser parser, String path, SetMultimap<String, String> found)
      throws IOException {
    if (!TABLES.startsWith(path) && !COUNTERS.startsWith(path)) {
      parser.skipChildren();
    } else if (parser.hasToken(JsonToken.START_OBJECT)) {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String inner = path + "/" + parser.currentName();
        parser.nextToken();
        collect(parser, inner, found);
      }
    } else if (parser.hasToken(JsonToken.START_ARRAY)) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        collect(parser, path, found);
      }
    } else if (parser.hasToken(JsonToken.VALUE_STRING)) {
      found.put(path, parser.getText());
    }
  }
}
