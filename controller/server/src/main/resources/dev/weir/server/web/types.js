/** @file The parts of the API's schemas that the dashboard reads; openapi.yaml has them whole. */

/**
 * @typedef {object} QueueUse
 * @property {string} queue
 * @property {number} [share]
 * @property {number} [due]
 * @property {"idle" | "fair" | "starved" | "hogging"} [standing]
 * @property {?string} [shut_out_by]
 * @property {number} [weight]
 * @property {boolean} [strict]
 * @property {number} [dropped_pps]
 * @property {number} [marked_pps]
 */

/**
 * @typedef {QueueUse & {id: number, depth_bytes: number, drop_threshold_bytes: number,
 *   mark_threshold_bytes: ?number}} QueueReading
 * @typedef {{switch: string, port_name: string, peer?: ?string}} PortName
 * @typedef {PortName & {profile: string, rate_bps: number, busy: number, slow_link: boolean,
 *   notes: string[], queues: QueueUse[]}} PortUse
 * @typedef {{switch: string, reason: string}} Trouble
 * @typedef {{ports: PortUse[], unread: Trouble[], not_forwarding?: Trouble[],
 *   down_ports?: (PortName & Trouble)[]}} Ports
 * @typedef {{tenant: ?string, queue_id: number, arrival_bps: number, fair_bps: ?number}} TenantUse
 * @typedef {PortName & {profile: string, rate_bps: number, buffer_bytes: number,
 *   queues: QueueReading[], tenants?: TenantUse[]}} PortQueues
 */

/**
 * @typedef {object} SwitchStatus
 * @property {string} name
 * @property {string} target
 * @property {"connecting" | "standby" | "primary" | "disconnected"} role
 * @property {number} revision
 * @property {number} applied_revision
 * @property {?string} last_error
 * @property {string[]} warnings
 * @property {"yes" | "no" | "unknown"} forwarding
 * @property {?string} forwarding_reason
 * @property {{port_name: string, reason: string}[]} down_ports
 * @property {string[]} unknown_ports
 * @property {?string} member
 * @property {string} [note]
 */

/**
 * @typedef {{switches?: {name: string}[], hosts?: {name: string}[],
 *   links?: {a: string, b: string}[]}} Topology
 * @typedef {{revision: number, store: {kind: string, error: ?string}, members: string[],
 *   caller: {name: string, role: "admin" | "read-only", token: boolean}}} Status
 * @typedef {{revision: number, time: string, author: string, changes: string[]}} Revision
 * @typedef {{pointer: string, detail: string, line?: number}} Remark
 * @typedef {{revision: number, changes: string[], warnings?: Remark[],
 *   switches: {name: string, note?: string, entries: string[], ports: string[]}[]}} Plan
 * @typedef {{revision: number, behind?: {switch: string, reason: string}[]}} Accepted
 */

export {};
