package dev.weir.policy.internal.syntax;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import dev.weir.policy.Bytes;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Text;
import dev.weir.policy.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Reads YAML event by event, so that depth and alias expansion are bounded as they happen. */
final class YamlSyntax {
  static final String INVALID = "not valid YAML or JSON: ";

  private static final ImmutableSet<String> NULLS =
      ImmutableSet.of("", "~", "null", "Null", "NULL");

  /** What an alias stands for, and how much it adds to the document. */
  private record Anchored(Syntax syntax, int values, int characters, int height) {}

  private final String source;
  private final Iterator<Event> events;
  private final Map<Anchor, Anchored> anchors = new HashMap<>();
  private int values;
  private int characters;
  private int deepest;

  private YamlSyntax(String source, Iterator<Event> events) {
    this.source = source;
    this.events = events;
  }

  static Syntax read(String source, String text) {
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Text.MAX_BYTES)
            // The reader copies its window at each refill, which is quadratic in a long scalar.
            .setBufferSize(Math.max(1024, text.length()))
            .build();
    try {
      return new YamlSyntax(source, new Parse(settings).parseString(spaced(text)).iterator())
          .document();
    } catch (MarkedYamlEngineException e) {
      String problem =
          e.getProblem().contains("TAB") ? "indent with spaces, not tabs" : e.getProblem();
      throw new InvalidInputException(
          source, lineOf(e.getProblemMark()), INVALID + Words.visible(problem));
    } catch (ReaderException e) {
      int line = (int) text.codePoints().limit(e.getPosition()).filter(c -> c == '\n').count() + 1;
      throw new InvalidInputException(
          source, line, String.format("the character U+%04X is not allowed", e.getCodePoint()));
    } catch (YamlEngineException | NumberFormatException e) {
      throw new InvalidInputException(
          source, 0, INVALID + Words.visible(String.valueOf(e.getMessage())));
    }
  }

  /**
   * YAML allows a tab anywhere but in indentation, but the scanner refuses most such tabs, so they
   * become spaces.
   */
  private static String spaced(String text) {
    if (text.indexOf('\t') < 0) {
      return text;
    }
    StringBuilder spaced = new StringBuilder(text.length());
    for (String line : Splitter.on('\n').split(text)) {
      int start = CharMatcher.noneOf(" \t").indexIn(line);
      int indent = start < 0 || line.charAt(start) == '#' ? 0 : start;
      spaced.append(line, 0, indent).append(line.substring(indent).replace('\t', ' ')).append('\n');
    }
    return spaced.substring(0, text.length());
  }

  private Syntax document() {
    Syntax root = new Syntax.Absent(1);
    while (events.hasNext()) {
      if (events.next().getEventId() == Event.ID.DocumentStart) {
        Syntax next = value(events.next(), 0);
        if (root instanceof Syntax.Absent) {
          root = next;
        } else if (!(next instanceof Syntax.Absent)) {
          throw new InvalidInputException(source, next.line(), "a file holds one document");
        }
      }
    }
    return root;
  }

  private Syntax value(Event first, int depth) {
    NodeEvent event = (NodeEvent) first;
    int line = lineOf(event.getStartMark());

    if (event instanceof AliasEvent alias) {
      Anchored anchored = anchors.get(alias.getAlias());
      if (anchored == null) {
        throw new InvalidInputException(
            source, line, "no anchor " + Words.quote(alias.getAlias().getValue()) + " is above");
      }
      count(anchored.values(), anchored.characters(), depth + anchored.height(), line);
      return anchored.syntax();
    }
    int valuesBefore = values;
    int charactersBefore = characters;
    int deepestBefore = deepest;
    deepest = depth;
    count(1, event instanceof ScalarEvent text ? text.getValue().length() : 0, depth, line);
    Syntax syntax;
    if (event instanceof ScalarEvent scalar) {
      syntax =
          scalar.isPlain() && NULLS.contains(scalar.getValue())
              ? new Syntax.Absent(line)
              : new Syntax.Scalar(line, scalar.getValue());
    } else {
      syntax =
          event.getEventId() == Event.ID.MappingStart ? pairs(line, depth) : items(line, depth);
    }
    if (event.getAnchor().isPresent()) {
      anchors.put(
          event.getAnchor().get(),
          new Anchored(
              syntax, values - valuesBefore, characters - charactersBefore, deepest - depth));
    }
    deepest = Math.max(deepest, deepestBefore);
    return syntax;
  }

  private Syntax items(int line, int depth) {
    List<Syntax> items = new ArrayList<>();
    for (Event next = events.next();
        next.getEventId() != Event.ID.SequenceEnd;
        next = events.next()) {
      items.add(value(next, depth + 1));
    }
    return new Syntax.Items(line, items);
  }

  private Syntax pairs(int line, int depth) {
    List<Syntax.Pair> pairs = new ArrayList<>();
    List<Syntax> merged = new ArrayList<>();
    for (Event next = events.next();
        next.getEventId() != Event.ID.MappingEnd;
        next = events.next()) {
      Syntax key = value(next, depth + 1);
      Syntax value = value(events.next(), depth + 1);
      if (!(key instanceof Syntax.Scalar name)) {
        throw new InvalidInputException(source, key.line(), "a key must be plain text");
      } else if (name.text().equals("<<")) {
        merged.addAll(value instanceof Syntax.Items list ? list.items() : List.of(value));
      } else {
        pairs.add(Syntax.pair(source, key.line(), name.text(), value));
      }
    }
    if (!merged.isEmpty()) {
      merge(pairs, merged);
    }
    return new Syntax.Pairs(line, pairs);
  }

  /** A key that one base has twice is added twice, so that its reader refuses it. */
  private void merge(List<Syntax.Pair> pairs, List<Syntax> bases) {
    Set<String> taken = new HashSet<>();
    pairs.forEach(pair -> taken.add(Words.fold(pair.key())));
    for (Syntax base : bases) {
      if (!(base instanceof Syntax.Pairs map)) {
        throw new InvalidInputException(source, base.line(), "<< can merge only a map");
      }
      map.pairs().stream()
          .filter(pair -> !taken.contains(Words.fold(pair.key())))
          .forEach(pairs::add);
      map.pairs().forEach(pair -> taken.add(Words.fold(pair.key())));
    }
  }

  private void count(int moreValues, int moreCharacters, int depth, int line) {
    values += moreValues;
    characters += moreCharacters;
    deepest = Math.max(deepest, depth);
    if (depth > Syntax.MAX_DEPTH) {
      throw Syntax.tooDeep(source, line);
    } else if (values > Syntax.MAX_VALUES) {
      throw Syntax.tooMany(source, line);
    } else if (characters > Text.MAX_BYTES) {
      throw new InvalidInputException(
          source,
          line,
          "larger than the limit of " + new Bytes(Text.MAX_BYTES) + ", with aliases expanded");
    }
  }

  private static int lineOf(Optional<Mark> mark) {
    return mark.map(at -> at.getLine() + 1).orElse(0);
  }
}
