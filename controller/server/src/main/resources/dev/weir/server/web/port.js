/** @file The panel of the selected port. */
/** @import {PortName, PortQueues, PortUse} from "./types.js" */
import { json, path } from "./api.js";
import { DepthChart } from "./chart.js";
import { byId, html, setText } from "./dom.js";
import { bytes, endpoint, place, rate } from "./format.js";
import { showShares } from "./shares.js";

const MOST_TENANTS = 10;

/** @type {DepthChart[]} */
let charts = [];
let charted = "";
let ceiling = 0;

/**
 * @param {PortName} port
 * @returns {Promise<PortQueues>}
 */
export function readPort(port) {
  // A Tofino's port, such as 1/0, is two segments.
  return json(path("switches", port.switch, "ports", ...port.port_name.split("/"), "queues"));
}

/**
 * Names the port, and hides the figures until there is a reading of it.
 * @param {?PortName} port
 * @param {string} [error]
 */
export function showNoReading(port, error = "") {
  setText(byId("port-title"), port ? place(port) : "No port to show");
  setText(byId("port-facts"), "");
  setText(byId("port-error"), error);
  byId("port-body").hidden = true;
}

/**
 * @param {PortQueues} reading
 * @param {PortUse | undefined} use what the verdict went by, so that the two agree
 * @param {boolean} mayEdit
 */
export function showPort(reading, use, mayEdit) {
  const { profile, queues } = reading;
  setText(
    byId("port-facts"),
    `${rate(reading.rate_bps)} · buffer ${bytes(reading.buffer_bytes)} · profile ${profile}`,
  );
  setText(byId("port-error"), "");
  setText(byId("port-notes"), reading.notes.map((note) => `Note: ${note}.`).join(" "));
  byId("port-body").hidden = false;
  const judged = (queue) => use?.queues.find((other) => other.queue === queue.queue);
  showShares(
    profile,
    queues.map((queue) => ({ ...queue, ...judged(queue), weight: queue.weight })),
    mayEdit,
  );
  showDepths(reading);
  showTenants(reading);
}

function showDepths(reading) {
  const { queues, buffer_bytes: buffer } = reading;
  const subject = [endpoint(reading), buffer, ...queues.map((queue) => queue.queue)].join("\n");
  if (subject !== charted) {
    charts.forEach((chart) => chart.destroy());
    byId("charts").replaceChildren();
    charts = queues.map((queue) => new DepthChart(byId("charts"), queue.queue));
    charted = subject;
    ceiling = buffer;
  }
  ceiling = Math.max(ceiling, ...queues.flatMap((q) => [q.depth_bytes, q.drop_threshold_bytes]));
  queues.forEach((queue, index) => charts[index].add(queue, ceiling));
}

function showTenants({ tenants = [], queues }) {
  const heaviest = tenants.toSorted((a, b) => b.arrival_bps - a.arrival_bps).slice(0, MOST_TENANTS);
  const number = (bps) => html("td", { class: "number" }, bps === null ? "no limit" : rate(bps));
  const rows = heaviest.map((tenant) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, tenant.tenant ?? "(the rest)"),
      html("td", {}, queues.find((queue) => queue.id === tenant.queue_id)?.queue),
      number(tenant.arrival_bps),
      number(tenant.fair_bps),
    ),
  );
  if (tenants.length > heaviest.length) {
    const more = `and ${tenants.length - heaviest.length} more that send less`;
    rows.push(html("tr", {}, html("td", { colspan: 4, class: "quiet" }, more)));
  }
  byId("tenants").hidden = rows.length === 0;
  byId("tenant-rows").replaceChildren(...rows);
}
