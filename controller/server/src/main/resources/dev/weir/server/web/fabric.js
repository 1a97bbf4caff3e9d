/** @file Draws the fabric. The lists beside it give the keyboard the same facts and choices. */
/** @import {PortName, PortUse, SwitchStatus, Topology} from "./types.js" */
import { byId, setText, svg, syncRows } from "./dom.js";
import { endpoint, place } from "./format.js";
import { SIGNS, healthOf } from "./health.js";
import { WIDTH, layOut, nodeOf } from "./layout.js";
import { isHurt } from "./verdict.js";

const LETTER_WIDTH = 7;
const STUB = 18;

const labelWidth = (name) => (name.length + 2) * LETTER_WIDTH + 12;

export class Fabric {
  #spots = new Map();
  #switches = new Map();
  #marks = svg("g");
  #choose;
  #select;

  /**
   * @param {(name: string) => void} choose takes a switch that was clicked
   * @param {(port: PortName) => void} select takes the port of a link that was clicked
   */
  constructor(choose, select) {
    this.#choose = choose;
    this.#select = select;
  }

  /** @param {Topology} topology */
  draw(topology) {
    const { spots, height } = layOut(topology);
    this.#spots = spots;
    this.#switches.clear();
    this.#marks.replaceChildren();
    const lines = (topology.links ?? [])
      .map(({ a, b }) => this.#route(nodeOf(a), nodeOf(b)))
      .filter(Boolean);
    const nodes = [...spots].map(([name, spot]) => {
      const node = spot.isHost ? this.#host(name, spot) : this.#switch(name, spot);
      node.setAttribute("transform", `translate(${spot.x} ${spot.y})`);
      return node;
    });
    // One path, as there may be thousands of links; the more there are, the fainter.
    const opacity = Math.max(0.15, Math.min(1, 40 / lines.length));
    const links = svg("path", { class: "links", d: lines.join(""), opacity });
    byId("fabric").setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
    byId("fabric").classList.toggle("empty", spots.size === 0);
    byId("fabric").replaceChildren(links, this.#marks, ...nodes);
  }

  /**
   * @param {SwitchStatus[]} switches
   * @param {?string} chosen
   */
  showHealth(switches, chosen) {
    for (const status of switches) {
      const drawn = this.#switches.get(status.name);
      if (!drawn) continue;
      const { tone, words } = healthOf(status);
      drawn.box.setAttribute("class", `${tone}${status.name === chosen ? " chosen" : ""}`);
      setText(drawn.text, `${SIGNS[tone]} ${drawn.label}`);
      setText(drawn.title, `${status.name}: ${words}`);
    }
  }

  /**
   * @param {PortUse[]} ports
   * @param {?PortName} selected
   */
  showPorts(ports, selected) {
    const hurt = ports.filter(isHurt);
    const marks = [
      ...(selected ? [{ port: selected, kind: "selected" }] : []),
      ...hurt.map((port) => ({ port, kind: "hurt" })),
    ];
    syncRows(
      this.#marks,
      marks.filter(({ port }) => this.#spots.has(port.switch)),
      ({ port, kind }) => `${kind} ${endpoint(port)}`,
      ({ port, kind }) => this.#mark(port, kind),
      () => {},
    );
    const hurting = new Set(hurt.map((port) => port.switch));
    this.#switches.forEach(({ node }, name) => node.classList.toggle("hurt", hurting.has(name)));
  }

  #mark(port, kind) {
    const { x, y } = this.#spots.get(port.switch);
    const d = this.#route(port.switch, port.peer) ?? `M${x} ${y}v${STUB}`;
    const title = `${place(port)}${kind === "hurt" ? ": a queue is starved" : ""}`;
    return svg(
      "path",
      { class: kind, d, click: () => this.#select(port) },
      svg("title", {}, title),
    );
  }

  #route(from, to) {
    const [a, b] = [this.#spots.get(from), this.#spots.get(to)];
    if (!a || !b) return null;
    // Within a row, a straight link would hide behind the switches that it passes.
    const passes = a.y === b.y && Math.abs(a.x - b.x) > 1.5 * a.room;
    return `M${a.x} ${a.y}${passes ? `Q${(a.x + b.x) / 2} ${a.y - 42} ` : "L"}${b.x} ${b.y}`;
  }

  #host(name, { room }) {
    return svg(
      "g",
      { class: "host" },
      svg("title", {}, name),
      svg("circle", { r: 4.5 }),
      name.length * LETTER_WIDTH < room && svg("text", { y: 14 }, name),
    );
  }

  #switch(name, { room }) {
    const fits = labelWidth(name) + 4 <= room;
    const [width, height] = fits ? [labelWidth(name), 22] : [14, 14];
    const box = svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: 4 });
    const [text, title] = [svg("text"), svg("title")];
    const node = svg("g", { class: "switch", click: () => this.#choose(name) }, title, box, text);
    this.#switches.set(name, { node, box, text, title, label: fits ? name : "" });
    return node;
  }
}
