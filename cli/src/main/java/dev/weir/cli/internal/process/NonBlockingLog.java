package dev.weir.cli.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Standard error for a service, which must go on when nobody reads its log. A thread of its own
 * does the writing. What does not fit in the buffer is dropped, whole lines at a time, and the log
 * says how many when it is read again.
 */
public final class NonBlockingLog extends OutputStream {
  private static final int MAX_BUFFERED_BYTES = 1 << 20;

  private final OutputStream out;

  /** The line that is being put together. */
  @GuardedBy("this")
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  @GuardedBy("this")
  private final ByteArrayOutputStream buffered = new ByteArrayOutputStream();

  @GuardedBy("this")
  private long droppedLines;

  @GuardedBy("this")
  private boolean writing;

  public NonBlockingLog(OutputStream out) {
    this.out = out;
    Thread thread = new Thread(this::run, "log");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public synchronized void write(int character) {
    line.write(character);
    if (character == '\n' || line.size() >= MAX_BUFFERED_BYTES) {
      endLine();
    }
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      write(bytes[i]);
    }
  }

  /** Waits until all has been written, or the reader has had its time. */
  public synchronized void drain(Duration patience) {
    endLine();
    long deadline = System.nanoTime() + patience.toNanos();
    // The command may have ended because this thread was interrupted.
    Thread.interrupted();
    try {
      while ((writing || buffered.size() > 0) && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @GuardedBy("this")
  private void endLine() {
    if (droppedLines > 0 || buffered.size() >= MAX_BUFFERED_BYTES) {
      droppedLines++;
    } else {
      buffered.writeBytes(line.toByteArray());
      notifyAll();
    }
    line.reset();
  }

  private synchronized byte[] take() throws InterruptedException {
    writing = false;
    notifyAll();
    while (buffered.size() == 0) {
      wait();
    }
    if (droppedLines > 0) {
      buffered.writeBytes(
          ("weir: "
                  + droppedLines
                  + " lines of the log were dropped, since nothing was reading it\n")
              .getBytes(UTF_8));
      droppedLines = 0;
    }
    byte[] taken = buffered.toByteArray();
    buffered.reset();
    writing = true;
    return taken;
  }

  private void run() {
    try {
      while (true) {
        try {
          out.write(take());
        } catch (IOException e) {
          // The reader has gone, or its disk is full, and there is nowhere else to say so.
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
