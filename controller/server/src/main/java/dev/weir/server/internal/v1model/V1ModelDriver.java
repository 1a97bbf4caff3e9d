package dev.weir.server.internal.v1model;

import com.google.common.util.concurrent.AtomicLongMap;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.pipeline.Entry;
import dev.weir.pipeline.Message;
import dev.weir.pipeline.PortReading;
import dev.weir.pipeline.PortSchedule;
import dev.weir.pipeline.Program;
import dev.weir.pipeline.SwitchPlan;
import dev.weir.policy.Mtu;
import dev.weir.policy.Switch;
import dev.weir.server.Intent;
import dev.weir.server.internal.driver.Backend;
import dev.weir.server.internal.driver.Diagnosis;
import dev.weir.server.internal.driver.SwitchDriver;
import dev.weir.southbound.Connection;
import dev.weir.southbound.P4RuntimeClient;
import dev.weir.southbound.SchedulerDriver;
import dev.weir.southbound.Schema;
import dev.weir.southbound.SwitchException;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** BMv2 or the embedded switch: P4Runtime, a scheduler driver, and messages by packet-out. */
public final class V1ModelDriver implements SwitchDriver {
  private static final Duration ANSWER_TIME = Duration.ofSeconds(1);
  private static final int TRIES = 3;

  private final Map<Long, CompletableFuture<byte[]>> pending = new ConcurrentHashMap<>();

  private final AtomicLongMap<Message.Kind> answers = AtomicLongMap.create();

  /** Starts at random, so that a late answer to an earlier controller is not taken for ours. */
  private final AtomicLong sequence = new AtomicLong(ThreadLocalRandom.current().nextLong());

  private final Switch device;
  private final Connection connection;
  private final P4RuntimeClient client;
  private final Optional<SchedulerDriver> scheduler;
  private final HostWatch hosts;
  private final V1ModelProbe health;
  private volatile boolean programmed;
  private Set<Integer> downPorts = Set.of();
  private Optional<List<Entry>> written = Optional.empty();
  private List<PortSchedule> writtenSchedules = List.of();
  private long writtenInTerm;

  /** The MTU at which a full frame has been seen to come back from the loop. */
  private Optional<Mtu> loopMtu = Optional.empty();

  /** {@code answering} sends the control loops' answers. */
  public V1ModelDriver(
      Backend.Session session,
      Optional<ManagedChannel> channel,
      Schema schema,
      Executor answering) {
    this.device = session.device();
    Consumer<byte[]> onPacket =
        packet -> {
          session
              .loops()
              .answer(packet)
              .ifPresent(answer -> answering.execute(() -> packetOut(answer)));
          takeAnswer(packet);
        };
    connection =
        channel.isPresent()
            ? new Connection(
                channel.get(), device.deviceId(), session.access(), session::wake, onPacket)
            : new Connection(
                device.address().orElseThrow(),
                device.deviceId(),
                session.access(),
                session::wake,
                onPacket);
    client = new P4RuntimeClient(connection, schema);
    scheduler = SchedulerDriver.of(device, connection);
    hosts = new HostWatch(client);
    health = new V1ModelProbe(device, connection, client, this::isAnswering);
  }

  @Override
  public Connection.Role role() {
    return connection.role();
  }

  @Override
  public Optional<SwitchException> failure() {
    return connection.failure();
  }

  @Override
  public void probe() throws SwitchException {
    client.probe();
  }

  @Override
  public Writes apply(Intent intent, Trust trust) throws SwitchException {
    SwitchPlan plan = intent.plan().get(device.name());
    long term = connection.term();
    // The term is compared because a rival can become primary and leave between two of the
    // session's checks of the role.
    Optional<List<Entry>> known =
        written.filter(any -> trust == Trust.LAST_WRITES && term == writtenInTerm);
    written = Optional.empty();
    // The scheduler comes first: a switch whose loop is missing is left as it was found.
    List<PortSchedule> schedules = plan.schedules();
    boolean scheduled = known.isPresent() && writtenSchedules.equals(schedules);
    int ports = scheduler.isPresent() && !scheduled ? scheduler.get().reconcile(schedules) : 0;
    boolean pushed = known.isEmpty() && client.ensureProgram();
    programmed = true;
    if (device.scheduling() instanceof Switch.Scheduling.Htb htb
        && (trust == Trust.NOTHING || !loopMtu.equals(Optional.of(plan.mtu())))) {
      checkLoop(htb, plan.mtu());
      loopMtu = Optional.of(plan.mtu());
    }
    int sessions = client.ensureCloneSessions(plan.cloneSessions());
    List<Entry> present = known.isPresent() ? known.get() : client.entries();
    int entries = client.change(present, plan.entries());
    written = Optional.of(plan.entries());
    writtenSchedules = schedules;
    writtenInTerm = term;
    return new Writes(pushed, sessions + entries, ports);
  }

