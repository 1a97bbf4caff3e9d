package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.cli.internal.process.NonBlockingLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class NonBlockingLogTest {
  @Test
  void everyLineIsWrittenWholeOrCounted() throws IOException {
    CountDownLatch reading = new CountDownLatch(1);
    ByteArrayOutputStream read =
        new ByteArrayOutputStream() {
          @Override
          public void write(byte[] bytes) {
            Uninterruptibles.awaitUninterruptibly(reading);
            writeBytes(bytes);
          }
        };
    NonBlockingLog log = new NonBlockingLog(read);
    String line = "x".repeat(999);
    for (int i = 0; i < 5000; i++) {
      log.write((line + "\n").getBytes(UTF_8));
    }

    reading.countDown();
    log.drain(Daemon.PATIENCE);

    List<String> lines = read.toString(UTF_8).lines().toList();
    int whole = Collections.frequency(lines, line);
    int dropped =
        lines.stream()
            .filter(
                text ->
                    text.endsWith("lines of the log were dropped, since nothing was reading it"))
            .mapToInt(text -> Integer.parseInt(text.replaceAll("\\D", "")))
            .sum();
    assertThat(dropped).isPositive().isEqualTo(5000 - whole);
  }
}
