// Asks before any tracker is loaded, and lets visitors take their consent back.

import { onClick, stored } from "./page.js";

// The CNIL advises asking again after six months.
const REMEMBER_MILLISECONDS = 182 * 24 * 3600 * 1000;
const TRACKER_COOKIE = /^(_ga|_gid|_gat|_pk_|mtm_)/;

const storage = stored("consent");
const cookiePath = document.body.dataset.root || "/";
const banner = document.getElementById("consent");
const page = /** @type {Window & {_paq?: unknown[], dataLayer?: unknown[]}} */ (window);
let isTracking = false;

/** @returns {boolean | undefined} */
function choice() {
  const { accepted, at = 0 } = /** @type {{accepted?: boolean, at?: number}} */ (
    storage.read() ?? {}
  );
  return Date.now() - at < REMEMBER_MILLISECONDS ? accepted : undefined;
}

/** @param {string} src */
function loadScript(src) {
  document.head.append(Object.assign(document.createElement("script"), { src }));
}

/** @type {(...values: unknown[]) => void} */
const gtag = function () {
  // Google's script wants the `arguments` object itself.
  (page.dataLayer ??= []).push(arguments);
};

function track() {
  const { matomoUrl, matomoSite, googleId } = banner?.dataset ?? {};
  if (isTracking) return;
  isTracking = true;
  if (matomoUrl) {
    page._paq = [
      ["setTrackerUrl", `${matomoUrl}/matomo.php`],
      ["setSiteId", matomoSite],
      ["setCookiePath", cookiePath],
      ["trackPageView"],
      ["enableLinkTracking"],
    ];
    loadScript(`${matomoUrl}/matomo.js`);
  }
  if (googleId) {
    gtag("js", new Date());
    gtag("config", googleId, { cookie_domain: "none", cookie_path: cookiePath });
    loadScript(`https://www.googletagmanager.com/gtag/js?id=${googleId}`);
  }
}

/** Removes the cookies of this host and this path: any others are the surrounding site's. */
function forgetTrackers() {
  const names = document.cookie.split("; ").map((cookie) => cookie.split("=")[0]);
  for (const name of names.filter((candidate) => TRACKER_COOKIE.test(candidate))) {
    document.cookie = `${name}=; max-age=0; path=${cookiePath}`;
  }
}

if (parent !== window) {
  // A host page measures its own audience, and asks for its own consent.
  document.querySelectorAll("[data-consent]").forEach((button) => button.remove());
} else if (banner) {
  const asks = banner.hasAttribute("data-ask");
  banner.hidden = !asks || choice() !== undefined;
  if (choice() ?? !asks) track();
  else if (choice() === false) forgetTrackers();

  onClick("[data-consent]", ({ dataset: { consent } }) => {
    banner.hidden = consent !== "manage";
    if (!banner.hidden) return banner.querySelector("button")?.focus();
    storage.write({ accepted: consent === "accept", at: Date.now() });
    document.getElementById("main")?.focus({ preventScroll: true });
    if (consent === "accept") track();
    // A tracker that is running only stops with its page.
    else if (isTracking) location.reload();
  });
}