  @Override
  public List<String> warnings(Intent intent) throws SwitchException {
    return hosts.look(intent.plan().get(device.name()), intent.topology());
  }

  @Override
  public Diagnosis diagnose(Intent intent) throws SwitchException {
    Diagnosis found = health.diagnose(intent, programmed);
    downPorts = found.whyDown().keySet();
    return found;
  }

  /** The down ports that the last diagnosis found. */
  @Override
  public Set<Integer> downPorts(Intent intent) {
    return downPorts;
  }

  @Override
  public int devicePort(int port) {
    return port;
  }

  @Override
  public Map<Integer, P4RuntimeClient.Count> counts(String counter, Collection<Integer> indices)
      throws SwitchException {
    return client.counts(counter, indices);
  }

  @Override
  public PortReading reading(int port) throws SwitchException {
    return ask(Message.Kind.READING, port, 0, TRIES)
        .flatMap(PortReading::parse)
        .orElseThrow(
            () ->
                new SwitchException(
                    "no answer to packet-out; start the switch with --cpu-port "
                        + Program.CPU_PORT));
  }

  @Override
  public String settingsLabel() {
    return "ports set";
  }

  @Override
  public boolean readsBridgeError() {
    return true;
  }

  /** A report can arrive before the switch is programmed, and is then left unanswered. */
  private void packetOut(byte[] packet) {
    if (programmed) {
      connection.packetOut(packet);
    }
  }

  @Override
  public void close() {
    connection.close();
  }

  /** Throws unless a full frame that is sent round the loop comes back. */
  private void checkLoop(Switch.Scheduling.Htb htb, Mtu mtu) throws SwitchException {
    if (ask(Message.Kind.ECHO, 0, 0, TRIES).isEmpty()) {
      reading(0);
      throw new SwitchException(
          "nothing comes back from the HTB loop; both ends of its veth pair must be up, and the switch started with -i "
              + Program.LOOP_PORT
              + "@ITS_END. BMv2 also stalls while any of its interfaces is down");
    }
    if (ask(Message.Kind.ECHO, 0, mtu.frameBytes(), TRIES).isEmpty()) {
      throw new SwitchException(
          "the HTB loop loses full frames at an MTU of "
              + mtu
              + "; run `ip link set dev "
              + htb.device()
              + " mtu "
              + Program.loopMtu(mtu)
              + "`, and the same for its other end, and start the switch again");
    }
  }

  /** Any answer of the kind will do, since a switch behind a slow link gives each one late. */
  private boolean isAnswering(Message.Kind kind, int tries) throws SwitchException {
    long before = answers.get(kind);
    for (int tried = 0; tried < tries && answers.get(kind) == before; tried++) {
      // No profile governs the CPU port, so a message about it changes no register.
      ask(kind, Program.CPU_PORT, 0, 1);
    }
    return answers.get(kind) != before;
  }

  /** The question is padded with zeros to {@code paddedBytes}. */
  private Optional<byte[]> ask(Message.Kind kind, int port, int paddedBytes, int tries)
      throws SwitchException {
    for (int tried = 0; tried < tries; tried++) {
      requirePrimary();
      long id = sequence.incrementAndGet();
      CompletableFuture<byte[]> answer = new CompletableFuture<>();
      pending.put(id, answer);
      try {
        byte[] question = new Message(kind, port, id).toPacket();
        connection.packetOut(Arrays.copyOf(question, Math.max(question.length, paddedBytes)));
        return Optional.ofNullable(Uninterruptibles.getUninterruptibly(answer, ANSWER_TIME));
      } catch (TimeoutException | ExecutionException e) {
        answer.cancel(false);
      } finally {
        pending.remove(id);
      }
    }
    return Optional.empty();
  }

  private void takeAnswer(byte[] packet) {
    Message.parse(packet)
        .filter(message -> message.kind().isAnswer())
        .ifPresent(
            message -> {
              answers.incrementAndGet(message.kind());
              Optional.ofNullable(pending.get(message.sequence()))
                  .ifPresent(answer -> answer.complete(packet));
            });
  }
}
