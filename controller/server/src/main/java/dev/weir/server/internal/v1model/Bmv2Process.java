package dev.weir.server.internal.v1model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import com.google.common.primitives.Ints;
import dev.weir.policy.Switch;
import dev.weir.southbound.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A BMv2 that runs on this machine. BMv2 tells a controller nothing of its ports, but its command
 * line names their interfaces.
 *
 * @param folder its own, under /proc
 */
record Bmv2Process(Path folder, List<String> arguments) {
  private static final Logger LOG = LoggerFactory.getLogger(Bmv2Process.class);
  private static final Path PROC = Path.of("/proc");

  /** Linux cuts a program's name to 15 bytes. In a build tree, libtool puts "lt-" before it. */
  private static final Pattern PROGRAM = Pattern.compile("(lt-)?simple_switc.*\n");

  private static final Pattern PORT = Pattern.compile("(\\d{1,3})@([^/]{1,15})");
  private static final String DEFAULT_ADDRESS = "0.0.0.0:9559";

  /** Shared, so that many switches cost no more than one. */
  private static final Supplier<List<Bmv2Process>> RUNNING =
      Suppliers.memoizeWithExpiration(Bmv2Process::scan, 1, TimeUnit.SECONDS);

  /** Gives the process that is a switch, whenever exactly one can be. */
  static Supplier<Optional<Bmv2Process>> finder(Switch device) {
    Optional<Predicate<Bmv2Process>> place = place(device);
    return () ->
        place.flatMap(
            there -> {
              List<Bmv2Process> found =
                  RUNNING.get().stream()
                      .filter(process -> process.isDevice(device.deviceId()))
                      .filter(there)
                      .toList();
              return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
            });
  }

  /** Each port's interface. */
  Map<Integer, String> interfaces() {
    Map<Integer, String> ports = new TreeMap<>();
    for (String given : values("-i", "--interface")) {
      Matcher port = PORT.matcher(given);
      if (port.matches()) {
        ports.put(Integer.valueOf(port.group(1)), port.group(2));
      }
    }
    return ports;
  }

  /** Whether it is in this process's network namespace. Linux lets any user find that out. */
  boolean sharesOurNetwork() {
    try {
      return Files.isSameFile(folder.resolve("net/dev"), PROC.resolve("self/net/dev"));
    } catch (IOException e) {
      return false;
    }
  }

  /** A test for the processes that could be this switch. Empty for a switch on another machine. */
  private static Optional<Predicate<Bmv2Process>> place(Switch device) {
    int port = device.address().orElseThrow().getPort();
    try {
      if (device.scheduling() instanceof Switch.Scheduling.Htb loop
          && (loop.namespace().isPresent() || loop.container().isPresent())) {
        String network = Shell.runAt(loop, List.of("readlink", "/proc/self/ns/net"), "").strip();
        // A container's port may be published under another number.
        return Optional.of(
            process ->
                process.isIn(network) && (loop.container().isPresent() || process.listensOn(port)));
      }
      InetAddress host = InetAddress.getByName(device.address().orElseThrow().getHost());
      if (host.isLoopbackAddress()
          || host.isAnyLocalAddress()
          || NetworkInterface.getByInetAddress(host) != null) {
        return Optional.of(process -> process.listensOn(port) && process.sharesOurNetwork());
      }
    } catch (IOException e) {
      LOG.debug("{}: its process cannot be looked for", device, e);
    }
    return Optional.empty();
  }

  private boolean isIn(String network) {
    try {
      return Files.readSymbolicLink(folder.resolve("ns/net")).toString().equals(network);
    } catch (IOException e) {
      return false;
    }
  }

  private boolean isDevice(long id) {
    return values("--device-id").stream().findFirst().orElse("0").equals(Long.toString(id));
  }

  private boolean listensOn(int port) {
    String address = values("--grpc-server-addr").stream().findFirst().orElse(DEFAULT_ADDRESS);
    return Integer.valueOf(port)
        .equals(Ints.tryParse(address.substring(address.lastIndexOf(':') + 1)));
  }

  /** What an option was given, as {@code --name value}, {@code --name=value} or {@code -nvalue}. */
  private List<String> values(String... names) {
    List<String> values = new ArrayList<>();
    for (String name : names) {
      String joined = name.startsWith("--") ? name + "=" : name;
      for (int i = 0; i < arguments.size(); i++) {
        String word = arguments.get(i);
        if (word.equals(name) && i + 1 < arguments.size()) {
          values.add(arguments.get(i + 1));
        } else if (word.startsWith(joined)) {
          values.add(word.substring(joined.length()));
        }
      }
    }
    return values;
  }

  private static List<Bmv2Process> scan() {
    List<Bmv2Process> found = new ArrayList<>();
    try (DirectoryStream<Path> folders = Files.newDirectoryStream(PROC, "[0-9]*")) {
      folders.forEach(folder -> read(folder).ifPresent(found::add));
    } catch (IOException e) {
      LOG.debug("the processes cannot be listed", e);
    }
    return found;
  }

  private static Optional<Bmv2Process> read(Path folder) {
    try {
      if (!PROGRAM.matcher(Files.readString(folder.resolve("comm"), ISO_8859_1)).matches()) {
        return Optional.empty();
      }
      String line = Files.readString(folder.resolve("cmdline"));
      // A zombie process has no command line.
      return line.isEmpty()
          ? Optional.empty()
          : Optional.of(new Bmv2Process(folder, Splitter.on('\0').splitToList(line)));
    } catch (IOException e) {
      // It has ended since it was listed.
      return Optional.empty();
    }
  }
}
