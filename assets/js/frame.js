// The portal's side of an embed: tells the host page its height and its address, and sends links
// where they belong. The host's side is in host/common.js.

import { RENDERED } from "./page.js";

const { root = "", frameParents = "", linkTarget = "" } = document.body.dataset;
const isEmbedRoute = document.body.classList.contains("embedded");
const allowedOrigins = frameParents ? [location.origin, ...frameParents.split(" ")] : null;

/** @type {string | undefined} */
let hostOrigin;

/** @param {Record<string, unknown>} message */
function tell(message) {
  if (hostOrigin) parent.postMessage(message, hostOrigin);
}

function tellHeight() {
  tell({
    parvis: "height",
    height: Math.ceil(document.documentElement.getBoundingClientRect().height),
  });
}

function tellAddress() {
  tell({
    parvis: "address",
    address: (location.pathname.slice(root.length) || "/") + location.search,
  });
}

/** @param {HTMLAnchorElement} link */
function aim(link) {
  if (!link.protocol.startsWith("http") || link.target || link.hasAttribute("data-refine")) return;
  const within = isEmbedRoute ? `${root}/share` : root;
  const staysInside =
    link.origin === location.origin && `${link.pathname}/`.startsWith(`${within}/`);
  const isCard = Boolean(link.closest(".card"));
  if (isCard && document.body.classList.contains("page-preview")) {
    // A preview is too small to hold an event's page.
    if (staysInside) link.href = link.href.replace(`${within}/`, `${root}/`);
    link.target = linkTarget || (staysInside ? "_blank" : "_top");
  } else if (isCard && (linkTarget || !staysInside)) {
    link.target = linkTarget || "_blank";
  } else if (!staysInside) {
    link.target = "_blank";
  }
}

function aimLinks() {
  document.querySelectorAll("a").forEach(aim);
}

if (parent !== window) {
  document.documentElement.classList.add("framed");
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent || data?.parvis !== "hello" || allowedOrigins?.includes(origin) === false)
      return;
    // A host page opened from a file has no origin to address.
    hostOrigin = origin === "null" ? "*" : origin;
    tellHeight();
    tellAddress();
  });
  new ResizeObserver(tellHeight).observe(document.documentElement);
  document.addEventListener(RENDERED, () => {
    aimLinks();
    tellAddress();
  });
  document.addEventListener("click", aimLinks, true);
  aimLinks();
  // It holds nothing, so any parent may hear it. The answer says who the parent is.
  parent.postMessage({ parvis: "ready" }, "*");
}
