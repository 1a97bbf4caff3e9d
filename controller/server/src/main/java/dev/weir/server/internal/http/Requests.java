package dev.weir.server.internal.http;

import com.google.common.base.Strings;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import dev.weir.policy.Heap;
import dev.weir.policy.Node;
import dev.weir.policy.Text;
import dev.weir.policy.Words;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.TooManyRequestsResponse;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.util.MultiMap;
import org.eclipse.jetty.util.UrlEncoded;

/** Reads a request's parameters and its body. */
public final class Requests {
  private static final String BODY = "request";
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 1000;
  private static final Duration MAX_WAIT = Duration.ofMinutes(1);

  private static final int LARGE_BYTES = 64 << 10;
  private static final int MAX_FORM_FIELDS = 16;
  private static final long HEAP_FOR_A_LARGE_BODY = 256 << 20;
  private static final Duration MAX_TURN = Duration.ofSeconds(30);
  private static final String HAS_TURN = "weir.large";

  /** Shared by the whole process, because the heap is. */
  private static final Semaphore TURNS =
      new Semaphore(Ints.saturatedCast(Math.max(1, Heap.bytes() / HEAP_FOR_A_LARGE_BODY)), true);

  private Requests() {}

  public static Node body(Context context) throws InterruptedException {
    byte[] bytes;
    try (ConcurrencyLimit.Place place = Uploads.enter(context)) {
      InputStream in = context.bodyInputStream();
      bytes = in.readNBytes(LARGE_BYTES);
      if (bytes.length == LARGE_BYTES) {
        admitLarge(context);
        bytes =
            com.google.common.primitives.Bytes.concat(
                bytes, in.readNBytes(Text.MAX_BYTES + 1 - LARGE_BYTES));
      }
    } catch (IOException e) {
      throw new BadRequestResponse("the body was cut short");
    }
    if (bytes.length > Text.MAX_BYTES) {
      throw new ContentTooLargeResponse(
          "the body is larger than the limit of " + new Bytes(Text.MAX_BYTES));
    }
    return Node.parse(BODY, Text.decode(BODY, bytes));
  }

  /** Empty if the form lacks it. Anyone may send a form, so only a small one is read. */
  public static String formField(Context context, String name) {
    try (ConcurrencyLimit.Place place = Uploads.enter(context)) {
      MultiMap<String> fields = new MultiMap<>();
      UrlEncoded.decodeUtf8To(context.bodyInputStream(), fields, LARGE_BYTES, MAX_FORM_FIELDS);
      return Strings.nullToEmpty(fields.getValue(name, 0));
    } catch (IOException | IllegalArgumentException | IllegalStateException e) {
      throw new BadRequestResponse("the form is malformed, too large or cut short");
    }
  }

  /**
   * Called after every request, because what was parsed from its body stays in memory until then.
   */
  public static void finish(Context context) {
    if (context.attribute(HAS_TURN) != null) {
      context.attribute(HAS_TURN, null);
      TURNS.release();
    }
  }

  /** A body takes many times its size once it is parsed, so large ones take turns. */
  private static void admitLarge(Context context) throws InterruptedException {
    if (!TURNS.tryAcquire(MAX_TURN.toSeconds(), TimeUnit.SECONDS)) {
      throw new TooManyRequestsResponse("other large requests are being read; try again");
    }
    context.attribute(HAS_TURN, true);
  }

  public static Optional<String> parameter(Context context, String name) {
    List<String> values = context.queryParams(name);
    if (values.size() > 1) {
      throw new BadRequestResponse(name + " is given twice");
    }
    return context.queryParamMap().containsKey(name)
        ? Optional.of(String.join("", values))
        : Optional.empty();
  }

  public static boolean isDryRun(Context context) {
    return switch (parameter(context, "dry_run").orElse("false").toLowerCase(Locale.ROOT)) {
      case "true", "" -> true;
      case "false" -> false;
      default -> throw new BadRequestResponse("dry_run is true or false");
    };
  }

  public static Optional<Duration> patience(Context context) {
    Optional<Duration> wait = duration(context, "wait");
    if (wait.orElse(Duration.ZERO).compareTo(MAX_WAIT) > 0) {
      throw new BadRequestResponse("wait: must be at most 60s");
    }
    return wait;
  }

  public static Optional<Duration> duration(Context context, String name) {
    try {
      return parameter(context, name).map(Durations::parse);
    } catch (IllegalArgumentException e) {
      throw new BadRequestResponse(name + ": " + e.getMessage());
    }
  }

  public static int limit(Context context) {
    return givenLimit(context).orElse(DEFAULT_LIMIT);
  }

  public static Optional<Integer> givenLimit(Context context) {
    return parameter(context, "limit").map(text -> (int) whole("limit", text, MAX_LIMIT));
  }

  public static long whole(String name, String text, long max) {
    Long value = Longs.tryParse(text);
    if (value == null || value < 1 || value > max) {
      throw new BadRequestResponse(
          name + ": " + Words.quote(text) + " is not a whole number from 1 to " + max);
    }
    return value;
  }
}
