/** @file The policy as YAML. New revisions replace the text, unless it has been edited. */
import { request } from "./api.js";
import { propose } from "./change.js";
import { byId, setText } from "./dom.js";

const YAML = "application/yaml";
const area = byId("yaml");
const numbers = byId("line-numbers");

/** The policy that the text began as, and the newest that is known. */
let base = { text: "", etag: null };
let latest = base;
let mayEdit = false;

const isEdited = () => area.value !== base.text;
const revisionOf = ({ etag }) => etag?.match(/\d+/)?.[0];

function render() {
  const isStale = base.etag !== latest.etag;
  area.readOnly = !mayEdit;
  byId("preview").disabled = !mayEdit || !isEdited();
  byId("discard").disabled = !isEdited() && !isStale;
  byId("keep-draft").hidden = !mayEdit || !isStale;
  const state = [
    `revision ${revisionOf(base)}`,
    isEdited() && "edited",
    isStale && `revision ${revisionOf(latest)} has come since`,
    !mayEdit && "read-only",
  ];
  setText(byId("editor-state"), state.filter(Boolean).join(" · "));
  setText(numbers, Array.from(area.value.split("\n"), (_, index) => index + 1).join("\n"));
  numbers.scrollTop = area.scrollTop;
}

function discard() {
  base = latest;
  area.value = base.text;
  render();
}

function goToLine(line) {
  const all = area.value.split("\n");
  const start = all.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (all[line - 1]?.length ?? 0));
  area.scrollTop = (area.scrollHeight * (line - 1)) / all.length - area.clientHeight / 2;
}

function preview({ etag }) {
  const before = latest;
  propose({
    title: "Change the policy",
    method: "PUT",
    resource: "/policy",
    headers: { "Content-Type": YAML, "If-Match": etag },
    body: area.value,
    goToLine,
    onApplied() {
      // The new revision may be read before the answer comes, or after it.
      if (latest === before) latest = { text: area.value, etag };
      discard();
    },
  });
}

/** @param {boolean} allowed whether the caller may change the policy */
export async function loadPolicy(allowed) {
  const read = await request("/policy", { headers: { Accept: YAML } });
  if (read.etag !== latest.etag) latest = read;
  mayEdit = allowed;
  // A change to the topology alone is a revision too, and is no reason to refuse the edit.
  if (latest.text === base.text) base = latest;
  if (!isEdited() && base !== latest) discard();
  render();
}

area.addEventListener("input", render);
area.addEventListener("scroll", () => (numbers.scrollTop = area.scrollTop));
byId("discard").addEventListener("click", discard);
byId("preview").addEventListener("click", () => preview(base));
byId("keep-draft").addEventListener("click", () => preview(latest));
addEventListener("beforeunload", (event) => isEdited() && event.preventDefault());
