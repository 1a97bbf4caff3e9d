/** @file Makes a long list of buttons one stop for Tab, with the arrow keys inside it. */

/**
 * Call it whenever the rows have changed.
 * @param {HTMLElement} list whose rows each hold one button
 */
export function walkWithArrows(list) {
  const buttons = [...list.querySelectorAll("button")];
  const stop =
    buttons.find((button) => button === document.activeElement) ??
    buttons.find((button) => button.ariaPressed === "true") ??
    buttons[0];
  buttons.forEach((button) => (button.tabIndex = button === stop ? 0 : -1));
  list.onkeydown = (event) => {
    const at = buttons.indexOf(event.target);
    const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: buttons.length - 1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    buttons[to]?.focus();
    walkWithArrows(list);
  };
}
