/** @file A port's queues, each with its share against its due. */
/** @import {QueueUse} from "./types.js" */
import { byId, html, setText, syncRows } from "./dom.js";
import { count, percent } from "./format.js";
import { showWeight, weightForm } from "./weight.js";

const STANDINGS = { idle: "idle", fair: "✓ fair", starved: "▼ starved", hogging: "▲ hogging" };

const across = (fraction = 0) => `${100 * Math.min(1, fraction)}%`;
const known = (value, format) => (value === undefined ? "–" : format(value));

function createRow(profile, { queue }) {
  const number = () => html("td", { class: "number" });
  const bar = html("div", { class: "bar", "aria-hidden": true }, html("i"), html("b"));
  return html(
    "tr",
    {},
    html("th", { scope: "row" }),
    html("td", {}, bar),
    number(),
    number(),
    html("td", { class: "standing" }),
    number(),
    number(),
    html("td", {}, weightForm(profile, queue)),
  );
}

function updateRow(row, queue, mayEdit) {
  const [name, bar, share, due, standing, drops, marks, weight] = row.children;
  const [filled, tick] = bar.firstChild.children;
  row.className = queue.standing ?? "idle";
  filled.style.width = across(queue.share);
  tick.style.left = across(queue.due);
  setText(name, queue.strict ? `${queue.queue} (strict)` : queue.queue);
  setText(share, known(queue.share, percent));
  setText(due, known(queue.due, percent));
  const word = queue.shut_out_by ? `▼ shut out by ${queue.shut_out_by}` : STANDINGS[queue.standing];
  setText(standing, word ?? "–");
  setText(drops, known(queue.dropped_pps, count));
  setText(marks, known(queue.marked_pps, count));
  showWeight(weight.firstChild, queue.weight, mayEdit);
}

/**
 * @param {string} profile
 * @param {QueueUse[]} queues
 * @param {boolean} mayEdit
 */
export function showShares(profile, queues, mayEdit) {
  syncRows(
    byId("queues"),
    queues,
    (queue) => `${profile}/${queue.queue}`,
    (queue) => createRow(profile, queue),
    (row, queue) => updateRow(row, queue, mayEdit),
  );
}
