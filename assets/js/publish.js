// The buttons of the pages under /publish.

import { showDone } from "./done.js";
import { onClick } from "./page.js";

// A preview shows the sheet alone.
if (window !== top) document.querySelector(".sheet-tools")?.remove();

onClick("[data-print]", () => print());

// A mail client pastes the message, and a mailing tool's code editor its source.
onClick("[data-copy-page]", async (button) => {
  const url = button.dataset.copyPage ?? "";
  const source = fetch(url).then((response) => {
    if (!response.ok) throw new Error(`${url} answers ${response.status}`);
    return response.text();
  });
  /** @param {string} type */
  const as = (type) => source.then((text) => new Blob([text], { type }));
  try {
    await navigator.clipboard.write([
      new ClipboardItem({ "text/html": as("text/html"), "text/plain": as("text/plain") }),
    ]);
    showDone(button);
  } catch {
    // There is no clipboard on a plain http:// site, so the file is saved instead.
    button.parentElement?.querySelector("a[download]")?.dispatchEvent(new MouseEvent("click"));
  }
});
