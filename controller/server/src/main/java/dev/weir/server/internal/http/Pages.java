package dev.weir.server.internal.http;

import com.google.common.collect.ImmutableMap;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import java.util.regex.Pattern;

/** Serves the dashboard and the API's page, from the jar. */
public final class Pages {
  private static final String OWN = "/dev/weir/server/web/";
  private static final Pattern ASSET = Pattern.compile("[a-z0-9-]+\\.(js|css|svg)");
  private static final ImmutableMap<String, String> TYPES =
      ImmutableMap.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  /** A file of a WebJar, whose folder has its version. */
  private record Borrowed(String group, String artifact, String file) {
    String resource() throws IOException {
      Properties pom = new Properties();
      try (InputStream in =
          Pages.class.getResourceAsStream(
              "/META-INF/maven/" + group + "/" + artifact + "/pom.properties")) {
        pom.load(in);
      }
      return "/META-INF/resources/webjars/"
          + artifact
          + "/"
          + pom.getProperty("version")
          + "/"
          + file;
    }
  }

  private static final ImmutableMap<String, Borrowed> BORROWED =
      ImmutableMap.of(
          "uplot.js", new Borrowed("org.webjars.npm", "uplot", "dist/uPlot.iife.min.js"),
          "uplot.css", new Borrowed("org.webjars.npm", "uplot", "dist/uPlot.min.css"),
          "swagger-ui.js", new Borrowed("org.webjars", "swagger-ui", "swagger-ui-bundle.js"),
          "swagger-ui.css", new Borrowed("org.webjars", "swagger-ui", "swagger-ui.css"));

  private Pages() {}

  public static Handler page(String name) {
    return context -> send(context, OWN + name);
  }

  public static void asset(Context context) throws IOException {
    String name = context.pathParam("name");
    Borrowed borrowed = BORROWED.get(name);
    if (!ASSET.matcher(name).matches()) {
      throw new NotFoundResponse("there is no such file");
    }
    send(context, borrowed == null ? OWN + name : borrowed.resource());
  }

  private static void send(Context context, String resource) throws IOException {
    try (InputStream in = Pages.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw new NotFoundResponse("there is no such file");
      }
      context
          .contentType(
              TYPES.get(com.google.common.io.Files.getFileExtension(resource)) + "; charset=utf-8")
          .result(in.readAllBytes());
    }
  }
}
