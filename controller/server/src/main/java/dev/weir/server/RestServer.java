package dev.weir.server;

import com.google.common.base.Strings;
import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import io.javalin.Javalin;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HttpStatus;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;

/** The REST API of a controller. It has no authentication, so keep it on loopback. */
public final class RestServer implements AutoCloseable {
  private static final String API = "/api/v1";

  private final Javalin app;
  private final HostAndPort address;

  /** Listens on the address; port 0 takes any free one. */
  public RestServer(Controller controller, HostAndPort listen) throws IOException {
    PolicyRoutes policy = new PolicyRoutes(controller);
    SwitchRoutes switches = new SwitchRoutes(controller);
    app =
        Javalin.create(
            config -> {
              config.showJavalinBanner = false;
              config.startupWatcherEnabled = false;
              config.http.prefer405over404 = true;
            });
    boolean loopback = InetAddress.getByName(listen.getHost()).isLoopbackAddress();
    app.before(context -> refuseOtherSites(context, loopback));
    app.get(API + "/policy", policy::get);
    app.put(API + "/policy", policy::put);
    app.patch(API + "/profiles/{profile}/queues/{queue}", policy::patch);
    app.get(API + "/tenants", policy::tenants);
    app.put(API + "/tenants/{name}", policy::putTenant);
    app.patch(API + "/tenants/{name}", policy::patchTenant);
    app.delete(API + "/tenants/{name}", policy::deleteTenant);
    app.get(API + "/switches", switches::list);
    app.get(API + "/switches/{id}", switches::one);
    app.get(API + "/switches/{id}/ports/{port}/queues", switches::queues);
    app.get(API + "/switches/{id}/ports/{port}/{lane}/queues", switches::queues);
    app.get("/healthz", context -> context.result("ok\n"));
    app.get("/readyz", context -> ready(controller, context));
    ProblemDocuments.install(app);
    try {
      app.start(listen.getHost(), listen.getPort());
    } catch (JavalinException e) {
      throw new IOException(
          "cannot listen on "
              + listen
              + ": "
              + Throwables.getRootCause(e).getMessage()
              + "; choose another address with --listen",
          e);
    }
    address = HostAndPort.fromParts(listen.getHost(), app.port());
  }

  /** The root of the API. */
  public URI uri() {
    return URI.create("http://" + address + API);
  }

  @Override
  public void close() {
    app.stop();
  }

  private static void ready(Controller controller, Context context) {
    long revision = controller.intent().revision();
    boolean ready =
        controller.switches().stream().allMatch(status -> status.appliedRevision() >= revision);
    context
        .status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
        .result(ready ? "ok\n" : "a switch is behind\n");
  }

  /**
   * A page in the operator's browser can reach loopback: directly, or by rebinding its own name.
   */
  private static void refuseOtherSites(Context context, boolean loopback) {
    String host = Strings.nullToEmpty(context.host());
    String origin = context.header("Origin");
    if (loopback && !host.matches("(?i)(localhost|127(\\.\\d+){3}|\\[::1])(:\\d+)?")) {
      throw new ForbiddenResponse("this controller answers to a loopback address only");
    } else if (origin != null && !origin.equalsIgnoreCase("http://" + host)) {
      throw new ForbiddenResponse("requests from another site's page are refused");
    }
  }
}
