package dev.weir.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Longs;
import dev.weir.policy.Internal;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Node;
import dev.weir.policy.Problem;
import dev.weir.policy.Text;
import dev.weir.server.internal.auth.AuthFilter;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Who may use the API. No token, and no text of a file of them, is ever put in a message. */
public final class Tokens {
  private static final Pattern FORM = Pattern.compile("[\\w.~+/=-]{16,512}");

  private static final Pattern OWN_KEY = key("tokens?");
  private static final Pattern OTHER_KEY = key("profiles|switches|topology|rate|traffic");

  @Internal
  public enum Role {
    ADMIN,
    READ_ONLY
  }

  /** The {@code digest} is the token's SHA-256, and is compared in constant time. */
  private record Holder(AuthFilter.Caller caller, HashCode digest) {}

  private final List<Holder> holders;

  private Tokens(List<Holder> holders) {
    this.holders = holders;
  }

  /**
   * Whether a text is meant as a file of tokens. It is not parsed, since the message about a syntax
   * error may quote it.
   */
  public static boolean isMeant(String text) {
    return OWN_KEY.matcher(text).find() && !OTHER_KEY.matcher(text).find();
  }

  /** A key of YAML or JSON, outside a comment. */
  private static Pattern key(String names) {
    return Pattern.compile("(?im)^[^#\\n]*?\\b(" + names + ")[\"']?[ \\t]*:");
  }

  /** Throws {@link InvalidInputException} if the file is not valid. */
  public static Tokens read(Path file) {
    return parse(file.toString(), Text.read(file));
  }

  /** As {@link #read(Path)}, for a text that messages call {@code source}. */
  public static Tokens parse(String source, String text) {
    try {
      return Node.parse(source, text).decode(Tokens::read);
    } catch (InvalidInputException e) {
      Problem first = e.problems().get(0);
      String field = first.pointer().replaceFirst(".*/", "");
      throw new InvalidInputException(
          source,
          first.line(),
          switch (field) {
            case "version" -> "begin with version: 1";
            case "name" ->
                "each token needs a name, of up to 63 letters, digits, spaces, dots, - and _";
            case "role" -> "each token needs a role: admin or read-only";
            case "token" ->
                "a token is 16 to 512 letters, digits and -._~+/=, and no two are alike; make one with: openssl rand -hex 24";
            default ->
                "expected version: 1 and tokens, a list of {name: NAME, role: ROLE, token: TOKEN}";
          });
    }
  }

  private static Optional<Tokens> read(Node root) {
    root.isDocument("tokens");
    List<Holder> holders = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (Node item : root.get("tokens").items()) {
      item.hasKeys("name", "role", "token");
      String name = item.get("name").required().name().orElse("");
      Role role = item.get("role").required().choice(Role.class).orElse(Role.READ_ONLY);
      String token = item.get("token").required().text().orElse("");
      if (!FORM.matcher(token).matches() || !seen.add(token)) {
        item.get("token").refuse("will not do");
      }
      holders.add(new Holder(new AuthFilter.Caller(name, role, true), digest(token)));
    }
    if (holders.isEmpty()) {
      root.reject("there are no tokens");
    }
    return Optional.of(new Tokens(holders));
  }

  public int count() {
    return holders.size();
  }

  /** How many of the tokens may make changes. */
  public int admins() {
    return (int) holders.stream().filter(holder -> holder.caller().role() == Role.ADMIN).count();
  }

  @Internal
  public Optional<AuthFilter.Caller> bearer(String token) {
    return holder(token).map(Holder::caller);
  }

  /**
   * What a browser keeps instead of its token: an expiry time, signed with the token. Every member
   * can check it, and it is valid until that time or until the token is removed.
   */
  @Internal
  public Optional<String> ticket(String token, Instant until) {
    return holder(token).map(holder -> sign(holder, until.getEpochSecond()));
  }

  @Internal
  public Optional<AuthFilter.Caller> redeem(String ticket, Instant now) {
    Long until = Longs.tryParse(ticket.replaceFirst("\\..*", ""));
    return until == null || until < now.getEpochSecond()
        ? Optional.empty()
        : holders.stream()
            .filter(
                holder ->
                    MessageDigest.isEqual(
                        sign(holder, until).getBytes(UTF_8), ticket.getBytes(UTF_8)))
            .findFirst()
            .map(Holder::caller);
  }

  private Optional<Holder> holder(String token) {
    HashCode digest = digest(token.strip());
    return holders.stream().filter(holder -> holder.digest().equals(digest)).findFirst();
  }

  private static String sign(Holder holder, long until) {
    return until + "." + Hashing.hmacSha256(holder.digest().asBytes()).hashLong(until);
  }

  private static HashCode digest(String token) {
    return Hashing.sha256().hashString(token, UTF_8);
  }
}
