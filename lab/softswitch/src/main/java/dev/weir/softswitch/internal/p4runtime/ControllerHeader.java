package dev.weir.softswitch.internal.p4runtime;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import p4.config.v1.P4InfoOuterClass.ControllerPacketMetadata;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.PacketIn;
import p4.v1.P4RuntimeOuterClass.PacketOut;

/**
 * A program's {@code @controller_header}, which P4Runtime carries as metadata beside the payload.
 */
final class ControllerHeader {
  private final List<ControllerPacketMetadata.Metadata> fields;
  private final int bytes;

  ControllerHeader(P4Info info, String name) {
    fields =
        info.getControllerPacketMetadataList().stream()
            .filter(header -> header.getPreamble().getName().equals(name))
            .flatMap(header -> header.getMetadataList().stream())
            .toList();
    bytes =
        (fields.stream().mapToInt(ControllerPacketMetadata.Metadata::getBitwidth).sum() + 7) / 8;
  }

  /** The frame for a packet-out. Metadata that is left out is zero, as in BMv2. */
  byte[] prepend(PacketOut packet) {
    Map<Integer, ByteString> given = new HashMap<>();
    packet.getMetadataList().forEach(value -> given.put(value.getMetadataId(), value.getValue()));
    // A leading 1 bit keeps the header's leading zeros, and is cut off again.
    BigInteger header = BigInteger.ONE.shiftLeft(bytes * 8);
    int shift = bytes * 8;
    for (ControllerPacketMetadata.Metadata field : fields) {
      shift -= field.getBitwidth();
      ByteString value = given.remove(field.getId());
      if (value != null) {
        header =
            header.or(Rpc.number(value, field.getBitwidth(), field.getName()).shiftLeft(shift));
      }
    }
    Rpc.require(
        given.isEmpty(), Status.INVALID_ARGUMENT, "there is no metadata with id " + given.keySet());
    return ByteString.copyFrom(header.toByteArray(), 1, bytes)
        .concat(packet.getPayload())
        .toByteArray();
  }

  /** The packet-in for a frame; empty if it is shorter than the header. */
  Optional<PacketIn> strip(byte[] frame) {
    if (frame.length < bytes) {
      return Optional.empty();
    }
    PacketIn.Builder packet =
        PacketIn.newBuilder().setPayload(ByteString.copyFrom(frame, bytes, frame.length - bytes));
    BigInteger header = new BigInteger(1, frame, 0, bytes);
    int shift = bytes * 8;
    for (ControllerPacketMetadata.Metadata field : fields) {
      shift -= field.getBitwidth();
      BigInteger value =
          header.shiftRight(shift).mod(BigInteger.ONE.shiftLeft(field.getBitwidth()));
      packet.addMetadataBuilder().setMetadataId(field.getId()).setValue(Rpc.bytes(value));
    }
    return Optional.of(packet.build());
  }
}
