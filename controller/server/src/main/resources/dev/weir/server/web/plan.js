/** @file Puts a change's plan, its outcome or its refusal into words. */
/** @import {Accepted, Plan} from "./types.js" */
/** @import {Refusal} from "./api.js" */
import { html } from "./dom.js";
import { plural } from "./format.js";

/** A new topology can make tens of thousands. */
const MOST_LINES = 200;

/** @param {string[]} texts */
export function lines(texts) {
  const shown = texts.slice(0, MOST_LINES);
  if (texts.length > shown.length) shown.push(`and ${texts.length - shown.length} more`);
  return html("ul", { class: "lines" }, ...shown.map((text) => html("li", {}, text)));
}

function remarks(all, tone, goToLine) {
  const where = ({ line, pointer }) =>
    line && goToLine
      ? html("button", { type: "button", click: () => goToLine(line) }, `Line ${line}`)
      : html("code", {}, pointer.replace(/^#\/?/, ""));
  const prefix = tone === "warn" ? "Warning: " : "";
  return all.map((one) => html("p", { class: `notice ${tone}` }, where(one), prefix, one.detail));
}

/**
 * @param {Plan} plan
 * @param {(line: number) => void} [goToLine]
 * @returns {Node[]}
 */
export function describePlan({ revision, changes, warnings = [], switches }, goToLine) {
  const cautions = remarks(warnings, "warn", goToLine);
  if (changes.length === 0) {
    return [html("p", {}, `Nothing would change from revision ${revision}.`), ...cautions];
  }
  const total = (field) => switches.reduce((sum, device) => sum + device[field].length, 0);
  const touched = switches.filter(({ entries, ports }) => entries.length + ports.length > 0);
  const schedulers = total("ports") > 0 ? ` and ${plural(total("ports"), "port scheduler")}` : "";
  const where = plural(touched.length, "switch", "switches");
  const summary = `${plural(total("entries"), "table write")}${schedulers}, on ${where}`;
  const writes = touched.flatMap(({ name, entries, ports }) => [
    ...entries.map((entry) => `${name}: ${entry}`),
    ...ports.map((port) => `${name}: the scheduler of port ${port}`),
  ]);
  const notes = switches.filter((device) => device.note).map((d) => `${d.name}: ${d.note}`);
  return [
    html("p", {}, `${plural(changes.length, "change")} from revision ${revision}:`),
    lines(changes),
    ...cautions,
    html("details", {}, html("summary", {}, summary), lines(writes)),
    lines(notes),
  ];
}

/**
 * @param {Accepted} accepted
 * @returns {Node[]}
 */
export function describeOutcome({ revision, behind = [] }) {
  if (behind.length === 0) {
    return [html("p", { class: "notice good" }, `Revision ${revision} is on every switch.`)];
  }
  const late = plural(behind.length, "switch has", "switches have");
  return [
    html("p", { class: "notice warn" }, `Revision ${revision} is stored; ${late} yet to get it.`),
    lines(behind.map((device) => `${device.switch}: ${device.reason}`)),
  ];
}

/**
 * @param {Refusal} refusal
 * @param {(line: number) => void} [goToLine]
 * @returns {Node[]}
 */
export function describeRefusal({ status, message, errors = [] }, goToLine) {
  if (errors.length > 0) {
    return [html("p", {}, "The change is refused:"), ...remarks(errors, "bad", goToLine)];
  }
  const text =
    status === 412
      ? "Somebody else has made a change meanwhile, so yours was not applied. " +
        "See the history, and then preview yours again."
      : message;
  return [html("p", { class: "notice bad" }, text)];
}
