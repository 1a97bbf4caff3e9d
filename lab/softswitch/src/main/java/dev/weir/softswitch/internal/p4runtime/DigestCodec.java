package dev.weir.softswitch.internal.p4runtime;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import java.math.BigInteger;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import p4.config.v1.P4Types.P4DataTypeSpec;
import p4.config.v1.P4Types.P4EnumTypeSpec;
import p4.config.v1.P4Types.P4NewTypeSpec;
import p4.config.v1.P4Types.P4TypeInfo;
import p4.v1.P4DataOuterClass.P4Data;
import p4.v1.P4DataOuterClass.P4StructLike;

/**
 * Gives a digest's values, which the program lists flat, the structure that the P4Info declares.
 */
record DigestCodec(P4DataTypeSpec type, P4TypeInfo types) {
  private static final int MAX_DEPTH = 32;

  /** Whether a message of this type has this many values, all of kinds that can be sent. */
  boolean takes(int count) {
    Iterator<BigInteger> zeros = Collections.nCopies(count, BigInteger.ZERO).iterator();
    try {
      encode(type, zeros, 0);
      return !zeros.hasNext();
    } catch (NoSuchElementException | IllegalArgumentException e) {
      return false;
    }
  }

  P4Data encode(List<BigInteger> values) {
    return encode(type, values.iterator(), 0);
  }

  private P4Data encode(P4DataTypeSpec spec, Iterator<BigInteger> values, int depth) {
    checkArgument(depth < MAX_DEPTH);
    P4Data.Builder data = P4Data.newBuilder();
    switch (spec.getTypeSpecCase()) {
      case BITSTRING ->
          data.setBitstring(
              spec.getBitstring().hasInt()
                  ? ByteString.copyFrom(values.next().toByteArray())
                  : Rpc.bytes(values.next()));
      case BOOL -> data.setBool(values.next().signum() != 0);
      case SERIALIZABLE_ENUM -> data.setEnumValue(Rpc.bytes(values.next()));
      case ENUM ->
          data.setEnum(
              name(
                  Lists.transform(
                      types.getEnumsOrThrow(spec.getEnum().getName()).getMembersList(),
                      P4EnumTypeSpec.Member::getName),
                  values.next()));
      case ERROR -> data.setError(name(types.getError().getMembersList(), values.next()));
      case TUPLE -> {
        P4StructLike.Builder tuple = data.getTupleBuilder();
        spec.getTuple()
            .getMembersList()
            .forEach(member -> tuple.addMembers(encode(member, values, depth + 1)));
      }
      case STRUCT -> {
        P4StructLike.Builder struct = data.getStructBuilder();
        types
            .getStructsOrThrow(spec.getStruct().getName())
            .getMembersList()
            .forEach(member -> struct.addMembers(encode(member.getTypeSpec(), values, depth + 1)));
      }
      case NEW_TYPE -> {
        P4NewTypeSpec named = types.getNewTypesOrThrow(spec.getNewType().getName());
        if (named.hasOriginalType()) {
          return encode(named.getOriginalType(), values, depth + 1);
        }
        data.setBitstring(Rpc.bytes(values.next()));
      }
      default -> throw new IllegalArgumentException(spec.getTypeSpecCase().name());
    }
    return data.build();
  }

  /** p4c numbers errors, and the members of an enum, in the order of their declaration. */
  private static String name(List<String> members, BigInteger value) {
    int position = value.intValue();
    return position >= 0 && position < members.size() ? members.get(position) : "";
  }
}
