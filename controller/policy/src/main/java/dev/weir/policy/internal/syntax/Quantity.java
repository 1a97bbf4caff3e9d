package dev.weir.policy.internal.syntax;

import com.google.common.base.Strings;
import dev.weir.policy.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A number and the unit written after it, as in {@code 1.5 MB}. */
public record Quantity(BigDecimal number, String unit) {
  private static final Pattern FORM =
      Pattern.compile("\\+?(\\d[\\d_]*\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?\\s*([\\p{L}/ ]*)");
  private static final Pattern COMMA = Pattern.compile("\\d,\\d");
  private static final int MAX_LENGTH = 64;

  /** Splits the text, or throws with {@code forms} as the advice. */
  public static Quantity parse(String text, String forms) {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("this is too long for a quantity; write " + forms);
    }
    // Compatibility folding turns no-break spaces into spaces, and both mu signs into one.
    String plain = Normalizer.normalize(text, Normalizer.Form.NFKC).strip();
    if (COMMA.matcher(plain).find()) {
      throw refusal(text, "has a comma, which may mark decimals or thousands", forms);
    }
    Matcher match = FORM.matcher(plain);
    if (!match.matches()) {
      throw refusal(text, plain.startsWith("-") ? "is negative" : "is not understood", forms);
    }
    String digits = match.group(1).replace("_", "") + Strings.nullToEmpty(match.group(2));
    Quantity quantity = new Quantity(new BigDecimal(digits), match.group(3).replace(" ", ""));
    if (quantity.unit.isEmpty() && quantity.number.signum() != 0) {
      throw refusal(text, "has no unit", forms);
    }
    return quantity;
  }

  public static IllegalArgumentException refusal(String text, String reason, String forms) {
    return new IllegalArgumentException(Words.quote(text) + " " + reason + "; write " + forms);
  }

  public String lowerCaseUnit() {
    return unit.toLowerCase(Locale.ROOT);
  }

  public boolean isWhole() {
    return number.stripTrailingZeros().scale() <= 0;
  }

  public long times(long factor) {
    BigDecimal product = number.multiply(BigDecimal.valueOf(factor));
    if (product.compareTo(BigDecimal.valueOf(Long.MAX_VALUE / 4)) > 0) {
      throw new IllegalArgumentException(number + unit + " is too large");
    }
    return product.setScale(0, RoundingMode.HALF_UP).longValueExact();
  }

  /**
   * Writes a count exactly, in the largest unit that gives a tidy number. Each unit is 1,000 times
   * the one before.
   */
  public static String format(long count, String... units) {
    for (int i = units.length - 1; i > 0; i--) {
      BigDecimal scaled = BigDecimal.valueOf(count, 3 * i).stripTrailingZeros();
      if (scaled.compareTo(BigDecimal.ONE) >= 0 && scaled.scale() <= 2) {
        return scaled.toPlainString() + units[i];
      }
    }
    return count + units[0];
  }
}
