package dev.weir.softswitch.internal.linux;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The system calls that live interfaces need, for 64-bit Linux. */
final class Libc {
  static final int MSG_DONTWAIT = 0x40;
  static final int SOL_SOCKET = 1;

  static {
    Native.register(Libc.class, Platform.C_LIBRARY_NAME);
  }

  private Libc() {}

  static native int socket(int domain, int type, int protocol) throws LastErrorException;

  static native int bind(int socket, byte[] address, int length) throws LastErrorException;

  static native int setsockopt(int socket, int level, int name, byte[] value, int length)
      throws LastErrorException;

  static native int getsockopt(int socket, int level, int name, byte[] value, int[] length);

  static native int getsockname(int socket, byte[] address, int[] length) throws LastErrorException;

  static native int ioctl(int socket, long request, byte[] argument) throws LastErrorException;

  static native Pointer mmap(
      long address, long length, int protection, int flags, int file, long offset)
      throws LastErrorException;

  static native int munmap(Pointer address, long length);

  static native int sendmmsg(int socket, long messages, int count, int flags);

  static native long recv(int socket, byte[] buffer, long length, int flags);

  static native int ppoll(long files, long count, long timeout, long signals);

  static native int prctl(int option, long second, long third, long fourth, long fifth);

  static native long syscall(long number, long thread, byte[] attributes, long third, long fourth);

  static native int eventfd(int initial, int flags) throws LastErrorException;

  static native long read(int file, byte[] buffer, long length);

  static native long write(int file, byte[] buffer, long length);

  static native int close(int file);

  /**
   * Zeroed memory outside the heap, in the machine's byte order, that lasts as long as its buffer.
   */
  static ByteBuffer memory(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }

  static long address(ByteBuffer memory) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(memory));
  }

  static void setOption(int socket, int name, int value) {
    setsockopt(
        socket, SOL_SOCKET, name, struct(Integer.BYTES).putInt(value).array(), Integer.BYTES);
  }

  /** A C structure to fill in, in the machine's byte order. */
  static ByteBuffer struct(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
  }
}
