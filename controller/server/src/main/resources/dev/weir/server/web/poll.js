/** @file Repeats a reading while the tab is visible, and never twice at once. */

/**
 * @param {number} pauseMs from the end of one reading to the start of the next, so that a slow
 *     controller is asked less often
 * @param {() => Promise<void>} read
 * @returns {() => void} asks for the next reading without the pause
 */
export function poll(pauseMs, read) {
  let timer;
  let running = false;
  let wanted = false;

  async function run() {
    clearTimeout(timer);
    wanted = running;
    if (running || document.hidden) return;
    running = true;
    try {
      await read();
    } finally {
      running = false;
      timer = setTimeout(run, wanted ? 0 : pauseMs);
    }
  }

  document.addEventListener("visibilitychange", run);
  timer = setTimeout(run);
  return run;
}
