package dev.weir.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import dev.weir.cli.internal.client.ApiException;
import dev.weir.cli.internal.client.ApplyCommand;
import dev.weir.cli.internal.client.GetCommand;
import dev.weir.cli.internal.client.HistoryCommand;
import dev.weir.cli.internal.client.PruneCommand;
import dev.weir.cli.internal.client.RollbackCommand;
import dev.weir.cli.internal.client.StatusCommand;
import dev.weir.cli.internal.client.TopCommand;
import dev.weir.cli.internal.files.AdviseCommand;
import dev.weir.cli.internal.files.CheckCommand;
import dev.weir.cli.internal.files.CompletionCommand;
import dev.weir.cli.internal.files.ExportCommand;
import dev.weir.cli.internal.files.ImportCommand;
import dev.weir.cli.internal.files.InitCommand;
import dev.weir.cli.internal.lab.ReproduceCommand;
import dev.weir.cli.internal.lab.RunCommand;
import dev.weir.cli.internal.lab.SimCommand;
import dev.weir.cli.internal.process.Logging;
import dev.weir.cli.internal.process.NonBlockingLog;
import dev.weir.cli.internal.process.Shutdown;
import dev.weir.cli.internal.serve.RecoverCommand;
import dev.weir.cli.internal.serve.SelfTestCommand;
import dev.weir.cli.internal.serve.ServeCommand;
import dev.weir.cli.internal.serve.SwitchCommand;
import dev.weir.policy.Advice;
import dev.weir.policy.BitRate;
import dev.weir.policy.Bytes;
import dev.weir.policy.Durations;
import dev.weir.policy.Failures;
import dev.weir.policy.Heap;
import dev.weir.policy.Internal;
import dev.weir.policy.InvalidInputException;
import dev.weir.policy.Mtu;
import dev.weir.policy.Words;
import dev.weir.server.StoreException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code weir} command. */
@Command(
    name = "weir",
    description = "Keeps the services that share a switch port from hurting each other.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Weir.Version.class,
    footer = "%nExit codes: 0 done, 1 failed while running, 2 bad input or usage.")
public final class Weir {
  @Internal public static final int FAILED = 1;
  static final int BAD_INPUT = 2;

  /** The commands that must go on when nobody reads their log. */
  private static final ImmutableSet<String> SERVICES = ImmutableSet.of("serve", "switch");

  private static final Duration LOG_DRAIN_TIME = Duration.ofSeconds(2);

  private static final ImmutableList<Class<?>> COMMANDS =
      ImmutableList.of(
          InitCommand.class,
          RunCommand.class,
          SimCommand.class,
          ReproduceCommand.class,
          ServeCommand.class,
          ApplyCommand.class,
          GetCommand.class,
          StatusCommand.class,
          TopCommand.class,
          HistoryCommand.class,
          RollbackCommand.class,
          PruneCommand.class,
          RecoverCommand.class,
          CheckCommand.class,
          AdviseCommand.class,
          SwitchCommand.class,
          ImportCommand.class,
          ExportCommand.class,
          SelfTestCommand.class,
          CompletionCommand.class);

  @Option(
      names = {"-v", "--verbose"},
      scope = CommandLine.ScopeType.INHERIT,
      description = "Log more, and show stack traces.")
  private boolean verbose;

  private final Map<String, String> environment;

  private Weir(Map<String, String> environment) {
    this.environment = environment;
  }

  /** Runs the command and exits. */
  public static void main(String[] args) {
    Shutdown shutdown = new Shutdown();
    Optional<NonBlockingLog> log =
        Stream.of(args)
            .filter(arg -> !arg.startsWith("-"))
            .findFirst()
            .filter(SERVICES::contains)
            .map(any -> new NonBlockingLog(new FileOutputStream(FileDescriptor.err)));
    log.ifPresent(stream -> System.setErr(new PrintStream(stream, true, UTF_8)));
    int code = FAILED;
    try {
      code =
          execute(
              System.getenv(),
              new PrintWriter(System.out, true, UTF_8),
              new PrintWriter(System.err, true, UTF_8),
              args);
    } catch (OutOfMemoryError e) {
      System.err.println("weir: " + Heap.tooSmallFor("this"));
    } catch (Error e) {
      // If the error ended only this thread, a service's other threads would keep running.
      System.err.print(Throwables.getStackTraceAsString(e));
    }
    if (System.out.checkError() && outputIsFile()) {
      System.err.println("weir: the output could not all be written; is the disk full?");
      code = Math.max(code, FAILED);
    }
    log.ifPresent(stream -> stream.drain(LOG_DRAIN_TIME));
    shutdown.exit(code);
  }

