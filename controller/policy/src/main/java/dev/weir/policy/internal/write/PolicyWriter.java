package dev.weir.policy.internal.write;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Durations;
import dev.weir.policy.Endpoint;
import dev.weir.policy.Policy;
import dev.weir.policy.Profile;
import dev.weir.policy.Queue;
import dev.weir.policy.Tenant;
import dev.weir.policy.Words;
import dev.weir.policy.internal.admission.AdmissionScheme;
import dev.weir.policy.internal.marking.MarkingFormat;
import dev.weir.policy.internal.notification.NotificationScheme;
import dev.weir.policy.internal.read.PolicyReader;

/** Writes a policy so that {@link PolicyReader} reads the same one back. */
public final class PolicyWriter {
  private PolicyWriter() {}

  public static ObjectNode write(Policy policy) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("version", 1);
    ObjectNode profiles = json.putObject("profiles");
    policy.profiles().forEach((name, profile) -> write(profile, profiles.putObject(name)));
    ArrayNode bindings = json.putArray("bindings");
    for (Policy.Binding binding : policy.bindings()) {
      ObjectNode item = bindings.addObject().put("profile", binding.profile());
      binding.switches().forEach(name -> item.withArrayProperty("switches").add(name));
      for (int port : binding.ports()) {
        if (Endpoint.isFrontPanel(port)) {
          item.withArrayProperty("ports").add(Endpoint.portName(port));
        } else {
          item.withArrayProperty("ports").add(port);
        }
      }
    }
    policy
        .tenants()
        .forEach(tenant -> write(tenant, json.withArrayProperty("tenants").addObject()));
    return json;
  }

  private static void write(Tenant tenant, ObjectNode json) {
    json.put("name", tenant.name());
    tenant.sources().forEach(source -> json.withArrayProperty("source").add(source.toString()));
    tenant.vlans().forEach(vlan -> json.withArrayProperty("vlan").add(vlan));
    tenant.dscp().forEach(dscp -> json.withArrayProperty("dscp").add(dscp));
    json.put("weight", tenant.weight());
    tenant.cap().ifPresent(cap -> json.put("cap", cap.toString()));
  }

  private static void write(Profile profile, ObjectNode json) {
    json.put("buffer", profile.buffer().toString());
    json.put("scheduler", Words.of(profile.scheduler()));
    json.put("quantum", profile.quantum().toString());
    for (Queue queue : profile.queues()) {
      ObjectNode item = json.withArrayProperty("queues").addObject().put("name", queue.name());
      queue.dscp().forEach(dscp -> item.withArrayProperty("dscp").add(dscp));
      queue.pcp().forEach(pcp -> item.withArrayProperty("pcp").add(pcp));
      item.put("weight", queue.weight());
      item.put("strict", queue.strict());
      item.put("default", queue.isDefault());
    }
    AdmissionScheme.write(profile.admission(), json.putObject("admission"));
    ObjectNode marking = json.putObject("marking").put("scheme", "none");
    profile.marking().ifPresent(chosen -> MarkingFormat.write(chosen, marking));
    ObjectNode notification = json.putObject("notification").put("scheme", "none");
    profile.notification().ifPresent(chosen -> NotificationScheme.write(chosen, notification));
    profile.interval().ifPresent(time -> json.put("interval", Durations.format(time)));
    profile
        .pias()
        .ifPresent(
            pias ->
                json.putObject("pias")
                    .put("queue", profile.queues().get(pias.queue()).name())
                    .put("threshold", pias.threshold().toString())
                    .put("idle", Durations.format(pias.idle())));
    profile.depthSource().ifPresent(source -> json.put("depth_source", Words.of(source)));
  }
}
