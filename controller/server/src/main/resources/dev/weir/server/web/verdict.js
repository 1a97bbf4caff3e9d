/** @file Says who is hurting whom. */
/** @import {PortUse, Ports} from "./types.js" */
import { byId, setText } from "./dom.js";
import { list, percent, place, plural } from "./format.js";

/** How many ports are asked for; the hurt ones come first. */
export const MOST_PORTS = 100;
const QUIET = 0.01;
const LOADS = [0.85, 0.5, 0.1, QUIET];

const standing = (port, word) => port.queues.filter((queue) => queue.standing === word);
const names = (queues) => list(queues.map((queue) => queue.queue));
const verb = (things) => (things.length === 1 ? "is" : "are");

/** @param {PortUse} port */
export const starved = (port) => standing(port, "starved");

/** @param {PortUse} port */
export const isHurt = (port) => starved(port).length > 0;

/** @param {PortUse} port */
export const isQuiet = (port) => port.busy < QUIET && !port.slow_link;

/**
 * Lower is worse. It is coarser than the API's order, so that ports that are alike do not trade
 * places with every reading.
 * @param {PortUse} port
 */
export const rank = (port) => (isHurt(port) ? -1 : LOADS.filter((load) => port.busy < load).length);

function hurt(ports) {
  const [worst, ...others] = ports;
  const hogs = standing(worst, "hogging");
  const victims = starved(worst);
  const right = (q) => (q.strict ? "strict" : `due ${percent(q.due)}`);
  const plight = (q) => (q.shut_out_by ? "shut out" : `${percent(q.share)} of ${percent(q.due)}`);
  const taking = list(hogs.map((q) => `${q.queue} is taking ${percent(q.share)} (${right(q)})`));
  const losing = list(victims.map((q) => `${q.queue} (${plight(q)})`));
  const story = hogs.length
    ? `${taking} and starving ${losing}`
    : `${losing} ${verb(victims)} starved`;
  const atLeast = ports.length === MOST_PORTS ? "At least " : "";
  const more = `${atLeast}${plural(others.length, "more port has", "more ports have")}`;
  return [
    "bad",
    hogs.length
      ? `${names(hogs)} ${verb(hogs)} hurting ${names(victims)}`
      : `${names(victims)} ${verb(victims)} being starved`,
    `On ${place(worst)}, ${story}.${others.length ? ` ${more} a starved queue.` : ""}`,
  ];
}

function judge(ports, switches, unseen) {
  if (ports.some(isHurt)) return hurt(ports.filter(isHurt));
  if (switches === 0) {
    return ["idle", "There are no switches yet", "Add one, or a topology, on the API page."];
  }
  if (ports.length === 0) {
    return unseen.length
      ? ["warn", "Weir cannot tell who is being hurt", ""]
      : ["idle", "No port has a profile", "Add a profile to the policy, and bind it to ports."];
  }
  const detail = isQuiet(ports[0])
    ? "The ports are all but idle."
    : `No queue is starved. The busiest is ${place(ports[0])}, at ${percent(ports[0].busy)}.`;
  return unseen.length
    ? ["warn", "Nobody is being hurt on the switches that can be read", detail]
    : ["good", "Nobody is being hurt", detail];
}

/** A switch that has stopped comes before the queues' verdict, and a link only before a mild one. */
function worstOf({ ports, not_forwarding: stopped = [], down_ports: down = [] }, verdict) {
  const [tone, headline, detail] = verdict;
  if (stopped.length) {
    const [first] = stopped;
    const who = stopped.length === 1 ? first.switch : `${stopped.length} switches`;
    const rest = tone === "bad" ? detail : "";
    return ["bad", `${who} ${verb(stopped)} not forwarding`, `${first.switch}: ${first.reason}. ${rest}`];
  }
  const slow = ports.find((port) => port.slow_link);
  const links = [
    down.length > 0 && `${place(down[0])} is down (${down[0].reason}).`,
    slow && `The link of ${place(slow)} is slower than its rate in the topology.`,
  ].filter(Boolean);
  if (links.length === 0) return verdict;
  if (tone === "bad") return [tone, headline, [detail, ...links].join(" ")];
  const lead = down.length ? `${plural(down.length, "port")} ${verb(down)} down` : "A link is the bottleneck";
  return ["warn", lead, [...links, detail].join(" ")];
}

function show(tone, headline, explanation) {
  byId("verdict").className = tone;
  setText(byId("headline"), headline);
  setText(byId("explanation"), explanation.trim());
}

/**
 * @param {Ports} reading
 * @param {number} switches how many the topology has
 */
export function showVerdict(reading, switches) {
  const unseen = reading.unread.map((device) => device.switch);
  const [tone, headline, detail] = worstOf(reading, judge(reading.ports, switches, unseen));
  show(tone, headline, unseen.length ? `${detail} ${list(unseen)} cannot be read.` : detail);
}

/** @param {string} reason */
export function withholdVerdict(reason) {
  show("warn", "Weir cannot tell who is being hurt", reason);
}
