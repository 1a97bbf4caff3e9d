/** @file The ports to choose from. */
/** @import {PortName, PortUse} from "./types.js" */
import { walkWithArrows } from "./arrows.js";
import { byId, html, setText, syncRows } from "./dom.js";
import { byName, endpoint, percent, place } from "./format.js";
import { isHurt, isQuiet, rank, starved } from "./verdict.js";

/**
 * @param {PortUse[]} ports
 * @param {PortName[]} down
 * @param {?PortName} selected
 * @param {(port: PortName) => void} select
 */
export function showPortList(ports, down, selected, select) {
  const downEnds = new Set(down.map(endpoint));
  syncRows(
    byId("ports"),
    ports.toSorted((a, b) => rank(a) - rank(b) || byName(endpoint(a), endpoint(b))),
    place,
    (port) =>
      html(
        "li",
        {},
        html(
          "button",
          { type: "button", click: () => select(port) },
          html("span", {}, place(port)),
          html("span", { class: "quiet" }),
          html("span", { class: "state bad" }),
        ),
      ),
    ({ firstChild: button }, port) => {
      const [, load, state] = button.children;
      button.ariaPressed = String(selected !== null && endpoint(port) === endpoint(selected));
      setText(load, isQuiet(port) ? "idle" : `${percent(port.busy)} busy`);
      const hurt = isHurt(port) ? `▼ ${starved(port).length} starved` : "";
      setText(state, downEnds.has(endpoint(port)) ? "✕ down" : hurt);
    },
  );
  walkWithArrows(byId("ports"));
}
