package dev.weir.southbound.internal.p4runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.southbound.SwitchException;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CapabilitiesRequest;
import p4.v1.P4RuntimeOuterClass.CapabilitiesResponse;

class SlowCallTest {
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final CompletableFuture<String> call = new CompletableFuture<>();

  @AutoClose("shutdownNow")
  private Server server;

  @AutoClose("shutdownNow")
  private ManagedChannel channel;

  private void await(Consumer<StreamObserver<CapabilitiesResponse>> onQuestion) throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new P4RuntimeGrpc.P4RuntimeImplBase() {
                  @Override
                  public void capabilities(
                      CapabilitiesRequest request, StreamObserver<CapabilitiesResponse> out) {
                    onQuestion.accept(out);
                  }
                })
            .build()
            .start();
    channel = NettyChannelBuilder.forAddress("127.0.0.1", server.getPort()).usePlaintext().build();
    channel.getState(true);
    SlowCall.await(call, channel, PATIENCE);
  }

  @Test
  void switchThatAnswersIsWaitedForEvenIfItDoesNotKnowTheQuestion() throws Exception {
    AtomicInteger questions = new AtomicInteger();
    await(
        out -> {
          if (questions.incrementAndGet() == 3) {
            call.complete("pushed");
          }
          out.onError(Status.UNIMPLEMENTED.asRuntimeException());
        });
    assertThat(call).isCompletedWithValue("pushed");
  }

  @Test
  void silenceEndsTheCall() {
    assertThatThrownBy(() -> await(out -> {}))
        .matches(error -> SwitchException.of("push", error).isSilence());
    assertThat(call).isCancelled();
  }

  @Test
  void refusalOfTheCallCountsThoughTheQuestionBesideItIsUnanswered() {
    Exception refusal = Status.INVALID_ARGUMENT.withDescription("bad JSON").asRuntimeException();
    assertThatThrownBy(() -> await(out -> call.completeExceptionally(refusal)))
        .hasMessage("INVALID_ARGUMENT: bad JSON");
  }
}
