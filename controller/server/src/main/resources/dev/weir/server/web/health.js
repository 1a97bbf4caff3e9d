/** @file Each switch's health, as a list with the ailing ones first. */
/** @import {SwitchStatus} from "./types.js" */
import { walkWithArrows } from "./arrows.js";
import { byId, html, setText, syncRows } from "./dom.js";
import { plural } from "./format.js";

export const SIGNS = { bad: "✕", warn: "!", good: "✓" };
const ORDER = Object.keys(SIGNS);
const MAX_PORTS_NAMED = 3;

/** @param {SwitchStatus} status */
function outage({ forwarding, forwarding_reason: why, down_ports: down }) {
  const ports = down.slice(0, MAX_PORTS_NAMED).map((p) => `port ${p.port_name} is down: ${p.reason}`);
  const more = down.length > ports.length && `${plural(down.length, "port")} are down in all`;
  return [forwarding === "no" && `not forwarding: ${why}`, ...ports, more].filter(Boolean).join(" · ");
}

/** @param {SwitchStatus} status */
function unknowns({ role, forwarding, unknown_ports: ports }) {
  if (role !== "primary") return [];
  return [
    forwarding === "unknown" && "forwarding unknown",
    ports.length > 0 && `state of ${plural(ports.length, "port")} unknown`,
  ];
}

/**
 * @param {SwitchStatus} status
 * @returns {{tone: "good" | "warn" | "bad", words: string}}
 */
export function healthOf(status) {
  const control = controlOf(status);
  const trouble = outage(status);
  if (!trouble) return control;
  return {
    tone: status.forwarding === "no" || control.tone === "bad" ? "bad" : "warn",
    words: control.tone === "good" ? trouble : `${trouble} · ${control.words}`,
  };
}

/** @param {SwitchStatus} status */
function controlOf(status) {
  const { role, revision, applied_revision: applied, last_error: error, warnings } = status;
  const health = (tone, words) => ({ tone, words: error ? `${words}: ${error}` : words });
  if (role === "disconnected") return health("bad", role);
  if (role === "connecting") return health(error ? "bad" : "warn", role);
  if (role === "standby") return health("warn", "standing by");
  if (error) return health("bad", "failing");
  if (applied < revision) return health("warn", `behind, at revision ${applied} of ${revision}`);
  if (warnings.length) return health("warn", warnings.join(". "));
  return health("good", "up to date");
}

/**
 * @param {SwitchStatus[]} switches
 * @param {?string} chosen
 * @param {(name: string) => void} choose
 */
export function showHealth(switches, chosen, choose) {
  const rows = switches
    .map((status) => ({ ...status, ...healthOf(status) }))
    .sort((a, b) => ORDER.indexOf(a.tone) - ORDER.indexOf(b.tone));
  const well = rows.filter((row) => controlOf({ ...row, warnings: [] }).tone === "good").length;
  setText(
    byId("health-summary"),
    rows.length ? `${well} of ${plural(rows.length, "switch", "switches")} up to date` : "",
  );
  syncRows(
    byId("switches"),
    rows,
    (row) => row.name,
    ({ name }) =>
      html(
        "li",
        {},
        html(
          "button",
          { type: "button", click: () => choose(name) },
          html("b", {}, name),
          html("span", { class: "quiet" }),
          html("span"),
        ),
      ),
    ({ firstChild: button }, row) => {
      const [, facts, state] = button.children;
      button.ariaPressed = String(row.name === chosen);
      const known = [row.target, row.member, row.note, ...unknowns(row)];
      setText(facts, known.filter(Boolean).join(" · "));
      setText(state, `${SIGNS[row.tone]} ${row.words}`);
      state.className = `state ${row.tone}`;
    },
  );
  walkWithArrows(byId("switches"));
}
