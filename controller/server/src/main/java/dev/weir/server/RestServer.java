package dev.weir.server;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableMap;
import com.google.common.net.HostAndPort;
import dev.weir.policy.Failures;
import dev.weir.server.internal.auth.AuthFilter;
import dev.weir.server.internal.control.ControlPlane;
import dev.weir.server.internal.control.SwitchPoller;
import dev.weir.server.internal.http.Answers;
import dev.weir.server.internal.http.ApiDocument;
import dev.weir.server.internal.http.Pages;
import dev.weir.server.internal.http.ProblemDocuments;
import dev.weir.server.internal.http.RequestLimit;
import dev.weir.server.internal.http.Requests;
import dev.weir.server.internal.http.Uploads;
import dev.weir.server.internal.rest.Changes;
import dev.weir.server.internal.rest.EventRoutes;
import dev.weir.server.internal.rest.Metrics;
import dev.weir.server.internal.rest.Peers;
import dev.weir.server.internal.rest.PolicyRoutes;
import dev.weir.server.internal.rest.RevisionRoutes;
import dev.weir.server.internal.rest.SwitchRoutes;
import dev.weir.server.internal.rest.TrafficRoutes;
import dev.weir.southbound.Tls;
import io.javalin.Javalin;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpStatus;
import io.javalin.util.JavalinException;
import jakarta.servlet.DispatcherType;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.servlet.FilterHolder;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** The REST API, the dashboard and the metrics of a controller. */
public final class RestServer implements AutoCloseable {
  private static final ImmutableMap<String, String> HEADERS =
      ImmutableMap.of(
          "X-Content-Type-Options", "nosniff",
          "Cache-Control", "no-store",
          "Content-Security-Policy",
              "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'");

  /**
   * How the API is guarded and reached.
   *
   * @param tokens empty to let everyone who reaches the address do everything
   * @param tls with a certificate; its authorities are those of the other members' certificates
   * @param advertised where browsers and other members reach it, if not at its own address
   */
  public record Options(Optional<Tokens> tokens, Optional<Tls> tls, Optional<URI> advertised) {
    public static final Options OPEN =
        new Options(Optional.empty(), Optional.empty(), Optional.empty());
  }

  private final Javalin app;
  private final SwitchPoller poller;
  private final EventRoutes events;
  private final URI root;

  /** Listens on the address, without tokens or TLS; port 0 takes any free one. */
  public RestServer(Controller controller, HostAndPort listen) throws IOException {
    this(controller, listen, Options.OPEN);
  }

  /** Likewise, with options. In a cluster, make this before the controller is started. */
  public RestServer(Controller served, HostAndPort listen, Options options) throws IOException {
    ControlPlane controller = served.plane;
    poller = new SwitchPoller(controller);
    events = new EventRoutes(controller);
    Metrics metrics = new Metrics(controller, poller);
    Optional<SSLContext> tls = options.tls().map(Tls::context);
    app =
        Javalin.create(
            config -> {
              config.showJavalinBanner = false;
              config.startupWatcherEnabled = false;
              config.http.prefer405over404 = true;
              config.requestLogger.http(metrics::observe);
              config.jetty.threadPool = new QueuedThreadPool(RequestLimit.THREADS);
              config.jetty.modifyServletContextHandler(
                  handler ->
                      handler.addFilter(
                          new FilterHolder(new RequestLimit()),
                          "/*",
                          EnumSet.of(DispatcherType.REQUEST)));
              config.jetty.modifyServer(
                  server -> server.setErrorHandler(ProblemDocuments.forJetty()));
              config.jetty.addConnector((server, http) -> connector(server, http, listen, tls));
            });
    AuthFilter auth =
        new AuthFilter(options, InetAddress.getByName(listen.getHost()).isLoopbackAddress());
    ApiDocument document = new ApiDocument();
    app.before(context -> HEADERS.forEach(context::header));
    app.before(new Uploads()::attach);
    app.before(auth::admit);
    app.after(Requests::finish);
    document.install(app, operations(controller, new Peers(options.tls())));
    app.get("/openapi.json", context -> Answers.json(context, document.json));
    app.get("/healthz", context -> health(controller, context));
    app.get("/readyz", context -> ready(controller, context));
    app.get("/metrics", metrics::serve);
    app.get("/", Pages.page("index.html"));
    app.get("/docs", Pages.page("api.html"));
    app.get("/assets/{name}", Pages::asset);
    app.get(AuthFilter.SIGN_IN, Pages.page("sign-in.html"));
    app.post(AuthFilter.SIGN_IN, auth::signIn);
    app.post(AuthFilter.SIGN_OUT, auth::signOut);
    ProblemDocuments.install(app);
    try {
      app.start();
    } catch (JavalinException e) {
      if (Throwables.getRootCause(e) instanceof InterruptedException) {
        throw new java.io.InterruptedIOException("interrupted");
      }
      throw new IOException(
          "cannot listen on "
              + listen
              + ": "
              + Failures.reason(e)
              + "; choose another address with --listen",
          e);
    }
    root =
        URI.create(
            (tls.isPresent() ? "https://" : "http://")
                + HostAndPort.fromParts(listen.getHost(), app.port()));
    controller.cluster.ifPresent(cluster -> cluster.advertise(options.advertised().orElse(root)));
  }

