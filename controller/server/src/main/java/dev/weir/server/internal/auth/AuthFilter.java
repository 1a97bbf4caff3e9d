package dev.weir.server.internal.auth;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import dev.weir.server.RestServer;
import dev.weir.server.Tokens;
import dev.weir.server.internal.http.Requests;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides, before any route does, whether a request goes on and who is making it. */
public final class AuthFilter {
  public static final String SIGN_IN = "/sign-in";
  public static final String SIGN_OUT = "/sign-out";

  private static final ImmutableSet<String> OPEN = ImmutableSet.of("/healthz", "/readyz", SIGN_IN);
  private static final ImmutableSet<String> PAGES = ImmutableSet.of("/", "/docs");
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d+){3}|\\[::1])(:\\d+)?");
  private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(.*)");
  private static final String COOKIE = "weir";
  private static final String CALLER = "caller";
  private static final Duration SIGNED_IN_FOR = Duration.ofHours(12);

  public record Caller(String name, Tokens.Role role, boolean hasToken) {}

  private final RestServer.Options options;
  private final boolean loopback;

  public AuthFilter(RestServer.Options options, boolean loopback) {
    this.options = options;
    this.loopback = loopback;
  }

  public static Caller caller(Context context) {
    return requireNonNull(context.attribute(CALLER));
  }

  public void admit(Context context) {
    refuseOtherSites(context);
    if (OPEN.contains(context.path())) {
      return;
    }
    Optional<Caller> caller =
        options
            .tokens()
            .map(tokens -> identify(tokens, context))
            .orElse(Optional.of(new Caller(context.ip(), Tokens.Role.ADMIN, false)));
    boolean reads = context.method() == HandlerType.GET || context.method() == HandlerType.HEAD;
    if (caller.isEmpty() && reads && PAGES.contains(context.path())) {
      context.redirect(SIGN_IN, HttpStatus.SEE_OTHER);
      context.skipRemainingHandlers();
    } else if (caller.isEmpty()) {
      context.header("WWW-Authenticate", "Bearer realm=\"Weir\"");
      throw new UnauthorizedResponse(
          "this needs a valid token, as in \"Authorization: Bearer TOKEN\"");
    } else if (!reads
        && caller.get().role() != Tokens.Role.ADMIN
        && !context.path().equals(SIGN_OUT)) {
      throw new ForbiddenResponse("this token is read-only");
    } else {
      context.attribute(CALLER, caller.get());
    }
  }

  public void signIn(Context context) {
    String token = Requests.formField(context, "token");
    Optional<String> ticket =
        options.tokens().flatMap(tokens -> tokens.ticket(token, Instant.now().plus(SIGNED_IN_FOR)));
    ticket.ifPresent(value -> setCookie(context, value, SIGNED_IN_FOR));
    context.redirect(
        ticket.isPresent() || options.tokens().isEmpty() ? "/" : SIGN_IN + "#failed",
        HttpStatus.SEE_OTHER);
  }

  public void signOut(Context context) {
    setCookie(context, "", Duration.ZERO);
    context.redirect(SIGN_IN, HttpStatus.SEE_OTHER);
  }

  private void setCookie(Context context, String value, Duration life) {
    boolean secure =
        options.tls().isPresent()
            || Strings.nullToEmpty(context.header("Origin")).startsWith("https:");
    context.header(
        "Set-Cookie",
        COOKIE
            + "="
            + value
            + "; Max-Age="
            + life.toSeconds()
            + "; Path=/; HttpOnly; SameSite=Strict"
            + (secure ? "; Secure" : ""));
  }

  private static Optional<Caller> identify(Tokens tokens, Context context) {
    String header = context.header("Authorization");
    if (header == null) {
      return Optional.ofNullable(context.cookie(COOKIE))
          .flatMap(ticket -> tokens.redeem(ticket, Instant.now()));
    }
    Matcher bearer = BEARER.matcher(header);
    return bearer.matches() ? tokens.bearer(bearer.group(1)) : Optional.empty();
  }

  /**
   * A page in the operator's browser can reach loopback: directly, or by rebinding its own name.
   */
  private void refuseOtherSites(Context context) {
    String host = Strings.nullToEmpty(context.host());
    String origin = context.header("Origin");
    Optional<URI> advertised = options.advertised();
    if (loopback
        && !LOOPBACK.matcher(host).matches()
        && advertised.filter(uri -> host.equalsIgnoreCase(uri.getAuthority())).isEmpty()) {
      throw new ForbiddenResponse(
          "this controller answers to a loopback address only, or to the one that --advertise gives");
    }
    String own = (options.tls().isPresent() ? "https://" : "http://") + host;
    if (origin != null
        && !origin.equalsIgnoreCase(own)
        && advertised.filter(uri -> origin.equalsIgnoreCase(uri.toString())).isEmpty()) {
      throw new ForbiddenResponse("requests from another site's page are refused");
    }
  }
}
