package dev.weir.policy.internal.sonic;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.policy.Bytes;
import dev.weir.policy.internal.scheme.Sizes;
import java.util.Optional;

/** Converts a {@code WRED_PROFILE} to a marking. Weir has no colours, so every packet is green. */
record SonicWred(SonicTables tables) {
  private static final int PERCENT = 100;

  private enum Ecn {
    ECN_NONE,
    ECN_GREEN,
    ECN_YELLOW,
    ECN_RED,
    ECN_GREEN_YELLOW,
    ECN_GREEN_RED,
    ECN_YELLOW_RED,
    ECN_ALL
  }

  Optional<JsonNode> marking(SonicTables.Row wred) {
    Ecn ecn = wred.get("ecn").choice(Ecn.class).orElse(Ecn.ECN_NONE);
    if (ecn != Ecn.ECN_ALL && !ecn.name().contains("GREEN")) {
      tables.losses.add(wred.name() + ": it marks no green packets, and Weir has no early drops");
      return Optional.empty();
    }
    String minKey = either(wred, "ecn_green_min_threshold", "green_min_threshold");
    String maxKey = either(wred, "ecn_green_max_threshold", "green_max_threshold");
    String percentKey = either(wred, "ecn_green_mark_probability", "green_drop_probability");
    tables.onlyCarries(wred, "ecn", "wred_green_enable", minKey, maxKey, percentKey);
    if (wred.get("wred_green_enable").flag().orElse(false)) {
      tables.losses.add(wred.name() + ": Weir does not drop early what it cannot mark");
    }
    long min = wred.get(minKey).required().longInteger(0, Sizes.MAX_BYTES).orElse(0L);
    long max = wred.get(maxKey).required().longInteger(min, Sizes.MAX_BYTES).orElse(min);
    int percent = wred.get(percentKey).integer(0, PERCENT).orElse(PERCENT);
    ObjectNode marking = JsonNodeFactory.instance.objectNode();
    if (max == min || percent == 0) {
      return Optional.of(marking.put("scheme", "per-queue").put("threshold", size(wred, max)));
    }
    tables.losses.add(
        wred.name()
            + ": the ramp becomes mq-ecn's, which scales it by a queue's share of the link");
    return Optional.of(
        marking
            .put("scheme", "mq-ecn")
            .put("min", size(wred, min))
            .put("max", size(wred, max))
            .put("probability", (double) percent / PERCENT));
  }

  private static String either(SonicTables.Row wred, String preferred, String otherwise) {
    return wred.get(preferred).isPresent() ? preferred : otherwise;
  }

  private String size(SonicTables.Row wred, long bytes) {
    if (bytes == 0) {
      tables.losses.add(wred.name() + ": a threshold of 0 becomes 1B, which is Weir's least");
    }
    return new Bytes(Math.max(1, bytes)).toString();
  }
}
