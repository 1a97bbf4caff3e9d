package dev.weir.policy.internal.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads JSON, which unlike YAML may be indented with tabs. */
public final class JsonSyntax {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  /** The parts of Jackson's messages that are meant for programmers. */
  private static final Pattern ASIDE =
      Pattern.compile("(?s)( \\((start marker|for \\w+ starting)|: enable `).*");

  private final String source;
  private final JsonParser parser;
  private int values;
  private boolean hasKey;

  private JsonSyntax(String source, JsonParser parser) {
    this.source = source;
    this.parser = parser;
  }

  /**
   * Reads JSON, or else YAML, which may begin the same way. If the first key is quoted, the JSON
   * error is reported, because YAML would fail earlier, at a tab or a comment.
   */
  public static Syntax readOrYaml(String source, String text) {
    Optional<InvalidInputException> fault = Optional.empty();
    try (JsonParser parser = FACTORY.createParser(text)) {
      JsonSyntax json = new JsonSyntax(source, parser);
      try {
        if (parser.nextToken() == JsonToken.START_OBJECT) {
          Syntax root = json.value(0);
          if (parser.nextToken() == null) {
            return root;
          }
          fault = Optional.of(json.fault("a file holds one document"));
        }
      } catch (JsonProcessingException e) {
        if (json.hasKey) {
          String reason = ASIDE.matcher(e.getOriginalMessage()).replaceFirst("");
          fault = Optional.of(json.fault("not valid JSON: " + Words.visible(reason)));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    try {
      return YamlSyntax.read(source, text);
    } catch (InvalidInputException e) {
      throw fault.filter(own -> lineOf(own) >= lineOf(e) && isSyntaxError(e)).orElse(e);
    }
  }

  private InvalidInputException fault(String message) {
    return new InvalidInputException(source, parser.currentLocation().getLineNr(), message);
  }

  private static int lineOf(InvalidInputException refusal) {
    return refusal.problems().get(0).line();
  }

  private static boolean isSyntaxError(InvalidInputException refusal) {
    return refusal.problems().get(0).message().startsWith(YamlSyntax.INVALID);
  }

  private Syntax value(int depth) throws IOException {
    int line = line();
    if (depth > Syntax.MAX_DEPTH) {
      throw Syntax.tooDeep(source, line);
    } else if (++values > Syntax.MAX_VALUES) {
      throw Syntax.tooMany(source, line);
    } else if (parser.hasToken(JsonToken.START_OBJECT)) {
      List<Syntax.Pair> pairs = new ArrayList<>();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        int keyLine = line();
        hasKey = true;
        parser.nextToken();
        pairs.add(Syntax.pair(source, keyLine, key, value(depth + 1)));
      }
      return new Syntax.Pairs(line, pairs);
    } else if (parser.hasToken(JsonToken.START_ARRAY)) {
      List<Syntax> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(depth + 1));
      }
      return new Syntax.Items(line, items);
    }
    return parser.hasToken(JsonToken.VALUE_NULL)
        ? new Syntax.Absent(line)
        : new Syntax.Scalar(line, parser.getText());
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }
}
