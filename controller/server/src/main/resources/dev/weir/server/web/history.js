/** @file Who changed what and when, and the way back. */
/** @import {Revision} from "./types.js" */
import { json, path } from "./api.js";
import { propose } from "./change.js";
import { byId, html, setText, syncRows } from "./dom.js";
import { lines } from "./plan.js";

const PAGE = 20;
const LINES_IN_VIEW = 3;
const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

/** @type {Revision[]} */
let page = [];
/** @type {?number} Null on the newest page. */
let before = null;
let mayEdit = false;
let turns = 0;

function rollBack(revision) {
  propose({
    title: `Roll the policy and the topology back to revision ${revision}`,
    method: "POST",
    resource: path("revisions", revision, "restore"),
  });
}

function createRow({ revision, time, author, changes }) {
  const rest = changes.slice(LINES_IN_VIEW);
  const label = `Roll back to revision ${revision}`;
  return html(
    "li",
    {},
    html(
      "div",
      { class: "heading" },
      html("b", {}, `Revision ${revision}`),
      html("span", { class: "quiet" }, `${author} · ${TIME.format(new Date(time))}`),
      html("span", { class: "state good" }, "in force"),
      html("button", { "aria-label": label, click: () => rollBack(revision) }, "Roll back…"),
    ),
    lines(changes.slice(0, LINES_IN_VIEW)),
    rest.length > 0 && html("details", {}, html("summary", {}, `${rest.length} more`), lines(rest)),
  );
}

function updateRow(row, revision) {
  const isInForce = before === null && revision === page[0];
  const button = row.querySelector("button");
  row.querySelector(".state").hidden = !isInForce;
  button.hidden = isInForce;
  button.disabled = !mayEdit;
}

async function turnTo(below) {
  const turn = ++turns;
  try {
    const query = { limit: PAGE + 1, ...(below && { before: below }) };
    const revisions = await json("/revisions", { query });
    if (turn !== turns) return true;
    if (below !== before) byId("revisions").scrollTop = 0;
    [page, before] = [revisions.slice(0, PAGE), below];
    // A controller that keeps its history in memory uses the numbers again after a restart.
    syncRows(byId("revisions"), page, (r) => `${r.revision} ${r.time}`, createRow, updateRow);
    byId("older").hidden = revisions.length <= PAGE;
    byId("newest").hidden = before === null;
    setText(byId("history-error"), "");
    return true;
  } catch (refusal) {
    setText(byId("history-error"), refusal.message);
    return false;
  }
}

/**
 * @param {boolean} allowed whether the caller may roll back
 * @returns {Promise<boolean>} false if it could not be read; the rest of the page works without it
 */
export function loadHistory(allowed) {
  mayEdit = allowed;
  return turnTo(before);
}

byId("older").addEventListener("click", () => turnTo(page.at(-1).revision));
byId("newest").addEventListener("click", () => turnTo(null));
