package dev.weir.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Problem;
import dev.weir.server.StoreException;
import dev.weir.server.internal.json.Json;
import dev.weir.southbound.SwitchException;
import io.javalin.Javalin;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NoSuchElementException;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every failure with an RFC 9457 problem document. */
public final class ProblemDocuments {
  private static final Logger LOG = LoggerFactory.getLogger(ProblemDocuments.class);
  private static final String TYPE = "application/problem+json";

  private ProblemDocuments() {}

  public static void install(Javalin app) {
    app.exception(
        InvalidInputException.class,
        (e, context) -> send(context, HttpStatus.BAD_REQUEST, e, e.problems()));
    app.exception(
        NoSuchElementException.class,
        (e, context) -> send(context, HttpStatus.NOT_FOUND, e, List.of()));
    app.exception(
        SwitchException.class,
        (e, context) -> send(context, HttpStatus.SERVICE_UNAVAILABLE, e, List.of()));
    app.exception(
        StoreException.class,
        (e, context) -> {
          LOG.warn("{}", e.getMessage());
          HttpStatus status =
              switch (e.kind) {
                case UNAVAILABLE, DAMAGED -> HttpStatus.SERVICE_UNAVAILABLE;
                case FULL -> HttpStatus.INSUFFICIENT_STORAGE;
                case TOO_LARGE -> HttpStatus.CONTENT_TOO_LARGE;
              };
          send(context, status, e, List.of());
        });
    app.exception(
        HttpResponseException.class,
        (e, context) -> {
          if (e.getStatus() == HttpStatus.METHOD_NOT_ALLOWED.getCode()) {
            context.header("Allow", String.join(", ", e.getDetails().values()));
          }
          send(context, HttpStatus.forStatus(e.getStatus()), e, List.of());
        });
    app.exception(
        Exception.class,
        (e, context) -> {
          LOG.error("{} {} failed", context.method(), context.matchedPath(), e);
          send(context, HttpStatus.INTERNAL_SERVER_ERROR, e, List.of());
        });
  }

  /** For requests that are too malformed to reach a route. Jetty's reason may quote a header. */
  public static ErrorHandler forJetty() {
    return new ErrorHandler() {
      @Override
      public ByteBuffer badMessageError(int status, String reason, HttpFields.Mutable fields) {
        fields.put("Content-Type", TYPE);
        return ByteBuffer.wrap(
            document(HttpStatus.forStatus(status), "the request is malformed, or too large")
                .toString()
                .getBytes(UTF_8));
      }
    };
  }

  /** For a request that is refused before it reaches a route. */
  static void send(HttpServletResponse response, HttpResponseException refusal) throws IOException {
    response.setStatus(refusal.getStatus());
    response.setContentType(TYPE);
    ObjectNode document =
        document(HttpStatus.forStatus(refusal.getStatus()), String.valueOf(refusal.getMessage()));
    response.getOutputStream().write(document.toString().getBytes(UTF_8));
  }

  public static ObjectNode remark(Problem problem) {
    ObjectNode item =
        Json.object().put("pointer", "#" + problem.pointer()).put("detail", problem.message());
    return problem.line() > 0 ? item.put("line", problem.line()) : item;
  }

  private static void send(
      Context context, HttpStatus status, Exception error, List<Problem> problems) {
    ObjectNode document = document(status, String.valueOf(error.getMessage()));
    problems.forEach(problem -> document.withArrayProperty("errors").add(remark(problem)));
    Answers.json(context.status(status), document);
    context.contentType(TYPE);
  }

  private static ObjectNode document(HttpStatus status, String detail) {
    return Json.object()
        .put("type", "about:blank")
        .put("title", status.getMessage())
        .put("status", status.getCode())
        .put("detail", detail);
  }
}
