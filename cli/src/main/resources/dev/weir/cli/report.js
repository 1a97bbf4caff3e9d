// Draws `report`. Names are the user's, so they only ever become text nodes.
"use strict";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#555555"];
const TIMES = [
  ["completion.avg_fct_us", "Mean completion time (µs)"],
  ["completion.small.avg_fct_us", "Small flows: mean (µs)"],
  ["completion.small.p99_fct_us", "Small flows: p99 (µs)"],
  ["completion.large.avg_fct_us", "Large flows: mean (µs)"],
  ["completion.avg_slowdown", "Mean slowdown"],
  ["timeouts", "Timeouts"],
];
const main = document.querySelector("main");

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  element.className = className ?? "";
  return element;
}

function number(value) {
  return value == null ? "–" : value.toLocaleString("en", Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}

// The first `texts` columns are names.
function table(parent, texts, head, rows) {
  const element = add(parent, "table");
  [head, ...rows].forEach((cells, row) => {
    const line = add(element, "tr");
    cells.forEach((cell, i) => add(line, row ? "td" : "th", typeof cell === "string" ? cell : number(cell), i < texts ? "text" : ""));
  });
}

// A line is a label, its values, a colour's number, and perhaps a dash pattern.
function plot(parent, title, xLabel, xs, lines) {
  const axis = { values: (_, ticks) => ticks.map(number), grid: { stroke: "#eef1f4" } };
  const series = lines.map(([label, , colour, dash]) => (
    { label, stroke: COLOURS[colour % COLOURS.length], width: dash ? 1 : 2, dash, value: (_, v) => number(v) }));
  new uPlot({
    title, width: 530, height: 260,
    scales: { x: { time: false }, y: { range: (_, least, most) => [0, most * 1.08 || 1] } },
    axes: [{ ...axis, label: xLabel }, { ...axis, size: 64 }],
    series: [{ label: xLabel, value: (_, v) => number(v) }, ...series],
  }, [xs, ...lines.map((line) => line[1])], parent);
}

function drawSweep() {
  const axes = Object.keys(report.axes).filter((axis) => axis !== "seed" && report.axes[axis].length > 1);
  const present = [...new Set(report.summary.flatMap((outcome) => Object.keys(outcome.metrics)))];
  const goodputs = present.filter((key) => /^traffic\..*\.goodput_bps$/.test(key)).slice(0, 6)
    .map((key) => [key, `${key.slice(8, -12)} (Mbit/s)`, 1e6]);
  const shown = present.includes("completion.started") ? TIMES.filter(([key]) => present.includes(key)) : goodputs;
  const cell = (outcome, [key, , unit = 1]) => {
    const value = outcome.metrics[key];
    return value ? number(value.mean / unit) + (value.ci95 == null ? "" : ` ± ${number(value.ci95 / unit)}`) : "–";
  };
  add(main, "h2", "The sweep");
  add(main, "p", "Means over the seeds, with 95% intervals. Small flows are up to 100 KB, and large ones over 10 MB.");
  const x = axes.findLast((axis) => report.axes[axis].every((label) => Number.isFinite(parseFloat(label))));
  if (x) {
    const xs = [...report.axes[x]].sort((a, b) => parseFloat(a) - parseFloat(b));
    const nameOf = (outcome) => axes.filter((axis) => axis !== x).map((axis) => outcome.labels[axis]).join(", ");
    const names = [...new Set(report.summary.map(nameOf))];
    const plots = add(main, "div", "", "plots");
    for (const [key, title, unit = 1] of shown) {
      const at = (name, label) => report.summary.find((o) => nameOf(o) === name && o.labels[x] === label)?.metrics[key];
      plot(plots, title, x, xs.map(parseFloat),
        names.map((name, i) => [name || title, xs.map((label) => (at(name, label) ? at(name, label).mean / unit : null)), i]));
    }
  }
  table(main, axes.length, [...axes, ...shown.map((metric) => metric[1])],
    report.summary.map((outcome) => [...axes.map((axis) => outcome.labels[axis]), ...shown.map((metric) => cell(outcome, metric))]));
}

function drawSeries(parent, results) {
  const slices = results.series;
  const times = slices.map((slice) => slice.from_s * 1000);
  const plots = add(parent, "div", "", "plots");
  plot(plots, "Goodput (Mbit/s)", "ms", times,
    results.traffic.map((traffic, i) => [traffic.name, slices.map((slice) => slice.goodput_bps[i] / 1e6), i]));
  const portOf = (queue) => `${queue.switch}:${queue.port}`;
  const used = slices.flatMap((slice) => slice.queues).filter((queue) => queue.max_queue_bytes > 0);
  for (const port of new Set(used.map(portOf))) {
    const names = [...new Set(used.filter((queue) => portOf(queue) === port).map((queue) => queue.queue))];
    const line = (name, key) => slices.map((slice) => {
      const value = slice.queues.find((queue) => portOf(queue) === port && queue.queue === name)?.[key];
      return value == null ? null : value / 1000;
    });
    plot(plots, `${port}: depth; drop (dashed) and mark (dotted) thresholds (KB)`, "ms", times, names.flatMap((name, i) => [
      [name, line(name, "avg_queue_bytes"), i],
      [`${name} drop`, line(name, "drop_threshold_bytes"), i, [8, 4]],
      [`${name} mark`, line(name, "mark_threshold_bytes"), i, [2, 3]],
    ]).filter(([, values]) => values.some((value) => value != null)));
  }
}

function drawRun(parent, results) {
  parent.replaceChildren();
  results.warnings.forEach((warning) => add(parent, "p", warning, "warning"));
  if (results.series.length) drawSeries(parent, results);
  table(parent, 1, ["Traffic", "Goodput (Mbit/s)", "Round trip (µs)", "Timeouts"],
    results.traffic.map((each) => [each.name, each.goodput_bps / 1e6, each.avg_rtt_us, each.timeouts]));
  const done = results.completion;
  if (done) {
    table(parent, 1, ["Flows", "Completed", "Mean (µs)", "p99 (µs)", "Slowdown"],
      [["All", done], ["Up to 100 KB", done.small], ["Up to 10 MB", done.medium], ["Over 10 MB", done.large]]
        .filter(([, times]) => times).map(([name, t]) => [name, t.completed, t.avg_fct_us, t.p99_fct_us, t.avg_slowdown]));
  }
  for (const phase of results.phases ?? []) {
    add(parent, "h2", `${phase.name} (${number(phase.from_s * 1000)} to ${number(phase.to_s * 1000)} ms)`);
    for (const port of [...phase.ports].sort((a, b) => b.busy - a.busy).filter((each, i) => i === 0 || each.busy > 0.9).slice(0, 6)) {
      add(parent, "p", `${port.switch} port ${port.port}: ${number(100 * port.busy)}% busy, Jain's index ${number(port.jain)}`);
      table(parent, 2, ["Queue", "Standing", "Share (%)", "Due (%)", "Delay (µs)", "Drops", "Marks"],
        phase.queues.filter((q) => q.switch === port.switch && q.port === port.port && (q.due || q.transmit_pkts || q.dropped_pkts || q.shut_out_by))
          .map((q) => [q.queue, results.overloaded ? "–" : q.shut_out_by ? `shut out by ${q.shut_out_by}` : (q.standing ?? "–"), 100 * q.share, 100 * q.due, q.avg_delay_us, q.dropped_pkts, q.ecn_marked_pkts]));
    }
  }
}

document.title = add(main, "h1", report.title).textContent;
if (report.compare.length) {
  table(main, 1, ["", "Paper", "Weir"], report.compare.map((row) => [row.what, row.paper, row.weir]));
}
if (report.runs.length > 1) {
  drawSweep();
  add(main, "h2", "One run");
  const chooser = add(main, "select");
  chooser.ariaLabel = "Run";
  report.runs.forEach((run) => add(chooser, "option", Object.entries(run.labels).map((pair) => pair.join(" ")).join(", ")));
  chooser.onchange = () => drawRun(main.lastChild, report.runs[chooser.selectedIndex].results);
}
if (report.runs.length) drawRun(add(main, "section"), report.runs[0].results);
