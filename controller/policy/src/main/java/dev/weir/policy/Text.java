package dev.weir.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.primitives.Ints;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.regex.Pattern;

/** The one place where bytes become text, however an editor saved them. */
public final class Text {
  /** The largest file or request body that Weir reads. */
  public static final int MAX_BYTES = 8_000_000;

  /** Another name for {@link #MAX_BYTES}. */
  public static final int MOST_BYTES = MAX_BYTES;

  /**
   * The length is bounded, because normalising takes quadratic time in a run of combining marks.
   */
  private static final Pattern ACCENTED = Pattern.compile("\\p{L}[\\p{M}\\u1160-\\u11FF]{1,4}");

  private static final Charset WINDOWS = Charset.forName("windows-1252");

  /** A well-formed character of UTF-8 beyond ASCII, or a control code that no editor writes. */
  private static final Pattern NOT_WINDOWS =
      Pattern.compile(
          "[\\xC2-\\xDF][\\x80-\\xBF]|[\\xE0-\\xEF][\\x80-\\xBF]{2}|[\\xF0-\\xF4][\\x80-\\xBF]{3}"
              + "|[\\x00-\\x08\\x0E-\\x19\\x1B-\\x1F]");

  private Text() {}

  /** Reads and decodes a file. */
  public static String read(Path file) {
    String source = file.toString();
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(source, 0, "this is a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return decode(source, in.readNBytes(MAX_BYTES + 1));
    } catch (NoSuchFileException e) {
      throw new InvalidInputException(source, 0, "there is no such file");
    } catch (AccessDeniedException e) {
      throw new InvalidInputException(source, 0, "permission to read it is denied");
    } catch (IOException e) {
      throw new InvalidInputException(source, 0, "cannot be read: " + Failures.reason(e));
    }
  }

  /**
   * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or else Windows-1252, and
   * makes every line end a newline.
   */
  public static String decode(String source, byte[] bytes) {
    if (bytes.length > MAX_BYTES) {
      throw new InvalidInputException(
          source, 0, "larger than the limit of " + new Bytes(MAX_BYTES));
    }
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean failed = !decodes(charset, bytes, text);
    if (failed && charset.equals(UTF_8) && mayBeWindows(bytes)) {
      CharBuffer other = CharBuffer.allocate(bytes.length);
      if (decodes(WINDOWS, bytes, other)) {
        text = other;
        failed = false;
      }
    }
    String lines = text.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    if (failed) {
      throw new InvalidInputException(
          source,
          CharMatcher.is('\n').countIn(lines) + 1,
          "this line is not valid " + charset + "; save the file as UTF-8");
    }
    // Text pasted from a page has no-break spaces where YAML needs plain ones.
    lines = lines.replace('\u00A0', ' ');
    // Some systems save a letter and its accent apart, and the two forms look the same.
    if (!CharMatcher.inRange('\0', '\u02FF').matchesAllOf(lines)) {
      lines =
          ACCENTED
              .matcher(lines)
              .replaceAll(found -> Normalizer.normalize(found.group(), Normalizer.Form.NFC));
    }
    // A byte order mark may come twice, and old Windows tools end a file with Ctrl-Z.
    return CharMatcher.is('\032').trimTrailingFrom(CharMatcher.is('\uFEFF').trimLeadingFrom(lines));
  }

  /** If it fails, the buffer has the text before the first bad byte. */
  private static boolean decodes(Charset charset, byte[] bytes, CharBuffer text) {
    return !charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
  }

  /**
   * Nearly any bytes are valid Windows-1252, so this keeps damaged UTF-8 from being misread as
   * that.
   */
  private static boolean mayBeWindows(byte[] bytes) {
    return !NOT_WINDOWS.matcher(new String(bytes, StandardCharsets.ISO_8859_1)).find();
  }

  /**
   * Detects the encoding as YAML 1.2 does: by the byte order mark, or by the zero bytes of an ASCII
   * first character.
   */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < Integer.BYTES) {
      return UTF_8;
    }
    int start = Ints.fromByteArray(bytes);
    if (start >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    } else if ((start & 0xffff) == 0) {
      return Charset.forName("UTF-32LE");
    } else if (start >>> 16 == 0xfeff || bytes[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return start >>> 16 == 0xfffe || bytes[1] == 0 ? StandardCharsets.UTF_16LE : UTF_8;
  }
}
