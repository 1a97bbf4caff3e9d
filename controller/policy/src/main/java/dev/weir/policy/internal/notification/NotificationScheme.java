package dev.weir.policy.internal.notification;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Bytes;
import dev.weir.policy.Node;
import dev.weir.policy.Notification;
import dev.weir.policy.Words;
import dev.weir.policy.internal.scheme.Scheme;
import dev.weir.policy.internal.scheme.SchemeFamily;
import dev.weir.policy.internal.scheme.Sizes;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** How a port's congestion point divides its feedback among the sources. */
public sealed interface NotificationScheme extends Scheme {
  /** The same feedback for every source. */
  record Qcn() implements NotificationScheme {
    @Override
    public boolean isFair() {
      return false;
    }
  }

  /**
   * More feedback for a tenant that is above its fair share.
   *
   * @param active what a tenant must send in an interval to count
   */
  record AfQcn(Bytes active) implements NotificationScheme {
    private static final String ACTIVE = "active";
    private static final Bytes DEFAULT_ACTIVE = new Bytes(20_000);

    @Override
    public Map<String, Object> parameters() {
      return Map.of(ACTIVE, active);
    }

    @Override
    public boolean isFair() {
      return true;
    }
  }

  Bytes DEFAULT_EQUILIBRIUM = new Bytes(26_000);

  static NotificationScheme of(Notification notification) {
    return switch (notification.scheme()) {
      case QCN -> new Qcn();
      case AF_QCN -> new AfQcn(notification.active());
    };
  }

  static Optional<Notification> read(Node node) {
    if (SchemeFamily.isOff(node)) {
      return Optional.empty();
    }
    Optional<Notification.Scheme> name =
        new SchemeFamily<>(Notification.Scheme.class, NotificationScheme::keysOf)
            .choose(node, "equilibrium");
    Bytes equilibrium = Sizes.atLeastAFrame(node.get("equilibrium")).orElse(DEFAULT_EQUILIBRIUM);
    Bytes active = Sizes.positive(node.get(AfQcn.ACTIVE)).orElse(AfQcn.DEFAULT_ACTIVE);
    return name.map(chosen -> new Notification(chosen, equilibrium, active));
  }

  static void write(Notification notification, ObjectNode json) {
    json.put("scheme", Words.of(notification.scheme()))
        .put("equilibrium", notification.equilibrium().toString());
    of(notification).writeParameters(json);
  }

  private static Set<String> keysOf(Notification.Scheme name) {
    return of(new Notification(name, DEFAULT_EQUILIBRIUM, AfQcn.DEFAULT_ACTIVE))
        .parameters()
        .keySet();
  }

  /** Whether it weighs its feedback by tenant, and so needs the controller's fair-share loop. */
  boolean isFair();
}
