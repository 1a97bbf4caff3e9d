package dev.weir.server.internal.v1model;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.weir.protocol.scheduler.Interface;
import dev.weir.protocol.scheduler.LinkState;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.LoggerFactory;

/** Reads the state of a BMv2's interfaces from /proc and /sys, and so starts no program. */
final class Bmv2Interfaces {
  private static final Splitter COLUMNS = Splitter.on(CharMatcher.anyOf(" :")).omitEmptyStrings();

  /** The columns of /proc/net/dev, and of /proc/net/packet. */
  private static final int RECEIVED_FRAMES = 2;

  private static final int SOCKET_INDEX = 4;
  private static final int SOCKET_INODE = 8;
  private static final int IFF_UP = 1;

  /** The {@code frames} are those that have come in by the interfaces that BMv2 has open. */
  record Reading(Map<Integer, Interface> ports, long frames) {}

  private final Bmv2Process process;
  private final Map<Integer, String> names;
  private final Path devices;

  Bmv2Interfaces(Bmv2Process process) {
    this.process = process;
    names = process.interfaces();
    devices =
        (process.sharesOurNetwork() ? Path.of("/") : process.folder().resolve("root"))
            .resolve("sys/class/net");
  }

  /** Throws if the process has ended. */
  Reading read() throws IOException {
    Map<String, Long> received = new HashMap<>();
    for (List<String> row : table("net/dev", 2)) {
      received.put(row.get(0), Long.valueOf(row.get(RECEIVED_FRAMES)));
    }
    Optional<Set<String>> sockets = sockets(process.folder().resolve("fd"));
    Set<String> open = new HashSet<>();
    for (List<String> row : table("net/packet", 1)) {
      if (sockets.map(own -> own.contains(row.get(SOCKET_INODE))).orElse(true)) {
        open.add(row.get(SOCKET_INDEX));
      }
    }
    Map<Integer, Interface> ports = new TreeMap<>();
    long frames = 0;
    for (Map.Entry<Integer, String> port : names.entrySet()) {
      String name = port.getValue();
      LinkState state =
          received.containsKey(name) ? state(name, open) : LinkState.LINK_STATE_MISSING;
      frames += state == LinkState.LINK_STATE_NOT_OPEN ? 0 : received.getOrDefault(name, 0L);
      ports.put(
          port.getKey(),
          Interface.newBuilder().setPort(port.getKey()).setName(name).setState(state).build());
    }
    return new Reading(ports, frames);
  }

  private LinkState state(String name, Set<String> openIndices) {
    try {
      if (!openIndices.contains(attribute(name, "ifindex"))) {
        return LinkState.LINK_STATE_NOT_OPEN;
      } else if ((Integer.decode(attribute(name, "flags")) & IFF_UP) == 0) {
        return LinkState.LINK_STATE_SET_DOWN;
      }
      return attribute(name, "carrier").equals("1")
          ? LinkState.LINK_STATE_UP
          : LinkState.LINK_STATE_NO_CARRIER;
    } catch (IOException e) {
      // The /sys that BMv2 sees may be closed to this user, or be another namespace's.
      return LinkState.LINK_STATE_UNKNOWN;
    }
  }

  private String attribute(String name, String attribute) throws IOException {
    return Files.readString(devices.resolve(name).resolve(attribute)).strip();
  }

  private List<List<String>> table(String file, int headings) throws IOException {
    return Files.readAllLines(process.folder().resolve(file)).stream()
        .skip(headings)
        .map(COLUMNS::splitToList)
        .toList();
  }

  /** The inodes of a process's sockets; empty if this user may not see them. */
  private static Optional<Set<String>> sockets(Path descriptors) {
    Set<String> inodes = new HashSet<>();
    try (DirectoryStream<Path> links = Files.newDirectoryStream(descriptors)) {
      for (Path link : links) {
        try {
          inodes.add(
              Files.readSymbolicLink(link).toString().replaceFirst("socket:\\[(\\d+)]", "$1"));
        } catch (NoSuchFileException e) {
          LoggerFactory.getLogger(Bmv2Interfaces.class).trace("{} has been closed", link, e);
        }
      }
      return Optional.of(inodes);
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
