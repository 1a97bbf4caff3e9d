package dev.weir.testbed.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.weir.policy.BitRate;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Host;
import dev.weir.policy.Topology;
import dev.weir.simulator.Network;
import dev.weir.simulator.Traffic;
import dev.weir.simulator.internal.transport.TransportModel;
import dev.weir.testbed.internal.process.CleanupLog;
import dev.weir.testbed.internal.process.Namespace;
import dev.weir.testbed.internal.process.Readiness;
import dev.weir.testbed.internal.site.Interfaces;
import dev.weir.testbed.internal.site.Site;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * One traffic entry on Linux hosts: iperf3 for the load, and ping in the same class for the delay.
 */
final class Iperf {
  private static final int MAX_STREAMS = 128;
  private static final long REPORT_NANOS = 100_000_000;
  private static final int TCP_HEADERS = 54;
  private static final int UDP_HEADERS = 42;
  private static final Pattern INTERVAL =
      Pattern.compile(
          "\\[ *\\d+] +([\\d.]+)-([\\d.]+) +sec .* ([\\d.]+) Kbits/sec(?!.*receiver).*");
  private static final Pattern ECHO = Pattern.compile(".* time=([\\d.]+) ms.*");

  final Traffic traffic;

  private final CleanupLog cleanup;
  private final List<List<String>> senders = new ArrayList<>();
  private final List<Process> running = new ArrayList<>();
  private final List<Receiver> receivers = new ArrayList<>();

  @GuardedBy("this")
  private final DoubleSummaryStatistics echoes = new DoubleSummaryStatistics();

  private volatile Optional<String> error = Optional.empty();

  /** Starts the receivers. {@code ports} counts the port numbers that the run has used. */
  Iperf(Traffic traffic, Topology topology, Site site, CleanupLog cleanup, AtomicInteger ports)
      throws IOException, InterruptedException {
    this.traffic = traffic;
    this.cleanup = cleanup;
    String to =
        InetAddresses.toAddrString(
            topology.host(traffic.to()).flatMap(Host::ipv4).orElseThrow().ip());
    String service = Integer.toString(traffic.dscp() << 2);
    Namespace there = site.place(traffic.to());
    for (String from : traffic.from()) {
      BitRate line = requireNonNull(topology.linksByEnd().get(new Endpoint(from, 0))).rate();
      for (int left = traffic.flows(); left > 0; left -= MAX_STREAMS) {
        int port =
            ports.getAndIncrement()
                + (traffic.transport().usesEcn()
                    ? Interfaces.FIRST_ECN_PORT
                    : Interfaces.FIRST_PLAIN_PORT);
        Receiver receiver = new Receiver();
        receivers.add(receiver);
        Process server =
            follow(
                there.command(
                    words("iperf3 --server --forceflush --format k --interval 0.1 --port " + port)),
                receiver::read);
        Readiness.untilListening(there, port, server, "iperf3", () -> error.orElse(""));
        String client =
            "iperf3 --client " + to + " --port " + port + " --time 0 --interval 0 --tos " + service;
        senders.add(
            site.place(from)
                .command(
                    words(
                        client
                            + " --parallel "
                            + Math.min(left, MAX_STREAMS)
                            + " "
                            + options(line))));
      }
    }
    senders.add(
        site.place(traffic.from().get(0))
            .command(words("ping -n -s 16 -i 0.05 -Q " + service + " " + to)));
  }

  /** The kernel's name for the congestion control; empty for UDP. */
  static Optional<String> congestionControl(Traffic traffic) {
    return TransportModel.of(traffic.transport()) instanceof TransportModel.Tcp tcp
        ? Optional.of(tcp.linuxName())
        : Optional.empty();
  }

  /** Starts or stops the senders. */
  void setActive(boolean active) throws IOException {
    if (active && running.isEmpty()) {
      for (List<String> command : senders) {
        running.add(follow(command, this::readEcho));
      }
    } else if (!active) {
      running.forEach(Process::destroyForcibly);
      running.clear();
    }
  }

  /** Why a sender has ended before its time, if one has. */
  Optional<String> failure() {
    return running.stream().allMatch(Process::isAlive)
        ? Optional.empty()
        : error.or(() -> Optional.of("a sender has ended"));
  }

  synchronized Network.Delivery delivery() {
    return new Network.Delivery(
        (long) receivers.stream().mapToDouble(Receiver::bytes).sum(),
        echoes.getCount(),
        echoes.getSum(),
        0,
        List.of());
  }

  private String options(BitRate line) {
    int datagram = traffic.frameBytes() - UDP_HEADERS;
    // iperf3's rate is that of the payload.
    long rate =
        traffic.rate().map(BitRate::bitsPerSecond).orElse(line.bitsPerSecond() / traffic.flows())
            * datagram
            / traffic.frameBytes();
    return congestionControl(traffic)
        .map(
            name ->
                "--congestion "
                    + name
                    + " --length 16K --set-mss "
                    + (traffic.frameBytes() - TCP_HEADERS))
        .orElse("--udp --length " + datagram + " --bitrate " + rate);
  }

  private static List<String> words(String line) {
    return Splitter.on(' ').splitToList(line);
  }

  private Process follow(List<String> command, Consumer<String> reader) throws IOException {
    Process process = cleanup.start(command, ProcessBuilder.Redirect.PIPE);
    Thread thread =
        new Thread(
            () -> {
              try (BufferedReader lines = process.inputReader(UTF_8)) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                  error = line.matches("(iperf3|ping): .*") ? Optional.of(line) : error;
                  reader.accept(line);
                }
              } catch (IOException e) {
                LoggerFactory.getLogger(Iperf.class).debug("{} was stopped", command, e);
              } catch (RuntimeException | Error e) {
                // The pipe is closed by now, which ends the program, and the run reports this.
                error = Optional.of("its output could not be read (" + e + ")");
              }
            });
    thread.setDaemon(true);
    thread.start();
    return process;
  }

  private synchronized void readEcho(String line) {
    Matcher echo = ECHO.matcher(line);
    if (echo.matches()) {
      echoes.accept(Double.parseDouble(echo.group(1)) * 1e6);
    }
  }

  /** Adds up one server's reports. Between two reports, it assumes that the last rate continues. */
  private static final class Receiver {
    private double bytes;
    private double bytesPerNano;
    private String intervalEnd = "";
    private long reportedAt;

    synchronized void read(String line) {
      Matcher report = INTERVAL.matcher(line);
      if (report.matches()) {
        double rate = Double.parseDouble(report.group(3)) * 1000 / 8;
        bytes += rate * (Double.parseDouble(report.group(2)) - Double.parseDouble(report.group(1)));
        bytesPerNano = (report.group(2).equals(intervalEnd) ? bytesPerNano : 0) + rate / 1e9;
        intervalEnd = report.group(2);
        reportedAt = System.nanoTime();
      }
    }

    synchronized double bytes() {
      long since = System.nanoTime() - reportedAt;
      return bytes + (since < 2 * REPORT_NANOS ? bytesPerNano * since : 0);
    }
  }
}
