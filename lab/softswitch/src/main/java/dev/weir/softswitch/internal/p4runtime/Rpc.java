package dev.weir.softswitch.internal.p4runtime;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import p4.v1.P4RuntimeOuterClass.Update;

/** What the switch's gRPC services share. */
final class Rpc {
  private Rpc() {}

  static void require(boolean condition, Status status, String reason) {
    if (!condition) {
      throw error(status, reason);
    }
  }

  /** For a check that runs on every entry. The message is built only if the check fails. */
  static void require(boolean condition, Status status, String subject, String predicate) {
    if (!condition) {
      throw error(status, subject + " " + predicate);
    }
  }

  static StatusRuntimeException error(Status status, String reason) {
    return status.withDescription(reason).asRuntimeException();
  }

  /** Answers a call with the result of {@code work}, or with the status that it throws. */
  static <T> void answer(StreamObserver<T> observer, Supplier<T> work) {
    stream(observer, () -> observer.onNext(work.get()));
  }

  /** Ends a call once {@code work} has sent its answers, with the status that it throws, if any. */
  static void stream(StreamObserver<?> observer, Runnable work) {
    try {
      work.run();
      observer.onCompleted();
    } catch (StatusRuntimeException e) {
      observer.onError(e);
    } catch (IllegalArgumentException e) {
      observer.onError(error(Status.INVALID_ARGUMENT, String.valueOf(e.getMessage())));
    }
  }

  /** Reads a P4Runtime byte string, which may be padded with zeros. */
  static BigInteger number(ByteString bytes, int width, String what) {
    BigInteger value = new BigInteger(1, bytes.toByteArray());
    if (bytes.isEmpty() || value.bitLength() > width) {
      throw error(Status.OUT_OF_RANGE, what + " is not a value of " + width + " bits");
    }
    return value;
  }

  /** Writes a P4Runtime byte string in its shortest form. */
  static ByteString bytes(BigInteger value) {
    ByteString signed = ByteString.copyFrom(value.toByteArray());
    return signed.size() > 1 && signed.byteAt(0) == 0 ? signed.substring(1) : signed;
  }

  /** The P4Info object with an id; or all of them, if the id is 0 in a read. */
  static <T> Collection<T> select(Map<Integer, T> byId, int id, boolean wildcard, String kind) {
    if (id == 0 && wildcard) {
      return byId.values();
    }
    T found = byId.get(id);
    if (found == null) {
      throw error(
          id == 0 ? Status.INVALID_ARGUMENT : Status.NOT_FOUND,
          "there is no " + kind + " with id " + id);
    }
    return List.of(found);
  }

  /** The entry with this id, if there is one, or all entries if the id is 0. */
  static <T> Map<Integer, T> matching(Map<Integer, T> byId, int id) {
    T found = byId.get(id);
    return id == 0 ? byId : found == null ? Map.of() : Map.of(id, found);
  }

  static <T> T find(Map<Integer, T> byId, int id, String kind) {
    T found = byId.get(id);
    return found != null ? found : select(byId, id, false, kind).iterator().next();
  }

  /** Checks an update against whether its entity is there. */
  static void requirePresence(Update.Type type, boolean present) {
    if (type == Update.Type.INSERT) {
      require(!present, Status.ALREADY_EXISTS, "the entry exists already");
    } else {
      require(present, Status.NOT_FOUND, "there is no such entry");
    }
  }
}
