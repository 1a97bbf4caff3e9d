package dev.weir.simulator.internal.net;

import dev.weir.simulator.OutputFile;
import dev.weir.softswitch.Frame;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Writes frames in libpcap's format, with times in nanoseconds. Payloads are zeros, and are cut
 * off.
 */
public final class Pcap implements Closeable {
  private static final int MAGIC = 0xa1b23c4d;
  private static final int VERSION = 2 << 16 | 4;
  private static final int KEPT_BYTES = 128;
  private static final int ETHERNET = 1;
  private static final long SECOND = 1_000_000_000;

  private final Path file;
  private final DataOutputStream out;

  public Pcap(Path file) throws IOException {
    this.file = file;
    out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
    for (int word : new int[] {MAGIC, VERSION, 0, 0, KEPT_BYTES, ETHERNET}) {
      out.writeInt(word);
    }
  }

  void write(Frame frame, long nanos) {
    int kept = Math.min(frame.length(), KEPT_BYTES);
    frame.store(kept);
    try {
      for (long word : new long[] {nanos / SECOND, nanos % SECOND, kept, frame.length()}) {
        out.writeInt((int) word);
      }
      out.write(frame.bytes(), 0, kept);
    } catch (IOException e) {
      throw new UncheckedIOException(OutputFile.failure(file, e));
    }
  }

  @Override
  public void close() throws IOException {
    try {
      out.close();
    } catch (IOException e) {
      throw OutputFile.failure(file, e);
    }
  }
}
