package dev.weir.southbound;

import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import java.util.Optional;

/**
 * The terms on which a controller connects to a switch.
 *
 * @param tenure present for a member of a cluster, which has been given the switch
 */
public record Access(ChannelCredentials credentials, Optional<Tenure> tenure) {
  /** A lone controller, without TLS. */
  public static final Access PLAIN =
      new Access(InsecureChannelCredentials.create(), Optional.empty());

  /** One member's time in charge of a switch. Each later one has a higher election id. */
  public interface Tenure {
    long electionIdHigh();

    long electionIdLow();

    /** Whether it is certain that no other member has been given the switch. It must not block. */
    boolean holds();
  }

  /** For a controller that is in no cluster. */
  public static Access lone(Optional<Tls> tls) {
    return tls.map(files -> new Access(files.credentials(), Optional.empty())).orElse(PLAIN);
  }

  /** To be called before each write that no election id fences. */
  void requireTenure() throws SwitchException {
    if (tenure.isPresent() && !tenure.get().holds()) {
      throw new SwitchException(
          "this member cannot confirm its lease with etcd, so it makes no write that the switch cannot fence");
    }
  }
}