  /** Only a file can seek. A pipe whose reader leaves early, as head does, is not a failure. */
  private static boolean outputIsFile() {
    try {
      return new FileOutputStream(FileDescriptor.out).getChannel().position() >= 0;
    } catch (IOException e) {
      return false;
    }
  }

  static int execute(
      Map<String, String> environment, PrintWriter out, PrintWriter err, String... args) {
    Weir weir = new Weir(environment);
    String first = args.length > 0 ? args[0] : "";
    CommandLine line = new CommandLine(weir);
    commandsFor(first).forEach(line::addSubcommand);
    line.setOut(out).setErr(err).setExpandAtFiles(false);
    line.setCaseInsensitiveEnumValuesAllowed(true);
    line.registerConverter(BitRate.class, converter(BitRate::parse));
    line.registerConverter(Bytes.class, converter(Bytes::parse));
    line.registerConverter(Mtu.class, converter(Mtu::parse));
    line.registerConverter(Duration.class, converter(Durations::parse));
    line.registerConverter(
        Advice.Transport.class, converter(text -> Words.parse(Advice.Transport.class, text)));
    line.setExecutionStrategy(
        parsed -> {
          Logging.configure(
              weir.verbose,
              parsed.hasSubcommand() && parsed.subcommand().commandSpec().name().equals("serve"));
          return new CommandLine.RunLast().execute(parsed);
        });
    line.setExecutionExceptionHandler((error, command, parsed) -> weir.report(error, err));
    // simple_switch_grpc has a -- between its two groups of flags. Here they are one group, so it
    // is dropped.
    boolean isSwitch = first.equals("switch");
    int code =
        line.execute(
            Stream.of(args).filter(arg -> !isSwitch || !arg.equals("--")).toArray(String[]::new));
    out.flush();
    err.flush();
    return code;
  }

  /** Reading every command's options is slow, and only help and completion need them all. */
  private static ImmutableList<Class<?>> commandsFor(String firstArgument) {
    return COMMANDS.stream()
        .filter(command -> command.getAnnotation(Command.class).name().equals(firstArgument))
        .filter(command -> command != CompletionCommand.class)
        .findFirst()
        .map(ImmutableList::<Class<?>>of)
        .orElse(COMMANDS);
  }

  /** An environment variable, unless it is blank. */
  @Internal
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name))
        .map(String::strip)
        .filter(value -> !value.isEmpty());
  }

  /** Lets picocli show a parser's own message. */
  static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new CommandLine.TypeConversionException(e.getMessage());
      }
    };
  }

  private int report(Exception error, PrintWriter err) {
    if (verbose) {
      error.printStackTrace(err);
    }
    if (error instanceof InvalidInputException) {
      err.println(error.getMessage());
      return BAD_INPUT;
    } else if (Throwables.getRootCause(error) instanceof OutOfMemoryError) {
      err.println("weir: " + Heap.tooSmallFor("this"));
    } else if (error instanceof InterruptedException) {
      err.println("weir: interrupted");
    } else if (error instanceof RuntimeException && !(error instanceof StoreException)) {
      err.println("weir: " + error + (verbose ? "" : " (--verbose shows where)"));
    } else {
      err.println("weir: " + Failures.message(error));
    }
    return error instanceof ApiException refusal && refusal.isBadInput() ? BAD_INPUT : FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"weir " + Weir.class.getPackage().getImplementationVersion()};
    }
  }
}
