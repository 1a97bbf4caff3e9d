package dev.weir.cli.internal.client;

import java.io.IOException;
import java.util.List;

/** The controller answered with a problem document. */
public final class ApiException extends IOException {
  private static final long serialVersionUID = 1L;

  private final int status;
  private final transient Reply problem;

  ApiException(ApiAddress address, int status, Reply problem, boolean hasToken) {
    super(explain(address, status, problem.text("detail"), hasToken));
    this.status = status;
    this.problem = problem;
  }

  /** Whether the fault is in what the user gave. */
  public boolean isBadInput() {
    return List.of(400, 404, 409, 413).contains(status);
  }

  Reply problem() {
    return problem;
  }

  private static String explain(ApiAddress address, int status, String detail, boolean hasToken) {
    return switch (status) {
      case 401 ->
          address
              + (hasToken
                  ? " does not know the token in WEIR_TOKEN"
                  : " needs a token; put it in WEIR_TOKEN");
      case 403 -> address + " does not allow this: " + detail;
      case 412 -> "nothing was changed: " + detail + " (weir history shows what came between)";
      case 429 -> address + " is crowded: " + detail;
      case 503 -> address + " cannot do this for now: " + detail;
      case 507 -> address + " has no room for the change: " + detail;
      default -> status >= 500 ? address + " failed with status " + status + ": " + detail : detail;
    };
  }
}
