/** @file Follows the controller's server-sent events. */
import { ROOT } from "./api.js";

const RETRY_MS = 3000;

/**
 * Every new stream begins with the present revision and every switch, so a gap loses nothing.
 * @param {Record<string, (data: any) => void>} listeners by the event's name
 */
export function listen(listeners) {
  let source, timer;

  function connect() {
    clearTimeout(timer);
    source?.close();
    // A browser has six connections to a host for all of its tabs, and a stream holds one.
    if (document.hidden) return;
    source = new EventSource(`${ROOT}/events`);
    for (const [name, listener] of Object.entries(listeners)) {
      source.addEventListener(name, (event) => listener(JSON.parse(event.data)));
    }
    // EventSource itself gives up after any answer but 200.
    source.addEventListener("error", () => {
      source.close();
      timer = setTimeout(connect, RETRY_MS * (1 + Math.random()));
    });
  }

  document.addEventListener("visibilitychange", connect);
  connect();
}
