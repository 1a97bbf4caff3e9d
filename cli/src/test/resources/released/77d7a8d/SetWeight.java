import dev.weir.policy.Node;
import dev.weir.policy.Policy;
import dev.weir.policy.Topology;
import dev.weir.server.Controller;
import dev.weir.server.SwitchStatus;
import java.nio.file.Path;
import java.time.Duration;

/** Programs a topology's switches with a policy, and then gives its queue "search" a weight of 6. */
public final class SetWeight {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** Takes a topology file and a policy file. */
  public static void main(String[] args) throws Exception {
    Topology topology = Node.read(Path.of(args[0])).decode(Topology::readRunning);
    Policy policy = Node.read(Path.of(args[1])).decode(Policy::read);

    try (Controller controller = new Controller(policy, topology)) {
      controller.start();
      controller.awaitApplied(PATIENCE);

      Node change = Node.parse("the change", "weight: 6");
      controller.update(now -> now.policy().patchQueue("tenants", "search", change));
      controller.awaitApplied(PATIENCE);

      for (SwitchStatus status : controller.switches()) {
        System.out.println(status.device().name() + " is at revision " + status.appliedRevision());
      }
    }
  }
}
