package dev.weir.cli.internal.client;

import dev.weir.policy.Words;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a revision on the command line. */
final class RevisionNumber implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    if (!text.matches("[1-9]\\d{0,14}")) {
      throw new TypeConversionException(
          Words.quote(text) + " is not a revision; they count from 1, as weir history shows");
    }
    return Long.valueOf(text);
  }
}
