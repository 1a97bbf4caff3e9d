/** @file Places a topology's nodes in tiers, by their distance from the hosts. */
/** @import {Topology} from "./types.js" */

export const WIDTH = 400;
const MOST_IN_ROW = 24;
const MOST_HOSTS = 2 * MOST_IN_ROW;
const ROW_HEIGHT = 18;
const TIER_GAP = 46;
const MARGIN = 22;

/**
 * @typedef {object} Spot
 * @property {number} x
 * @property {number} y
 * @property {number} room the width that the node has to itself
 * @property {boolean} isHost
 */

/** @type {(end: string) => string} The node at an end of a link: a host, or `switch:port`. */
export const nodeOf = (end) => end.split(":")[0];

/** The nodes that can be reached from the first tier, by their distance from it. */
function spread(first, neighbours, seen) {
  const tiers = [];
  for (let tier = first; tier.length > 0;) {
    tier.forEach((name) => seen.add(name));
    tiers.push(tier);
    tier = [...new Set(tier.flatMap((name) => neighbours.get(name)))].filter((n) => !seen.has(n));
  }
  return tiers;
}

/** From the bottom up. */
function switchTiers(switches, hosts, neighbours) {
  const seen = new Set(hosts);
  const degree = (name) => neighbours.get(name).length;
  const linked = switches.filter(degree);
  let edge = linked.filter((name) => neighbours.get(name).some((peer) => seen.has(peer)));
  if (edge.length === 0) {
    // Without hosts, the switches with the fewest links are most likely the leaves.
    const fewest = Math.min(...linked.map(degree));
    edge = linked.filter((name) => degree(name) === fewest);
  }
  const tiers = spread(edge, neighbours, seen);
  const apart = switches.filter((name) => !seen.has(name));
  return apart.length > 0 ? [...tiers, apart] : tiers;
}

/**
 * Leaves the hosts out when there are too many to tell apart.
 * @param {Topology} topology
 * @returns {{spots: Map<string, Spot>, height: number}}
 */
export function layOut(topology) {
  const switches = (topology.switches ?? []).map((device) => device.name);
  const hosts = (topology.hosts ?? []).map((host) => host.name);
  const neighbours = new Map([...switches, ...hosts].map((name) => [name, []]));
  for (const { a, b } of topology.links ?? []) {
    neighbours.get(nodeOf(a)).push(nodeOf(b));
    neighbours.get(nodeOf(b)).push(nodeOf(a));
  }
  const tiers = switchTiers(switches, hosts, neighbours).reverse();
  const hostTier = hosts.length > 0 && hosts.length <= MOST_HOSTS ? hosts : null;
  if (hostTier) {
    const order = new Map(tiers.flat().map((name, index) => [name, index]));
    const under = (host) => order.get(neighbours.get(host)[0]) ?? order.size;
    tiers.push(hostTier.sort((a, b) => under(a) - under(b)));
  }

  // A long chain has a tier for every switch or two, and would run off the page.
  const gap = Math.min(TIER_GAP, (4 * TIER_GAP) / tiers.length);
  const spots = new Map();
  let y = MARGIN;
  for (const tier of tiers) {
    const rows = Math.ceil(tier.length / MOST_IN_ROW);
    const columns = Math.ceil(tier.length / rows);
    const room = WIDTH / columns;
    tier.forEach((name, index) =>
      spots.set(name, {
        x: ((index % columns) + 0.5) * room,
        y: y + Math.floor(index / columns) * ROW_HEIGHT,
        room,
        isHost: tier === hostTier,
      }),
    );
    y += rows * ROW_HEIGHT + gap;
  }
  return { spots, height: spots.size > 0 ? y - ROW_HEIGHT - gap + MARGIN : 0 };
}
