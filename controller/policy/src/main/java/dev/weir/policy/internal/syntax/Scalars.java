package dev.weir.policy.internal.syntax;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Doubles;
import dev.weir.policy.Words;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parsers of the plain values in a file. Each throws IllegalArgumentException with the reason. */
public final class Scalars {
  /** Parses a name that is safe to show in a page, a label or a spreadsheet. */
  public static final Function<String, String> NAME =
      matching(
          Pattern.compile("[\\p{L}\\p{N}_]([\\p{L}\\p{M}\\p{N}_. -]{0,62})"),
          "up to 63 letters, digits, spaces, dots, - and _");

  private static final int MAX_NUMBER = 40;
  private static final Pattern ASSURED = Pattern.compile("af([1-4])([1-3])");
  private static final Pattern CLASS_SELECTOR = Pattern.compile("cs([0-7])");

  private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2}\\.\\d{3}");
  private static final Pattern HEXADECIMAL = Pattern.compile("0[xX]\\p{XDigit}+");

  private Scalars() {}

  public static long whole(String text, long min, long max) {
    refuseComma(text);
    if (THOUSANDS.matcher(text).matches()) {
      throw Quantity.refusal(
          text, "has a point, which may mark decimals or thousands", "digits alone");
    }
    try {
      long value = decimal(text).longValueExact();
      if (value >= min && value <= max) {
        return value;
      }
    } catch (ArithmeticException | NumberFormatException e) {
      throw notWhole(text, min, max);
    }
    throw notWhole(text, min, max);
  }

  public static double positive(String text, double max) {
    refuseComma(text);
    Double value = Doubles.tryParse(text);
    checkArgument(
        value != null && value > 0 && value <= max,
        "%s is not a number above 0 and at most %s",
        Words.quote(text),
        BigDecimal.valueOf(max).stripTrailingZeros().toPlainString());
    return requireNonNull(value);
  }

  public static boolean flag(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new IllegalArgumentException(Words.quote(text) + " is not true or false");
    };
  }

  /** A number, or a name from RFC 2474, 2597, 3246, 5865 or 8622. */
  public static int dscp(String text) {
    String name = Words.fold(text);
    Matcher assured = ASSURED.matcher(name);
    Matcher selector = CLASS_SELECTOR.matcher(name);
    if (assured.matches()) {
      return 8 * Integer.parseInt(assured.group(1)) + 2 * Integer.parseInt(assured.group(2));
    } else if (selector.matches()) {
      return 8 * Integer.parseInt(selector.group(1));
    }
    return switch (name) {
      case "be", "df", "default" -> 0;
      case "le" -> 1;
      case "va" -> 44;
      case "ef" -> 46;
      default -> {
        checkArgument(
            name.isEmpty() || !Character.isLetter(name.charAt(0)),
            "%s is not a DSCP; write 0 to 63, AF11 to AF43, CS0 to CS7, EF, VA, LE or BE",
            Words.quote(text));
        yield (int) whole(text, 0, 63);
      }
    };
  }

  public static Function<String, String> matching(Pattern form, String description) {
    return text -> {
      checkArgument(
          form.matcher(text).matches(), "%s will not do; use %s", Words.quote(text), description);
      return text;
    };
  }

  private static void refuseComma(String text) {
    if (text.indexOf(',') >= 0) {
      throw Quantity.refusal(
          text, "has a comma, which may mark decimals, thousands or a list", "1.5, 1500 or [1, 5]");
    }
  }

  private static BigDecimal decimal(String text) {
    if (text.length() > MAX_NUMBER) {
      throw new NumberFormatException();
    }
    return HEXADECIMAL.matcher(text).matches()
        ? new BigDecimal(new BigInteger(text.substring(2), 16))
        : new BigDecimal(text);
  }

  private static IllegalArgumentException notWhole(String text, long min, long max) {
    return new IllegalArgumentException(
        Words.quote(text) + " is not a whole number from " + min + " to " + max);
  }
}
