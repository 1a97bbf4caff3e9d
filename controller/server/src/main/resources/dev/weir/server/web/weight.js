/** @file The field that changes one queue's weight. */
import { path } from "./api.js";
import { propose } from "./change.js";
import { html } from "./dom.js";

/**
 * @param {string} profile
 * @param {string} queue
 * @returns {HTMLFormElement}
 */
export function weightForm(profile, queue) {
  const label = `Weight of ${queue}`;
  const limits = { type: "number", min: 1, max: 1000, required: "" };
  const input = html("input", { ...limits, "aria-label": label });
  const button = html("button", { "aria-label": `Preview the weight of ${queue}` }, "Set…");
  const form = html("form", { class: "weight" }, input, button);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await propose({
      title: `${label}, on every port with the profile ${profile}`,
      method: "PATCH",
      resource: path("profiles", profile, "queues", queue),
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ weight: input.valueAsNumber }),
    });
    form.reset();
  });
  return form;
}

/**
 * A field shows its default until somebody types in it, so a reading never undoes their typing.
 * @param {HTMLFormElement} form
 * @param {number | undefined} weight
 * @param {boolean} mayEdit
 */
export function showWeight(form, weight, mayEdit) {
  const [input, button] = form.elements;
  if (input.defaultValue !== String(weight ?? "")) input.defaultValue = weight ?? "";
  input.disabled = button.disabled = !mayEdit;
}
