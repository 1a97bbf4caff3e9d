package dev.weir.softswitch.differential;

import com.google.protobuf.ByteString;
import com.google.protobuf.Empty;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnknownFieldSet.Field;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;

/** A simple_switch_grpc whose ports are its dataplane service, which needs no root. */
final class Bmv2 implements StreamObserver<Empty>, AutoCloseable {
  static final String PROGRAM = "simple_switch_grpc";

  /** The service is in no package, so its messages are written by their field numbers. */
  private static final MethodDescriptor<Empty, Empty> PACKETS =
      MethodDescriptor.newBuilder(
              ProtoUtils.marshaller(Empty.getDefaultInstance()),
              ProtoUtils.marshaller(Empty.getDefaultInstance()))
          .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
          .setFullMethodName("p4.bm.DataplaneInterface/PacketStream")
          .build();

  private static final int DEVICE_FIELD = 2;
  private static final int PORT_FIELD = 3;
  private static final int FRAME_FIELD = 4;

  final Client client;

  private final Process process;
  private final ManagedChannel channel;
  private final StreamObserver<Empty> stream;

  Bmv2(ForwardingPipelineConfig program, Path log) throws IOException {
    int control;
    int data;
    try (ServerSocket a = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerSocket b = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      control = a.getLocalPort();
      data = b.getLocalPort();
    }
    process =
        new ProcessBuilder(
                PROGRAM,
                "--no-p4",
                "--device-id=" + Client.DEVICE,
                "--",
                "--cpu-port=" + Output.CPU,
                "--priority-queues=8",
                "--grpc-server-addr=127.0.0.1:" + control,
                "--dp-grpc-server-addr=127.0.0.1:" + data)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      client = new Client(control, program);
    } catch (RuntimeException e) {
      process.destroyForcibly();
      throw new IOException(PROGRAM + " did not take the program: " + Files.readString(log), e);
    }
    channel = Client.connect(data);
    stream =
        ClientCalls.asyncBidiStreamingCall(
            channel.newCall(PACKETS, CallOptions.DEFAULT.withWaitForReady()), this);
  }

  void receive(int port, byte[] frame) {
    UnknownFieldSet fields =
        UnknownFieldSet.newBuilder()
            .addField(DEVICE_FIELD, Field.newBuilder().addVarint(Client.DEVICE).build())
            .addField(PORT_FIELD, Field.newBuilder().addVarint(port).build())
            .addField(
                FRAME_FIELD,
                Field.newBuilder().addLengthDelimited(ByteString.copyFrom(frame)).build())
            .build();
    stream.onNext(Empty.newBuilder().setUnknownFields(fields).build());
  }

  @Override
  public void onNext(Empty sent) {
    UnknownFieldSet fields = sent.getUnknownFields();
    long port = fields.getField(PORT_FIELD).getVarintList().stream().findFirst().orElse(0L);
    ByteString frame = ByteString.copyFrom(fields.getField(FRAME_FIELD).getLengthDelimitedList());
    client.outputs.add(Output.of((int) port, frame.toByteArray()));
  }

  /** A stream that ends early shows as outputs that are missing. */
  @Override
  public void onError(Throwable error) {}

  @Override
  public void onCompleted() {}

  @Override
  public void close() {
    channel.shutdownNow();
    client.close();
    process.destroyForcibly().onExit().join();
  }
}
