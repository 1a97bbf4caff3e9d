package dev.weir.simulator.internal.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableList;
import com.google.common.hash.Hashing;
import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * Tells this build of the simulator from any other, by the name and the CRC of each class and
 * resource that a run depends on. A jar lists those already, and a folder of the same classes gives
 * the same id. Timestamps and locations do not count.
 */
final class BuildId {
  static final int DIGITS = 16;

  private static final ImmutableList<String> MODULES =
      ImmutableList.of("policy", "pipeline", "southbound", "server", "softswitch", "simulator");

  private static final Supplier<String> OWN =
      Suppliers.memoize(() -> of(BuildId.class.getClassLoader()));

  private BuildId() {}

  static String own() {
    return OWN.get();
  }

  /** Code that cannot be listed gets an id that nothing else has, so that no run is reused. */
  static String of(ClassLoader loader) {
    String listing;
    try {
      listing = checksums(loader).toString();
    } catch (IOException | URISyntaxException e) {
      listing = UUID.randomUUID().toString();
    }
    return Hashing.sha256().hashString(listing, UTF_8).toString().substring(0, DIGITS);
  }

  /** Of two files with one name, the first on the class path is the one that runs. */
  private static SortedMap<String, Long> checksums(ClassLoader loader)
      throws IOException, URISyntaxException {
    SortedMap<String, Long> found = new TreeMap<>();
    for (String module : MODULES) {
      String prefix = "dev/weir/" + module + "/";
      List<URL> roots = Collections.list(loader.getResources(prefix));
      if (roots.isEmpty()) {
        throw new IOException("cannot find " + prefix);
      }
      for (URL root : roots) {
        if (root.getProtocol().equals("file")) {
          addFolder(Path.of(root.toURI()), prefix, found);
        } else if (root.openConnection() instanceof JarURLConnection jar) {
          addJar(jar, prefix, found);
        } else {
          throw new IOException("cannot list " + root);
        }
      }
    }
    return found;
  }

  private static void addFolder(Path folder, String prefix, Map<String, Long> found)
      throws IOException {
    try (Stream<Path> walk = Files.walk(folder)) {
      for (Path file : walk.filter(Files::isRegularFile).toList()) {
        found.putIfAbsent(
            prefix + folder.relativize(file).toString().replace(File.separatorChar, '/'),
            Hashing.crc32().hashBytes(Files.readAllBytes(file)).padToLong());
      }
    }
  }

  private static void addJar(JarURLConnection connection, String prefix, Map<String, Long> found)
      throws IOException {
    // A jar from the cache is shared, and must not be closed.
    connection.setUseCaches(false);
    try (JarFile jar = connection.getJarFile()) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (!entry.isDirectory() && entry.getName().startsWith(prefix)) {
          found.putIfAbsent(entry.getName(), entry.getCrc());
        }
      }
    }
  }
}
