/** @file Numbers and names, as people read them. */
/** @import {PortName} from "./types.js" */

const LIST = new Intl.ListFormat("en-GB");
const MOST_NAMED = 4;

function scaled(value, units) {
  let step = 0;
  for (; value >= 999.5 && step < units.length - 1; step++) value /= 1000;
  return `${Number(value.toPrecision(3))}${units[step]}`;
}

/** @param {number} value */
export const bytes = (value) => scaled(value, [" B", " KB", " MB", " GB"]);

/** @param {number} bps */
export const rate = (bps) => scaled(bps, [" bps", " Kbps", " Mbps", " Gbps", " Tbps"]);

/** @param {number} value */
export const count = (value) => scaled(Math.round(value), ["", "k", "M", "G"]);

/** @param {number} fraction */
export const percent = (fraction) =>
  fraction > 0 && fraction < 0.005 ? "<1%" : `${Math.round(100 * fraction)}%`;

/** @type {(n: number, one: string, many?: string) => string} */
export const plural = (n, one, many = `${one}s`) => `${n} ${n === 1 ? one : many}`;

/** @param {string[]} words */
export const list = (words) =>
  LIST.format(
    words.length > MOST_NAMED
      ? [...words.slice(0, MOST_NAMED - 1), `${words.length - MOST_NAMED + 1} more`]
      : words,
  );

/** @param {PortName} port */
export const place = (port) =>
  `${port.switch} port ${port.port_name}${port.peer ? `, to ${port.peer}` : ""}`;

/** @type {(port: PortName) => string} As a link of the topology names it. */
export const endpoint = (port) => `${port.switch}:${port.port_name}`;

/** Puts s2 before s10. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;
