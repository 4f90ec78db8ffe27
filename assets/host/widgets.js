// Turns each of OpenAgenda's `<blockquote class="oa-agenda">` into a frame of this portal.

/* global connect, whenParsed, withParams */

/** @typedef {{_e?: ((oa: Widgets) => void)[], ready?: (work: (oa: Widgets) => void) => void, widgets?: {load: (element?: Element) => void}}} Widgets */

const scriptUrl = /** @type {HTMLScriptElement} */ (document.currentScript).src;
const NOT_FILTERS = ["size", "limit", "lang", "selection", "all"];

/** @param {HTMLElement} quote */
function embed(quote) {
  const link = quote.querySelector("a");
  if (!link) return;
  const { dataset } = quote;
  const filters = new URL(link.href).searchParams;
  const settings = Object.fromEntries(NOT_FILTERS.map((name) => [name, filters.get(name)]));
  NOT_FILTERS.forEach((name) => filters.delete(name));
  if (dataset.sort) filters.set("sort", dataset.sort);
  const url = withParams(new URL("share", scriptUrl), {
    ...settings,
    lang: settings.lang ?? dataset.lang ?? link.pathname.match(/^\/([a-z]{2})\//)?.[1],
    pre: filters.toString(),
    "embed[filters]": dataset.filters,
    "embed[color]": dataset.primaryColor,
    "embed[baseUrl]":
      dataset.baseUrl === "oa"
        ? "oa"
        : dataset.baseUrl && new URL(dataset.baseUrl, location.href).href,
    "embed[target]": dataset.baseUrlTarget ?? dataset.baseTarget,
    "embed[logo]": dataset.logo,
    "embed[total]": dataset.displayTotal,
    "embed[mapSize]": dataset.mapSize,
    "embed[imageList]": dataset.imageList,
  });
  const frame = document.createElement("iframe");
  frame.title = link.textContent.trim();
  quote.replaceWith(frame);
  let path = "/share";
  connect(frame, url, (address) => {
    const previous = path;
    [path] = address.split("?");
    if (path !== previous && frame.getBoundingClientRect().top < 0) frame.scrollIntoView();
  });
}

/** @param {Element} [element] where to look, if not the whole page */
function load(element = document.documentElement) {
  const selector = "blockquote.oa-agenda";
  const quotes = element.matches(selector) ? [element] : element.querySelectorAll(selector);
  quotes.forEach((quote) => embed(/** @type {HTMLElement} */ (quote)));
}

const hostWindow = /** @type {Window & {oa?: Widgets}} */ (window);
const oa = (hostWindow.oa ??= {});
oa.widgets = { load };
oa.ready = (work) => whenParsed(() => work(oa));
whenParsed(() => load());
// OpenAgenda's loader keeps in `_e` the work that was queued before this script came.
oa._e?.splice(0).forEach(oa.ready);
