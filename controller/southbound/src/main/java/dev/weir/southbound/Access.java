package dev.weir.southbound;

import dev.weir.policy.Internal;
import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The terms on which a controller connects to a switch.
 *
 * @param tenure present for a member of a cluster, which has been given the switch
 * @param mark the low bits of a lone controller's election ids. Connections with the same mark
 *     count as one controller's, and the later deposes the earlier.
 */
public record Access(ChannelCredentials credentials, Optional<Tenure> tenure, int mark) {
  /** With a new mark. */
  public Access(ChannelCredentials credentials, Optional<Tenure> tenure) {
    this(credentials, tenure, ThreadLocalRandom.current().nextInt());
  }

  /** One member's time in charge of a switch. Each later one has a higher election id. */
  public interface Tenure {
    /** When the cluster began, in seconds. */
    long epoch();

    /** etcd's revision at which the member took the switch. */
    long revision();

    /** Whether it is certain that no other member has been given the switch. It must not block. */
    boolean holds();

    /**
     * Called when the switch has no primary, yet has seen an election id higher than this tenure's.
     * {@code epoch} is from that id. It must not block.
     */
    default void outranked(long epoch) {}
  }

  /** For a controller that is in no cluster. */
  public static Access lone(Optional<Tls> tls) {
    return new Access(
        tls.map(Tls::credentials).orElseGet(InsecureChannelCredentials::create), Optional.empty());
  }

  /** To be called before each write that no election id fences. */
  @Internal
  public void requireTenure() throws SwitchException {
    if (tenure.isPresent() && !tenure.get().holds()) {
      throw new SwitchException(
          "this member cannot confirm its lease with etcd, so it makes no write that the switch cannot fence");
    }
  }
}
