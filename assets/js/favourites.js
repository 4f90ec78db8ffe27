// Favourites stay in the browser. Their page is the list, filtered by their uids.

import { onClick, onRender, stored } from "./page.js";

// The portal's limit on uids in one URL.
const MAX_FAVOURITES = 300;
const storage = stored("favourites");

/** @returns {string[]} */
function favourites() {
  const uids = storage.read();
  return Array.isArray(uids) ? uids.map(String).filter((uid) => /^\d+$/.test(uid)) : [];
}

function show() {
  const uids = favourites();
  for (const button of document.querySelectorAll("[data-favourite]")) {
    button.setAttribute(
      "aria-pressed",
      String(uids.includes(button.getAttribute("data-favourite") ?? "")),
    );
  }
  for (const link of document.querySelectorAll("a[data-favourites]")) {
    const url = new URL(link.getAttribute("href") ?? "", location.href);
    url.searchParams.delete("uid");
    for (const uid of uids.length > 0 ? uids : ["-1"]) url.searchParams.append("uid", uid);
    link.setAttribute("href", url.pathname + url.search);
    link.querySelector(".count")?.replaceChildren(uids.length > 0 ? String(uids.length) : "");
  }
}

onClick("[data-favourite]", ({ dataset: { favourite = "" } }) => {
  const uids = favourites();
  const changed = uids.includes(favourite)
    ? uids.filter((uid) => uid !== favourite)
    : [...uids, favourite];
  storage.write(changed.slice(-MAX_FAVOURITES));
  show();
});

onRender(show);
addEventListener("storage", show);
addEventListener("pageshow", show);
