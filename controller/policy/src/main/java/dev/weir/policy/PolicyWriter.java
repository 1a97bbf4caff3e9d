package dev.weir.policy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Writes a policy so that {@link PolicyReader} reads the same one back. */
final class PolicyWriter {
  private PolicyWriter() {}

  static ObjectNode write(Policy policy) {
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

  private static void write(Notification notification, ObjectNode json) {
    json.put("scheme", Words.of(notification.scheme()))
        .put("equilibrium", notification.equilibrium().toString());
    if (notification.scheme() == Notification.Scheme.AF_QCN) {
      json.put("active", notification.active().toString());
    }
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
    write(profile.admission(), json.putObject("admission"));
    ObjectNode marking = json.putObject("marking").put("scheme", "none");
    profile.marking().ifPresent(chosen -> write(chosen, marking));
    ObjectNode notification = json.putObject("notification").put("scheme", "none");
    profile.notification().ifPresent(chosen -> write(chosen, notification));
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

  private static void write(Admission admission, ObjectNode json) {
    json.put("scheme", Words.of(admission.scheme()));
    if (admission.scheme() == Admission.Scheme.DYNAQ) {
      json.put("variant", Words.of(admission.variant()));
    } else if (admission.scheme() == Admission.Scheme.DYNAMIC_THRESHOLD) {
      json.put("alpha", admission.alpha());
    }
    admission.target().ifPresent(target -> json.put("target", target.toString()));
  }

  private static void write(Marking marking, ObjectNode json) {
    json.put("scheme", Words.of(marking.scheme()));
    marking
        .threshold()
        .ifPresentOrElse(
            size -> json.put(marking.ramp().isPresent() ? "min" : "threshold", size.toString()),
            () -> json.put("lambda", marking.lambda()));
    marking
        .ramp()
        .ifPresent(
            ramp -> json.put("max", ramp.max().toString()).put("probability", ramp.probability()));
    if (marking.scheme() == Marking.Scheme.MQ_ECN) {
      json.put("form", Words.of(marking.form()));
    }
    marking.cedm().ifPresent(cedm -> json.put("cedm", true));
    marking.cedm().flatMap(Marking.Cedm::k2).ifPresent(k2 -> json.put("k2", k2.toString()));
    marking.pool().ifPresent(pool -> json.put("pool", pool));
    marking.rtt().ifPresent(rtt -> json.put("rtt", Durations.format(rtt)));
  }
}
