/** @file Holds what is known and what is selected, and keeps the views at it. */
/** @import {PortName, PortUse, SwitchStatus} from "./types.js" */
import { Refusal, json } from "./api.js";
import { byId, setText } from "./dom.js";
import { loadPolicy } from "./editor.js";
import { listen } from "./events.js";
import { Fabric } from "./fabric.js";
import { endpoint } from "./format.js";
import { showHealth } from "./health.js";
import { loadHistory } from "./history.js";
import { poll } from "./poll.js";
import { showPortList } from "./port-list.js";
import { readPort, showNoReading, showPort } from "./port.js";
import { showOutage, showStatus } from "./status.js";
import { MOST_PORTS, rank, showVerdict, withholdVerdict } from "./verdict.js";

const STATUS_MS = 3000;
const PORTS_MS = 1000;
const DEPTHS_MS = 250;
const MOST_PORTS_OF_SWITCH = 1000;

const fabric = new Fabric(chooseSwitch, pin);
/** @type {Map<string, SwitchStatus>} */
let switches = new Map();
/** @type {PortUse[]} The fabric's worst. */
let ports = [];
/** @type {PortUse[]} The same, or all those of the chosen switch. */
let listed = [];
/** @type {?string} */
let chosen = null;
/** @type {?PortName} */
let selected = null;
let isPinned = false;
let mayEdit = false;
/** @type {?string} The revision and the role that the page was loaded for. */
let loaded = null;
let drawn = null;
let frame = 0;
/** Events that came while the switches were being listed; the list may be the older of the two. */
let heardMeanwhile = new Map();

const isSelected = (port) => selected !== null && endpoint(port) === endpoint(selected);

/** Waits for a frame, as a revision brings an event from every switch. */
function render() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => {
    showHealth([...switches.values()], chosen, chooseSwitch);
    fabric.showHealth([...switches.values()], chosen);
    fabric.showPorts(ports, selected);
    const down = [...switches.values()].flatMap(({ name, down_ports: own }) =>
      own.map((port) => ({ ...port, switch: name })),
    );
    showPortList(listed, down, selected, pin);
    setText(byId("ports-title"), chosen ? `Ports of ${chosen}` : "Ports");
    byId("all-ports").hidden = chosen === null;
    byId("follow").hidden = !isPinned;
  });
}

function select(port) {
  if (port === null || !isSelected(port)) {
    selected = port;
    showNoReading(port);
    refreshDepths();
  }
  render();
}

function pin(port) {
  isPinned = true;
  select(port);
}

function chooseSwitch(name) {
  chosen = name === chosen ? null : name;
  isPinned = false;
  render();
  refreshPorts();
}

/** Moves only to a port of a worse kind, so that two that are alike do not take turns. */
function followWorst() {
  const isInUse = byId("queues").contains(document.activeElement) || byId("change").open;
  const present = listed.find(isSelected);
  if (isPinned || isInUse || (present && rank(present) <= rank(listed[0]))) return;
  select(listed[0] ?? null);
}

async function loadFabric() {
  const topology = await json("/topology");
  await loadSwitches();
  if (drawn !== JSON.stringify(topology)) fabric.draw(topology);
  drawn = JSON.stringify(topology);
  refreshPorts();
}

async function loadSwitches() {
  const heard = (heardMeanwhile = new Map());
  const statuses = await json("/switches");
  switches = new Map(statuses.map((status) => [status.name, heard.get(status.name) ?? status]));
  if (!switches.has(chosen)) chosen = null;
  if (!switches.has(selected?.switch)) isPinned = false;
  render();
}

/** @param {SwitchStatus} status */
function onSwitch(status) {
  heardMeanwhile.set(status.name, status);
  if (switches.has(status.name)) switches.set(status.name, status);
  render();
}

/** Anything but the API's refusal is a bug, and belongs in the console. */
function reasonOf(error) {
  if (error instanceof Refusal) return error.message;
  throw error;
}

async function readStatus() {
  try {
    const status = await json("/status");
    mayEdit = status.caller.role === "admin";
    showStatus(status);
    showOutage(null);
    const wanted = `${status.revision} ${status.caller.role}`;
    if (wanted === loaded) return;
    await Promise.all([loadFabric(), loadPolicy(mayEdit)]);
    if (await loadHistory(mayEdit)) loaded = wanted;
  } catch (error) {
    loaded = null;
    showOutage(reasonOf(error));
  }
}

async function readPorts() {
  if (drawn === null) return;
  try {
    const reading = await json("/ports", { query: { limit: MOST_PORTS } });
    ports = reading.ports;
    showVerdict(reading, switches.size);
    const query = { switch: chosen, limit: MOST_PORTS_OF_SWITCH };
    listed = chosen === null ? ports : (await json("/ports", { query })).ports;
    followWorst();
  } catch (error) {
    ports = listed = [];
    withholdVerdict(reasonOf(error));
  }
  render();
}

async function readDepths() {
  const port = selected;
  if (port === null) return;
  try {
    const reading = await readPort(port);
    if (isSelected(port)) showPort(reading, [...ports, ...listed].find(isSelected), mayEdit);
  } catch (error) {
    if (isSelected(port)) showNoReading(port, reasonOf(error));
  }
}

const refreshStatus = poll(STATUS_MS, readStatus);
const refreshPorts = poll(PORTS_MS, readPorts);
const refreshDepths = poll(DEPTHS_MS, readDepths);
listen({ revision: refreshStatus, switch: onSwitch });
byId("all-ports").addEventListener("click", () => chooseSwitch(null));
byId("follow").addEventListener("click", () => {
  isPinned = false;
  select(listed[0] ?? null);
});
