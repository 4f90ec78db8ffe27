// What the other modules share.

export const RENDERED = "parvis:rendered";

/**
 * Handles plain clicks on what matches, now or after the page has changed.
 * @param {string} selector
 * @param {(element: HTMLElement) => unknown} handle
 */
export function onClick(selector, handle) {
  document.addEventListener("click", (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (!(element instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.shiftKey)
      return;
    event.preventDefault();
    handle(element);
  });
}

/**
 * Runs now, and again each time results are replaced in place.
 * @param {() => void} update
 */
export function onRender(update) {
  update();
  document.addEventListener(RENDERED, update);
}

/**
 * Says something to screen readers.
 * @param {string} text
 */
export function announce(text) {
  const announcer = document.getElementById("announcer");
  // A new node is read out even if its words are the same as before.
  announcer?.replaceChildren(Object.assign(document.createElement("p"), { textContent: text }));
}

/**
 * What this site keeps in the browser under a name. Storage may be refused, in a frame above all.
 * @param {string} name
 */
export function stored(name) {
  const key = `parvis:${document.body.dataset.root ?? ""}:${name}`;
  /** @type {unknown} */
  let unsaved = null;
  return {
    /** @returns {unknown} */
    read() {
      try {
        return unsaved ?? JSON.parse(localStorage.getItem(key) ?? "null");
      } catch {
        return null;
      }
    },
    /** @param {unknown} value */
    write(value) {
      try {
        localStorage.setItem(key, JSON.stringify(value));
      } catch {
        unsaved = value;
      }
    },
  };
}
