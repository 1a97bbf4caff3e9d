package dev.weir.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import dev.weir.protocol.scheduler.LinkState;
import dev.weir.softswitch.SwitchServer;
import java.io.File;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

class DashboardTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HostAndPort ANY_PORT = HostAndPort.fromParts("127.0.0.1", 0);
  private static final String VIEWER = "a-token-that-only-reads";
  private static final String HOSTILE = "<img src=x onerror=alert(1)>";
  private static final String SEARCH_WEIGHT = "[aria-label='Weight of search']";
  private static final String ROLL_BACK = "[aria-label='Roll back to revision 1']";

  private static ChromeDriver browser;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /**
   * Chromium logs every refused request as an error, so a test lists the statuses that it earns.
   */
  private final List<Integer> refusals = new ArrayList<>();

  @AutoClose private SwitchServer device;
  @AutoClose private Controller controller;
  @AutoClose private RestServer rest;

  @BeforeAll
  static void startBrowser() {
    // With both paths given, Selenium does not go to the network for a browser of its own.
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--window-size=1280,1400",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability(
        ChromeOptions.LOGGING_PREFS, Map.of(LogType.BROWSER, "ALL", LogType.PERFORMANCE, "ALL"));
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.quit();
    }
  }

  @BeforeEach
  void start() throws Exception {
    device = Fixtures.embedded(0);
    controller = Fixtures.controller("target: embedded", device.port());
    rest = new RestServer(controller, ANY_PORT);
    controller.awaitApplied(Fixtures.PATIENCE);
  }

  @AfterEach
  void pageStayedAtItsOriginAndLoggedNoError() throws Exception {
    browser.get("about:blank");
    List<LogEntry> console = browser.manage().logs().get(LogType.BROWSER).getAll();
    List<String> requested = new ArrayList<>();
    for (LogEntry entry : browser.manage().logs().get(LogType.PERFORMANCE)) {
      JsonNode event = JSON.readTree(entry.getMessage()).get("message");
      if (event.get("method").asText().equals("Network.requestWillBeSent")) {
        requested.add(event.at("/params/request/url").asText());
      }
    }
    assertThat(requested)
        .filteredOn(url -> !url.startsWith("data:"))
        .isNotEmpty()
        .allSatisfy(url -> assertThat(url).startsWith(page("/")));
    assertThat(console)
        .filteredOn(entry -> entry.getLevel().equals(Level.SEVERE))
        .map(LogEntry::getMessage)
        .filteredOn(line -> refusals.stream().noneMatch(code -> line.contains("status of " + code)))
        .isEmpty();
  }

  @Test
  void showsTheSwitchAndItsQueuesAndFollowsItsHealth() {
    open();
    awaitText("#verdict", "Nobody is being hurt");
    awaitText("#fabric", "s1", "h1");
    awaitText("#switches", "s1", "up to date");
    awaitText("#port-title", "s1 port 1, to h1");
    // 80 KB less 5 KB of headroom, in halves.
    awaitText("#charts", "search", "backup", "drop 37.5 KB", "mark 30 KB");
    assertThat(browser.findElements(By.cssSelector("#charts canvas"))).hasSize(2);

    find("#ports button").sendKeys(Keys.ARROW_DOWN, Keys.ENTER);
    awaitText("#port-title", "s1 port 2");

    refusals.add(503);
    device.close();
    awaitText("#switches", "✕");
    awaitText("#verdict", "cannot tell", "s1 cannot be read");
  }

  @Test
  void showsASwitchThatHasStoppedAndAPortThatIsDown() throws Exception {
    try (ReportingSwitch cabled = new ReportingSwitch(device.port())) {
      rest.close();
      controller.close();
      controller = Fixtures.controller("target: embedded", cabled.port());
      rest = new RestServer(controller, ANY_PORT);
      controller.awaitApplied(Fixtures.PATIENCE);
      open();
      awaitText("#verdict", "Nobody is being hurt");

      cabled.setState(2, LinkState.LINK_STATE_NO_CARRIER);
      awaitText("#verdict", "1 port is down", "s1 port 2 is down (veth2 has no carrier");
      awaitText("#switches", "! port 2 is down");
      awaitText("#ports", "✕ down");

      cabled.setStalled(true);
      awaitText("#verdict", "s1 is not forwarding", "stuck");
      awaitText("#switches", "✕ not forwarding");

      cabled.setStalled(false);
      cabled.setState(2, LinkState.LINK_STATE_UP);
      awaitText("#verdict", "Nobody is being hurt");
      awaitText("#switches", "✓ up to date");
      refusals.add(503);
    }
  }

  @Test
  void verdictNamesWhoIsHurtingWhom() {
    open();
    Object verdict =
        browser.executeScript(
            """
            const {showVerdict} = await import("/assets/verdict.js");
            const queues = [
              {queue: "search", share: 0.04, due: 0.5, standing: "starved"},
              {queue: "storage", share: 0.25, due: 0.25, standing: "fair"},
              {queue: "backup", share: 0.71, due: 0.25, standing: "hogging"}];
            showVerdict({ports: [{switch: "s1", port_name: "5", peer: "h5", queues}], unread: []}, 1);
            return document.getElementById("verdict").innerText;
            """);
    assertThat((String) verdict)
        .contains(
            "backup is hurting search",
            "On s1 port 5, to h5, backup is taking 71% (due 25%) and starving search (4% of 50%).");
  }

  @Test
  void queueThatIsShutOutNamesTheStrictOne() {
    open();
    Object shown =
        browser.executeScript(
            """
            const {showVerdict} = await import("/assets/verdict.js");
            const {showShares} = await import("/assets/shares.js");
            const queues = [
              {queue: "control", strict: true, share: 1, due: 1, standing: "hogging", shut_out_by: null},
              {queue: "db", share: 0, due: 0, standing: "starved", shut_out_by: "control"}];
            showVerdict({ports: [{switch: "s1", port_name: "4", peer: "h4", queues}], unread: []}, 1);
            showShares("rack", queues, false);
            return ["verdict", "queues"].map((id) => document.getElementById(id).textContent).join();
            """);
    assertThat((String) shown)
        .contains(
            "control is hurting db",
            "control is taking 100% (strict) and starving db (shut out).",
            "shut out by control");
  }

  @Test
  void weightIsPreviewedThenAppliedThenRolledBack() throws Exception {
    open();
    find(SEARCH_WEIGHT).sendKeys(Keys.chord(Keys.CONTROL, "a"), "3", Keys.ENTER);
    awaitText("#change", "search.weight: 1 -> 3", "table writes");
    assertThat(weights()).containsExactly("1", "1");
    apply("Revision 2 is on every switch");
    assertThat(weights()).containsExactly("3", "1");
    awaitText("#revisions", "Revision 2", "search.weight: 1 -> 3");
    awaitText("#editor-state", "revision 2");

    find(ROLL_BACK).click();
    awaitText("#change", "search.weight: 3 -> 1");
    apply("Revision 3 is on every switch");
    assertThat(weights()).containsExactly("1", "1");
    eventually(() -> assertThat(find(SEARCH_WEIGHT).getDomProperty("value")).isEqualTo("1"));
  }

  @Test
  void editIsRefusedIfThePolicyChangesBeforeOrAfterItsPreview() throws Exception {
    refusals.add(412);
    open();
    type(Fixtures.POLICY.replace("80KB", "90KB"));
    setBackupWeight(2);
    awaitText("#editor-state", "revision 2 has come since");
    find("#preview").click();
    awaitText("#change", "Somebody else");
    find("#close").click();

    find("#keep-draft").click();
    awaitText("#change", "80KB -> 90KB", "backup.weight: 2 -> 1");
    setBackupWeight(5);
    apply("Somebody else");
    assertThat(weights()).containsExactly("1", "5");

    awaitText("#editor-state", "revision 3 has come since");
    find("#keep-draft").click();
    awaitText("#change", "backup.weight: 5 -> 1");
    apply("Revision 4 is on every switch");
    awaitText("#port-facts", "buffer 90 KB");
    eventually(() -> assertThat(find("#editor-state").getText()).isEqualTo("revision 4"));
  }

  @Test
  void hostileNameIsRefusedAtItsLineAndStaysText() {
    refusals.add(400);
    open();
    for (String name : List.of(HOSTILE, "=1+1")) {
      type(Fixtures.POLICY.replace("search", "'" + name + "'"));
      find("#preview").click();
      awaitText("#change", "Line 5", name);
      assertThat(browser.findElements(By.cssSelector("#change img"))).isEmpty();
      assertThat(browser.findElement(By.id("apply")).isDisplayed()).isFalse();
      find("#change-body button").click();
      assertThat((String) browser.executeScript("return getSelection().toString()")).contains(name);
    }
    find("#discard").click();
    assertThat(find("#yaml").getDomProperty("value")).contains("search");
  }

  @Test
  void readOnlyTokenSignsInAndCannotEdit(@TempDir Path folder) throws Exception {
    setBackupWeight(2);
    rest.close();
    Path file =
        Files.writeString(
            folder.resolve("tokens.yaml"),
            "{version: 1, tokens: [{name: viewer, role: read-only, token: " + VIEWER + "}]}");
    rest =
        new RestServer(
            controller,
            ANY_PORT,
            new RestServer.Options(
                Optional.of(Tokens.read(file)), Optional.empty(), Optional.empty()));
    browser.get(page("/"));
    find("#token").sendKeys("wrong", Keys.ENTER);
    awaitText("#failed", "does not know that token");
    find("#token").sendKeys(VIEWER, Keys.ENTER);
    awaitText("#caller", "viewer (read-only)");
    awaitText("#editor-state", "read-only");
    assertThat(find("#yaml").getDomProperty("readOnly")).isEqualTo("true");
    assertThat(find(SEARCH_WEIGHT).isEnabled()).isFalse();
    assertThat(find(ROLL_BACK).isEnabled()).isFalse();

    refusals.add(401);
    find("#sign-out button").click();
    find("#token").sendKeys(VIEWER, Keys.ENTER);
    awaitText("#caller", "viewer");
    browser.manage().deleteAllCookies();
    eventually(() -> assertThat(browser.getCurrentUrl()).isEqualTo(page("/sign-in")));
  }

  @Test
  void apiPageTriesARequest() {
    browser.get(page("/docs"));
    find("#operations-Fabric-listSwitches .opblock-summary-control").click();
    find("button.execute").click();
    awaitText(".live-responses-table", "200", "applied_revision");
  }

  private static File onPath(String program) {
    return Splitter.on(File.pathSeparatorChar)
        .splitToStream(System.getenv().getOrDefault("PATH", ""))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseGet(() -> abort(program + " is not on PATH"));
  }

  private static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(Fixtures.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(assertion);
  }

  private static WebElement find(String selector) {
    By by = By.cssSelector(selector);
    eventually(() -> assertThat(browser.findElement(by).isDisplayed()).as(selector).isTrue());
    return browser.findElement(by);
  }

  private static void awaitText(String selector, String... parts) {
    By by = By.cssSelector(selector);
    eventually(() -> assertThat(browser.findElement(by).getText()).contains(parts));
  }

  /** Pastes, as typing a policy key by key takes seconds. */
  private static void type(String policy) {
    browser.executeScript(
        "arguments[0].select(); document.execCommand('insertText', false, arguments[1])",
        find("#yaml"),
        policy);
  }

  private static void apply(String outcome) {
    find("#apply").click();
    awaitText("#change", outcome);
    find("#close").click();
  }

  private String page(String path) {
    return rest.uri().resolve(path).toString();
  }

  private void open() {
    browser.get(page("/"));
    awaitText("#editor-state", "revision 1");
  }

  private JsonNode call(String method, String path, String body) throws Exception {
    HttpResponse<String> response =
        http.send(
            HttpRequest.newBuilder(URI.create(rest.uri() + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).isEqualTo(200);
    return JSON.readTree(response.body());
  }

  private void setBackupWeight(int weight) throws Exception {
    call("PATCH", "/profiles/tenants/queues/backup", "{\"weight\": " + weight + "}");
  }

  private List<String> weights() throws Exception {
    return call("GET", "/policy", "").findValuesAsText("weight");
  }
}
