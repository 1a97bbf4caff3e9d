package dev.weir.softswitch.internal.p4runtime;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;

/**
 * A pipeline's device config is p4c's JSON. The P4 tutorials' controller wraps that in PI's old
 * {@code p4.tmp.P4DeviceConfig}, which BMv2 still takes.
 */
public final class DeviceConfig {
  private static final int DEVICE_DATA = 3;

  private DeviceConfig() {}

  public static byte[] json(ByteString config) {
    try {
      UnknownFieldSet.Field data = UnknownFieldSet.parseFrom(config).getField(DEVICE_DATA);
      return data.getLengthDelimitedList().stream().findAny().orElse(config).toByteArray();
    } catch (InvalidProtocolBufferException notWrapped) {
      return config.toByteArray();
    }
  }
}
