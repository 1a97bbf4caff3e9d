package dev.weir.cli.internal.options;

import com.google.common.base.CharMatcher;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the URL of a server. */
public final class Urls {
  private Urls() {}

  /** Empty unless it is http or https, a host and perhaps a port, and nothing more. */
  public static Optional<URI> root(String text) {
    try {
      URI uri =
          new URI(CharMatcher.is('/').trimTrailingFrom(text.strip()).toLowerCase(Locale.ROOT));
      return Optional.of(uri)
          .filter(any -> uri.getHost() != null && uri.getUserInfo() == null)
          .filter(
              any ->
                  Stream.of("http://", "https://")
                      .anyMatch(scheme -> uri.toString().equals(scheme + uri.getRawAuthority())));
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
