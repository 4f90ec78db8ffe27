// A button that says for a moment that its work is done.

import { announce } from "./page.js";

const MILLISECONDS = 2000;

/** @param {HTMLElement} button Its `data-done` has the words. */
export function showDone(button) {
  const [label, done] = [button.textContent, button.dataset.done ?? ""];
  if (label === done) return;
  announce(done);
  button.textContent = done;
  setTimeout(() => (button.textContent = label), MILLISECONDS);
}
