package dev.weir.softswitch.internal.state;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import dev.weir.softswitch.internal.program.ExprReader;
import dev.weir.softswitch.internal.program.Field;
import dev.weir.softswitch.internal.program.Header;
import dev.weir.softswitch.internal.program.Layout;
import dev.weir.softswitch.internal.program.Operations;
import dev.weir.softswitch.internal.program.Packet;
import dev.weir.softswitch.internal.program.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.zip.CRC32;

/**
 * A hash or a checksum over a list of fields. Those of invalid headers are left out, as in BMv2.
 */
public final class Calculation {
  private static final int CRC16_REFLECTED = 0xA001;

  /** Adds its bits to the input. */
  private interface Input {
    void append(Packet packet);
  }

  /**
   * Consecutive fields of the list. Each word takes three ints: the slot of its header's validity
   * or -1, its own slot, and its width.
   */
  private final class Words implements Input {
    private int[] words = {};

    void add(Header header, Field field) {
      for (int word = 0; word < field.words(); word++) {
        words =
            Ints.concat(
                words,
                new int[] {
                  header.isMetadata() ? -1 : header.slot(), field.slot() + word, field.widthOf(word)
                });
      }
    }

    @Override
    public void append(Packet packet) {
      for (int i = 0; i < words.length; i += 3) {
        if (words[i] < 0 || packet.fields[words[i]] != 0) {
          Calculation.this.append(packet.fields[words[i + 1]], words[i + 2]);
        }
      }
    }
  }

  private final List<Input> inputs = new ArrayList<>();
  private final LongSupplier algorithm;
  private final CRC32 crc32 = new CRC32();
  private byte[] buffer = new byte[64];
  private int bits;

  /** The bits past the last whole word, from the left. */
  private long pending;

  Calculation(JsonNode json, Layout layout, JsonNode program) {
    String name = json.required("algo").asText();
    algorithm =
        switch (name) {
          // P4Runtime cannot change the custom CRCs, so they keep their standard initial
          // parameters.
          case "crc32", "crc32_custom" -> this::crc32;
          case "crc16", "crc16_custom" -> this::crc16;
          case "csum16", "cksum16" -> this::onesComplement;
          case "xor16" -> this::xor16;
          case "identity" ->
              () -> Operations.readBits(buffer, 0, 0, Math.min(bytes(), Long.BYTES) * 8);
          default -> throw Refusal.unsupported("hash algorithm", name);
        };
    String lastHeader = "";
    for (JsonNode input : json.required("input")) {
      JsonNode value = input.path("value");
      String type = input.required("type").asText();
      switch (type) {
        case "field" -> {
          Header header = layout.header(value.required(0).asText());
          lastHeader = header.isMetadata() ? lastHeader : header.name();
          addMember(header, layout.member(value));
        }
        case "header" -> {
          lastHeader = value.asText();
          addHeader(layout.header(lastHeader));
        }
        case "hexstr" -> {
          Field shape = new Field(0, Layout.checkWidth(input.required("bitwidth").asInt()), false);
          long[] words = new long[shape.words()];
          shape.store(words, ExprReader.number(value));
          inputs.add(packet -> append(words, shape));
        }
        case "payload" -> addPayload(lastHeader, layout, program);
        default -> throw Refusal.unsupported("hash input of type", type);
      }
    }
  }

  public long compute(Packet packet) {
    bits = 0;
    pending = 0;
    for (int i = 0; i < inputs.size(); i++) {
      inputs.get(i).append(packet);
    }
    Operations.writeLong(buffer, bits / Long.SIZE * Long.BYTES, pending);
    return algorithm.getAsLong();
  }

  private void addPayload(String lastHeader, Layout layout, JsonNode program) {
    boolean after = false;
    for (JsonNode name : program.required("deparsers").required(0).required("order")) {
      if (after) {
        addHeader(layout.header(name.asText()));
      }
      after |= name.asText().equals(lastHeader);
    }
    inputs.add(
        packet -> {
          packet.frame.store(packet.frame.length());
          for (int i = packet.offset; i < packet.frame.length(); i++) {
            append(packet.bytes()[i], Byte.SIZE);
          }
        });
  }

  private void addHeader(Header header) {
    header.members().forEach(member -> addMember(header, member));
  }

  private void addMember(Header header, Header.Member member) {
    Field field = member.field();
    if (!member.isVariable()) {
      if (Iterables.getLast(inputs, null) instanceof Words last) {
        last.add(header, field);
      } else {
        inputs.add(new Words());
        addMember(header, member);
      }
      return;
    }
    inputs.add(
        packet -> {
          long[] fields = packet.fields;
          if (!header.isMetadata() && fields[header.slot()] == 0) {
            return;
          }
          for (int i = 0; i < fields[member.firstSlot()]; i++) {
            append(fields[field.slot() + i / 8] >>> (56 - i % 8 * 8), Byte.SIZE);
          }
        });
  }

  private void append(long[] words, Field field) {
    for (int word = 0; word < field.words(); word++) {
      append(words[field.slot() + word], field.widthOf(word));
    }
  }

  private void append(long value, int width) {
    int used = bits % Long.SIZE;
    long aligned = Operations.shiftLeft(value, Long.SIZE - width);
    pending |= aligned >>> used;
    if (used + width >= Long.SIZE) {
      if (bytes() + 3 * Long.BYTES >= buffer.length) {
        buffer = Arrays.copyOf(buffer, 2 * buffer.length);
      }
      Operations.writeLong(buffer, bits / Long.SIZE * Long.BYTES, pending);
      pending = Operations.shiftLeft(aligned, Long.SIZE - used);
    }
    bits += width;
  }

  private int bytes() {
    return (bits + 7) / 8;
  }

  private int wordAt(int offset) {
    return (buffer[offset] & 0xff) << 8 | (buffer[offset + 1] & 0xff);
  }

  private long xor16() {
    int all = 0;
    for (int offset = 0; offset < bytes(); offset += 2) {
      all ^= wordAt(offset);
    }
    return all;
  }

  private long onesComplement() {
    long sum = 0;
    for (int offset = 0; offset < bytes(); offset += 2) {
      sum += wordAt(offset);
    }
    while (sum > 0xffff) {
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return ~sum & 0xffff;
  }

  private long crc32() {
    crc32.reset();
    crc32.update(buffer, 0, bytes());
    return crc32.getValue();
  }

  private long crc16() {
    int crc = 0;
    for (int i = 0; i < bytes(); i++) {
      crc ^= buffer[i] & 0xff;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = (crc >>> 1) ^ (-(crc & 1) & CRC16_REFLECTED);
      }
    }
    return crc;
  }
}
