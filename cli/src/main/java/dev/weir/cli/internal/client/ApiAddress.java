package dev.weir.cli.internal.client;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.net.InetAddresses;
import dev.weir.policy.Words;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;

/**
 * Where a controller is.
 *
 * @param root without {@code /api/v1}, and with any prefix that a proxy adds
 */
record ApiAddress(URI root) {
  static final String DEFAULT = "http://127.0.0.1:8080";

  private static final String API = "/api/v1";
  private static final int LAST_PORT = 65535;

  /** Without a scheme, it is https if {@code secure}. Throws IllegalArgumentException to refuse. */
  static ApiAddress parse(String given, boolean secure) {
    String text = given.strip();
    // Such a part may hold a secret, so this message must not repeat it.
    checkArgument(
        !text.matches("(?s).*[@?#].*"),
        "it may not have a user, a query or a fragment; a token goes in WEIR_TOKEN");
    String refusal = Words.quote(text) + " is not an address such as " + DEFAULT;
    String whole = text.contains("://") ? text : (secure ? "https://" : "http://") + text;
    try {
      URI uri = new URI(whole);
      String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
      checkArgument(
          scheme.matches("https?")
              && uri.getHost() != null
              && uri.getPort() != 0
              && uri.getPort() <= LAST_PORT,
          "%s",
          refusal);
      String prefix = uri.getRawPath().replaceFirst("/*(" + API + ")?/*$", "");
      return new ApiAddress(new URI(scheme + "://" + uri.getRawAuthority() + prefix));
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(refusal, e);
    }
  }

  URI resolve(String route) {
    return URI.create(root + API + route);
  }

  boolean isSecure() {
    return root.getScheme().equals("https");
  }

  boolean isLoopback() {
    String host = root.getHost();
    return host.equalsIgnoreCase("localhost")
        || (InetAddresses.isUriInetAddress(host)
            && InetAddresses.forUriString(host).isLoopbackAddress());
  }

  @Override
  public String toString() {
    return root.toString();
  }
}
