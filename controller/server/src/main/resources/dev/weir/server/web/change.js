/** @file The dialog that every change goes through: a dry run, and then the change itself. */
import { json } from "./api.js";
import { byId, html, setText } from "./dom.js";
import { describeOutcome, describePlan, describeRefusal } from "./plan.js";

const WAIT = "5s";
const dialog = byId("change");
const [apply, close] = [byId("apply"), byId("close")];

close.addEventListener("click", () => dialog.close());
// A change that has been sent cannot be called back, so Escape must not seem to do it.
dialog.addEventListener("cancel", (event) => close.disabled && event.preventDefault());

/**
 * @typedef {object} Proposal
 * @property {string} title
 * @property {string} method
 * @property {string} resource
 * @property {Record<string, string>} [headers]
 * @property {string} [body]
 * @property {(line: number) => void} [goToLine] shows a line of the body
 * @property {() => void} [onApplied]
 */

/** The latest proposal; an answer to an earlier one must not be shown as its plan. */
let current;

function show(nodes, stage) {
  byId("change-body").replaceChildren(...nodes);
  apply.hidden = stage === "over";
  apply.disabled = stage !== "planned";
  close.disabled = stage === "applying";
  setText(close, stage === "over" ? "Close" : "Cancel");
  if (stage === "over") close.focus();
}

/**
 * @param {Proposal} proposal
 * @returns {Promise<void>} settles when the dialog closes
 */
export function propose(proposal) {
  current = proposal;
  const { title, method, resource, headers, body } = proposal;
  const goToLine =
    proposal.goToLine &&
    ((line) => {
      dialog.close();
      proposal.goToLine(line);
    });
  const answer = (nodes, stage) => current === proposal && show(nodes, stage);

  async function send(revision) {
    show([html("p", {}, "Applying…")], "applying");
    try {
      // What is applied is what was previewed, or nothing.
      const guarded = { ...headers, "If-Match": `"${revision}"` };
      const call = { method, body, headers: guarded, query: { wait: WAIT } };
      answer(describeOutcome(await json(resource, call)), "over");
      proposal.onApplied?.();
    } catch (refusal) {
      const doubt = "The change may have been made all the same: see the history.";
      const more = refusal.status ? [] : [html("p", {}, doubt)];
      answer([...describeRefusal(refusal, goToLine), ...more], "over");
    }
  }

  setText(byId("change-title"), title);
  show([html("p", {}, "Planning…")], "planning");
  dialog.showModal();
  json(resource, { method, body, headers, query: { dry_run: true } }).then(
    (plan) => {
      if (current === proposal) apply.onclick = () => send(plan.revision);
      answer(describePlan(plan, goToLine), plan.changes.length > 0 ? "planned" : "over");
    },
    (refusal) => answer(describeRefusal(refusal, goToLine), "over"),
  );
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(), { once: true }),
  );
}
