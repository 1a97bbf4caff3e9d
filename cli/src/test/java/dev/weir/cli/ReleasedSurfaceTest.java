package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import com.google.common.collect.Streams;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.RestServer;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.ClassFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Every release's public Java types, flags and routes are still there. Each folder of {@code
 * released} was recorded by running this test at that commit, with {@code -Dweir.record=COMMIT}.
 */
class ReleasedSurfaceTest {
  static final Path RELEASED = Invocation.ROOT.resolve("cli/src/test/resources/released");

  /** Generated classes, and those under {@code internal}, are not supported. */
  private static final Pattern SUPPORTED =
      Pattern.compile(
          "dev/weir/(policy|pipeline|southbound|server|softswitch|simulator|testbed|cli)/[^/]+\\.class");

  @TempDir Path folder;

  @BeforeAll
  static void recordIfAsked() throws Exception {
    String commit = System.getProperty("weir.record");
    if (commit != null) {
      Path release = Files.createDirectories(RELEASED.resolve(commit));
      writeSignatures(release.resolve("signatures.jar"));
      Files.write(release.resolve("flags.txt"), flags());
      Files.write(release.resolve("routes.txt"), routes());
    }
  }

  static List<Path> releases() throws IOException {
    try (Stream<Path> folders = Files.list(RELEASED)) {
      return folders.toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void javaThatWasWrittenForAReleaseStillLinksAndCompiles(Path release) throws IOException {
    Path present = folder.resolve("signatures.jar");
    writeSignatures(present);
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options
        .getClassPathEntries()
        .addAll(
            Splitter.on(java.io.File.pathSeparator)
                .splitToList(System.getProperty("java.class.path")));
    options.getIgnoreMissingClasses().setIgnoreAllMissingClasses(true);
    options.setNoAnnotations(true);

    List<JApiClass> types =
        new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(release.resolve("signatures.jar").toFile(), "released"),
                new JApiCmpArchive(present.toFile(), "present"));

    assertThat(types)
        .anyMatch(type -> type.getFullyQualifiedName().equals("dev.weir.server.Controller"));
    assertThat(
            types.stream()
                .flatMap(
                    type ->
                        Streams.<JApiCompatibility>concat(
                                Stream.of(type),
                                type.getConstructors().stream(),
                                type.getMethods().stream(),
                                type.getFields().stream())
                            .filter(
                                part -> !part.isBinaryCompatible() || !part.isSourceCompatible())
                            .map(part -> type.getFullyQualifiedName() + ": " + part)))
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource("releases")
  void everyFlagIsStillTaken(Path release) throws IOException {
    List<String> released = Files.readAllLines(release.resolve("flags.txt"));
    assertThat(flags()).containsAll(released);
    assertThat(flags().stream().filter(flag -> flag.endsWith(" required")))
        .filteredOn(flag -> released.contains(flag.substring(0, flag.indexOf(':'))))
        .as("a released command may require nothing new")
        .isSubsetOf(released);
  }

  @ParameterizedTest
  @MethodSource("releases")
  void everyRouteIsStillServed(Path release) throws Exception {
    assertThat(routes()).containsAll(Files.readAllLines(release.resolve("routes.txt")));
  }

  /** The supported classes, without their code or their private parts. */
  private static void writeSignatures(Path jar) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
      for (var resource :
          com.google.common.reflect.ClassPath.from(Weir.class.getClassLoader())
              .getResources()
              .stream()
              .filter(found -> SUPPORTED.matcher(found.getResourceName()).matches())
              .filter(found -> !found.url().toString().contains("/test-classes/"))
              .sorted(Comparator.comparing(found -> found.getResourceName()))
              .toList()) {
        ClassFile type =
            new ClassFile(
                new DataInputStream(new ByteArrayInputStream(resource.asByteSource().read())));
        if (isVisible(type.getName())) {
          type.getFields().removeIf(field -> !isVisible(field.getAccessFlags()));
          type.getMethods()
              .removeIf(method -> !isVisible(method.getAccessFlags()) || isInternal(method));
          type.getMethods().forEach(javassist.bytecode.MethodInfo::removeCodeAttribute);
          type.removeAttribute("BootstrapMethods");
          type.compact();
          ZipEntry entry = new ZipEntry(resource.getResourceName());
          entry.setTime(0);
          zip.putNextEntry(entry);
          type.write(new DataOutputStream(zip));
        }
      }
    }
  }

