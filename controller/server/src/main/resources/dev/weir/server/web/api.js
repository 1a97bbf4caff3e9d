/** @file Calls the REST API. */
/** @import {Remark} from "./types.js" */

export const ROOT = "/api/v1";
const PATIENCE_MS = 20_000;

/** A problem document, or with status 0, no answer at all. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{detail: string, errors?: Remark[]}} problem
   */
  constructor(status, { detail, errors = [] }) {
    super(detail);
    this.status = status;
    this.errors = errors;
  }
}

/** @param {...(string | number)} segments */
export const path = (...segments) => `/${segments.map(encodeURIComponent).join("/")}`;

/**
 * @typedef {object} Call
 * @property {string} [method]
 * @property {Record<string, string | number | boolean>} [query]
 * @property {Record<string, string>} [headers]
 * @property {string} [body]
 */

/**
 * @param {string} resource
 * @param {Call} [call]
 * @returns {Promise<{text: string, etag: ?string}>}
 */
export async function request(resource, { query, ...init } = {}) {
  const url = ROOT + resource + (query ? `?${new URLSearchParams(query)}` : "");
  let response, text;
  try {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    response = await fetch(url, { cache: "no-store", signal, ...init });
    text = await response.text();
  } catch {
    throw new Refusal(0, { detail: "The controller does not answer." });
  }
  if (response.ok) return { text, etag: response.headers.get("ETag") };
  if (response.status === 401) location.assign("/sign-in");
  // A proxy in between answers with a page of its own.
  const isProblem = response.headers.get("Content-Type")?.includes("problem+json");
  throw new Refusal(
    response.status,
    isProblem ? JSON.parse(text) : { detail: `The answer was HTTP ${response.status}.` },
  );
}

/** @type {(resource: string, call?: Call) => Promise<any>} */
export async function json(resource, call = {}) {
  const headers = { Accept: "application/json", ...call.headers };
  return JSON.parse((await request(resource, { ...call, headers })).text);
}
