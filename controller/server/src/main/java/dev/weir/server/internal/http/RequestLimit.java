package dev.weir.server.internal.http;

import com.google.common.collect.ImmutableSet;
import io.javalin.http.TooManyRequestsResponse;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/**
 * Bounds the requests that are being served at once, until the last byte of their answers. The
 * server has more threads than that, so the health checks are answered whatever others do.
 */
public final class RequestLimit implements Filter {
  private static final int MAX_REQUESTS = 400;

  /** With room for the health checks, for refusals, and for Jetty's own work. */
  public static final int THREADS = MAX_REQUESTS + 100;

  private static final ImmutableSet<String> UNLIMITED = ImmutableSet.of("/healthz", "/readyz");

  private final ConcurrencyLimit requests =
      new ConcurrencyLimit(MAX_REQUESTS, "requests being served");

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain rest)
      throws IOException, ServletException {
    if (UNLIMITED.contains(((HttpServletRequest) request).getRequestURI())) {
      rest.doFilter(request, response);
      return;
    }
    try (ConcurrencyLimit.Place place = requests.enter()) {
      rest.doFilter(request, response);
    } catch (TooManyRequestsResponse full) {
      ProblemDocuments.send((HttpServletResponse) response, full);
    }
  }
}
