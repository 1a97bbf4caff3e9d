/** @file One queue's depth against its thresholds, over time. */
/* global uPlot */
/** @import {QueueReading} from "./types.js" */
import { html, setText } from "./dom.js";
import { bytes } from "./format.js";

const WINDOW_S = 30;
/** After a longer silence, as in a hidden tab, the lines break. */
const GAP_S = 4;

/** A function, so that each drawing follows the colour scheme of the moment. */
const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(name);
const line = (name, more) => ({ stroke: colour(name), width: 2, points: { show: false }, ...more });
const axis = (more) => ({
  stroke: colour("--quiet"),
  font: "11px system-ui, sans-serif",
  grid: { stroke: colour("--rule"), width: 1 },
  ticks: { show: false },
  ...more,
});

export class DepthChart {
  #samples = [];
  #ceiling = 1;
  #caption = html("span", { class: "quiet" });
  #plot;
  #resizing;

  /**
   * @param {HTMLElement} parent
   * @param {string} name
   */
  constructor(parent, name) {
    const frame = html("div", { class: "plot", "aria-hidden": true });
    const caption = html("figcaption", {}, html("b", {}, name), this.#caption);
    parent.append(html("figure", {}, caption, frame));
    const size = () => ({ width: frame.clientWidth, height: frame.clientHeight });
    const options = {
      ...size(),
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [-WINDOW_S, 0] },
        y: { range: () => [0, 1.05 * this.#ceiling] },
      },
      axes: [
        axis({ size: 24, incrs: [10], space: 30, values: (_, at) => at.map(ago) }),
        axis({ size: 52, gap: 2, values: (_, at) => at.map(bytes) }),
      ],
      series: [
        {},
        line("--depth", { fill: colour("--depth-fill"), width: 1.5 }),
        line("--bad", { dash: [7, 4] }),
        line("--mark", { dash: [2, 3] }),
      ],
    };
    this.#plot = new uPlot(options, [[], [], [], []], frame);
    this.#resizing = new ResizeObserver(() => this.#plot.setSize(size()));
    this.#resizing.observe(frame);
  }

  /**
   * @param {QueueReading} queue
   * @param {number} ceiling the same for all of a port's queues, so that they can be compared
   */
  add({ depth_bytes: depth, drop_threshold_bytes: drop, mark_threshold_bytes: mark }, ceiling) {
    const now = performance.now() / 1000;
    const last = this.#samples.at(-1)?.[0] ?? now;
    if (now - last > GAP_S) this.#samples.push([last + GAP_S, null, null, null]);
    this.#samples.push([now, depth, drop, mark]);
    this.#samples = this.#samples.filter(([time]) => now - time <= WINDOW_S + 1);
    this.#ceiling = ceiling;
    const column = (index) => this.#samples.map((sample) => sample[index]);
    this.#plot.setData([column(0).map((time) => time - now), column(1), column(2), column(3)]);
    const marking = mark === null ? "no marking" : `mark ${bytes(mark)}`;
    setText(this.#caption, `${bytes(depth)}\ndrop ${bytes(drop)} · ${marking}`);
  }

  destroy() {
    this.#resizing.disconnect();
    this.#plot.destroy();
  }
}

function ago(seconds) {
  return seconds === 0 ? "now" : `−${-seconds} s`;
}