  /** The root of the API. */
  public URI uri() {
    return root.resolve(ApiDocument.ROOT);
  }

  @Override
  public void close() {
    events.close();
    app.stop();
    poller.close();
  }

  private Map<String, Handler> operations(ControlPlane controller, Peers peers) {
    Changes changes = new Changes(controller);
    PolicyRoutes policy = new PolicyRoutes(controller, changes);
    RevisionRoutes revisions = new RevisionRoutes(controller, changes);
    SwitchRoutes switches = new SwitchRoutes(controller, changes);
    TrafficRoutes traffic = new TrafficRoutes(controller, poller, peers);
    return ImmutableMap.<String, Handler>builder()
        .put("getPolicy", policy::get)
        .put("putPolicy", policy::put)
        .put("patchQueue", policy::patchQueue)
        .put("listTenants", policy::tenants)
        .put("putTenant", policy::putTenant)
        .put("patchTenant", policy::patchTenant)
        .put("deleteTenant", policy::deleteTenant)
        .put("listRevisions", revisions::list)
        .put("pruneRevisions", revisions::prune)
        .put("getRevision", revisions::one)
        .put("restoreRevision", revisions::restore)
        .put("getTopology", switches::topology)
        .put("putTopology", switches::putTopology)
        .put("listSwitches", switches::list)
        .put("getSwitch", switches::one)
        .put("putSwitch", switches::put)
        .put("deleteSwitch", switches::delete)
        .put("getStatus", switches::status)
        .put("getQueues", traffic::queues)
        .put("getLaneQueues", traffic::queues)
        .put("listPorts", traffic::ports)
        .put("streamEvents", events::stream)
        .buildOrThrow();
  }

  private static ServerConnector connector(
      org.eclipse.jetty.server.Server server,
      HttpConfiguration http,
      HostAndPort listen,
      Optional<SSLContext> tls) {
    // A cache that ignores letter case would take one token for another.
    http.setHeaderCacheCaseSensitive(true);
    ServerConnector connector;
    if (tls.isPresent()) {
      SslContextFactory.Server factory = new SslContextFactory.Server();
      factory.setSslContext(tls.get());
      http.addCustomizer(new org.eclipse.jetty.server.SecureRequestCustomizer(false));
      connector = new ServerConnector(server, factory, new HttpConnectionFactory(http));
    } else {
      connector = new ServerConnector(server, new HttpConnectionFactory(http));
    }
    connector.setHost(listen.getHost());
    connector.setPort(listen.getPort());
    return connector;
  }

  private static void health(ControlPlane controller, Context context) {
    boolean stuck = controller.log.stall().isPresent();
    context
        .status(stuck ? HttpStatus.SERVICE_UNAVAILABLE : HttpStatus.OK)
        .result(stuck ? "a change is stuck\n" : "ok\n");
  }

  private static void ready(ControlPlane controller, Context context) {
    long revision = controller.intent().revision();
    boolean ready =
        controller.switches().stream().allMatch(status -> status.appliedRevision() >= revision);
    context
        .status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
        .result(ready ? "ok\n" : "a switch is behind\n");
  }
}
