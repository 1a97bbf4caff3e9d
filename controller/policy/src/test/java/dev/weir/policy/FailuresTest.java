package dev.weir.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.NoRouteToHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import org.junit.jupiter.api.Test;

class FailuresTest {
  @Test
  void causeThatSaysNothingIsNamedByItsType() {
    // This is how Netty reports a switch to which there is no route.
    assertThat(
            Failures.reason(new IOException("null: /10.0.0.1:9559", new NoRouteToHostException())))
        .isEqualTo("no route to host");
    assertThat(Failures.reason(new AccessDeniedException("/etc/x"))).isEqualTo("access denied");
  }

  @Test
  void causesOwnWordsAreKeptWithoutTheFilesName() {
    assertThat(Failures.reason(new FileSystemException("/x", null, "Read-only file system")))
        .isEqualTo("Read-only file system");
    assertThat(Failures.reason(new IllegalStateException(new IOException("Broken pipe"))))
        .isEqualTo("Broken pipe");
  }
}