  private static boolean isInternal(javassist.bytecode.MethodInfo method) {
    return method.getAttribute(javassist.bytecode.AnnotationsAttribute.invisibleTag)
            instanceof javassist.bytecode.AnnotationsAttribute annotations
        && Stream.of(annotations.getAnnotations())
            .anyMatch(one -> one.getTypeName().endsWith(".Internal"));
  }

  private static boolean isVisible(int modifiers) {
    return (modifiers & (AccessFlag.PUBLIC | AccessFlag.PROTECTED)) != 0;
  }

  private static boolean isVisible(String name) {
    try {
      return Stream.<Class<?>>iterate(
              Class.forName(name, false, Weir.class.getClassLoader()),
              Objects::nonNull,
              Class::getEnclosingClass)
          .allMatch(type -> isVisible(type.getModifiers()));
    } catch (ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }

  private static SortedSet<String> flags() throws IOException {
    SortedSet<String> found = new TreeSet<>();
    for (var type :
        com.google.common.reflect.ClassPath.from(Weir.class.getClassLoader())
            .getTopLevelClassesRecursive("dev.weir.cli")) {
      if (type.getSimpleName().endsWith("Command")
          && type.load().isAnnotationPresent(Command.class)) {
        addFlags("weir", new CommandLine(type.load()).getCommandSpec(), found);
      }
    }
    return found;
  }

  private static void addFlags(String parent, CommandSpec command, Set<String> found) {
    String name = parent + " " + command.name();
    found.add(name);
    for (var argument : command.args()) {
      List<String> spellings =
          argument instanceof CommandLine.Model.OptionSpec option
              ? List.of(option.names())
              : List.of(
                  "argument " + ((CommandLine.Model.PositionalParamSpec) argument).index().min());
      for (String spelling : spellings) {
        String flag = name + ": " + spelling + (argument.arity().max() > 0 ? " VALUE" : "");
        found.add(flag);
        Optional.ofNullable(argument.type().getEnumConstants())
            .ifPresent(
                choices -> Stream.of(choices).forEach(choice -> found.add(flag + "=" + choice)));
        if (argument.required() && argument.group() == null) {
          found.add(flag + " required");
        }
      }
    }
    command.subcommands().values().forEach(sub -> addFlags(name, sub.getCommandSpec(), found));
  }

  /** As a running server has them, with their parameters and the keys of their bodies. */
  private static SortedSet<String> routes() throws Exception {
    SortedSet<String> found = new TreeSet<>();
    HttpClient http = HttpClient.newHttpClient();
    try (Controller controller =
            new Controller(Policy.EMPTY, Node.parse("t", "version: 1").decode(Topology::read));
        RestServer rest = new RestServer(controller, HostAndPort.fromParts("127.0.0.1", 0))) {
      for (String page :
          List.of("/", "/docs", "/healthz", "/readyz", "/metrics", "/sign-in", "/openapi.json")) {
        HttpResponse<String> answer =
            http.send(
                HttpRequest.newBuilder(rest.uri().resolve(page)).build(),
                HttpResponse.BodyHandlers.ofString());
        found.add("GET " + page + " " + answer.statusCode());
        if (page.endsWith(".json")) {
          addOperations(new ObjectMapper().readTree(answer.body()), found);
        }
      }
    }
    return found;
  }

  private static void addOperations(JsonNode document, Set<String> found) {
    for (var path : document.get("paths").properties()) {
      for (var method : path.getValue().properties()) {
        if (method.getValue().has("operationId")) {
          String route = method.getKey().toUpperCase(Locale.ROOT) + " /api/v1" + path.getKey();
          found.add(route);
          for (JsonNode given : method.getValue().path("parameters")) {
            JsonNode parameter =
                given.has("$ref") ? document.at(given.get("$ref").asText().substring(1)) : given;
            found.add(
                route + " " + parameter.get("in").asText() + " " + parameter.get("name").asText());
          }
        }
      }
    }
    for (var schema : document.at("/components/schemas").properties()) {
      for (JsonNode holder : schema.getValue().findParents("properties")) {
        addKeys(schema.getKey(), holder, found);
      }
    }
  }

  private static void addKeys(String name, JsonNode schema, Set<String> found) {
    for (var key : schema.get("properties").properties()) {
      found.add("key " + name + "." + key.getKey());
      key.getValue()
          .findParents("properties")
          .forEach(inner -> addKeys(name + "." + key.getKey(), inner, found));
    }
  }
}
