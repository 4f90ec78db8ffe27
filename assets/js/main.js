// Adds to pages that already work without it.

import "./favourites.js";
import "./live.js";
import { onClick, onRender } from "./page.js";

/** @param {HTMLImageElement} image */
function settle(image) {
  // A browser that cannot read WebP gets the JPEG.
  if (image.naturalWidth === 0 && image.srcset) return image.removeAttribute("srcset");
  if (!image.matches(".poster-image, .venue-image img")) return;
  if (image.naturalWidth > 0) return image.classList.add("loaded");
  image.parentElement?.querySelector(".poster-ground")?.remove();
  image.closest("figure")?.querySelector("figcaption")?.remove();
  image.remove();
}

for (const type of ["load", "error"]) {
  document.addEventListener(
    type,
    ({ target }) => target instanceof HTMLImageElement && settle(target),
    true,
  );
}
onRender(() => [...document.images].filter((image) => image.complete).forEach(settle));

onClick("[data-copy]", async (button) => {
  const copy = button.dataset.copy ?? "";
  try {
    await navigator.clipboard.writeText(copy);
    (await import("./done.js")).showDone(button);
  } catch {
    // There is no clipboard on a plain http:// site.
    prompt(button.textContent, copy);
  }
});

onClick("[data-player]", (link) => {
  const frame = document.createElement("iframe");
  frame.src = link.dataset.player ?? "";
  frame.title = link.textContent;
  frame.allow = "autoplay; fullscreen; picture-in-picture";
  link.parentElement?.replaceChildren(frame);
  frame.focus();
});

onClick("[data-load-map]", async (button) => {
  const { showMap } = await import("./map.js");
  await showMap(/** @type {HTMLElement} */ (button.closest(".map")));
});
