/** @file The controller's own state, and who is signed in. */
/** @import {Status} from "./types.js" */
import { byId, setText } from "./dom.js";
import { plural } from "./format.js";

const STORES = { memory: "kept in memory", sqlite: "kept in SQLite", etcd: "kept in etcd" };

/** @param {Status} status */
export function showStatus({ revision, store, members, caller }) {
  const cluster = members.length > 0 && plural(members.length, "member");
  const facts = [`revision ${revision}`, STORES[store.kind], cluster];
  setText(byId("controller"), facts.filter(Boolean).join(" · "));
  byId("controller").title = members.join("\n");
  setText(byId("caller"), caller.token ? `${caller.name} (${caller.role})` : "");
  byId("sign-out").hidden = !caller.token;
  setText(byId("store-error"), store.error ? `Changes are refused for now: ${store.error}` : "");
}

/** @param {?string} reason null once the controller answers again */
export function showOutage(reason) {
  setText(byId("unreachable"), reason ? `${reason} What you see may be out of date.` : "");
  document.body.classList.toggle("stale", reason !== null);
}
