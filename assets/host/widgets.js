// Turns each of OpenAgenda's `<blockquote class="oa-agenda">` into a frame of this portal.

/* global connect, whenParsed, withParams */

/** @typedef {{_e?: ((oa: Widgets) => void)[], ready?: (work: (oa: Widgets) => void) => void, widgets?: {load: (element?: Element) => void}}} Widgets */

const portalRoot = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src);
const NOT_FILTERS = ["size", "limit", "lang", "selection", "all"];
const OTHER_VIEWS = ["calendar", "map", "share", "preview", "embed", "events", "venues", "p"];

/**
 * The selection that a link to the portal names by its path.
 * @param {HTMLAnchorElement} link
 */
function selectionOf(link) {
  if (!link.href.startsWith(portalRoot.href)) return undefined;
  const [first] = link.pathname.slice(portalRoot.pathname.length).split("/");
  return OTHER_VIEWS.includes(first) ? undefined : decodeURIComponent(first);
}

/**
 * OpenAgenda's recipe for a preview: a few events with no count and no filter, and as its base the
 * page of the host's site that holds the whole list.
 * @param {DOMStringMap} dataset
 * @param {HTMLAnchorElement} link
 */
function isPreview({ baseUrl, displayTotal, filters }, link) {
  const isOnHost =
    baseUrl !== "oa" && baseUrl && new URL(baseUrl, location.href).origin === location.origin;
  return Boolean(
    isOnHost && displayTotal === "0" && !filters && new URL(link.href).searchParams.has("size"),
  );
}

/**
 * @param {HTMLElement} quote
 * @param {HTMLAnchorElement} link
 */
function frameUrl({ dataset }, link) {
  const filters = new URL(link.href).searchParams;
  const settings = Object.fromEntries(NOT_FILTERS.map((name) => [name, filters.get(name)]));
  NOT_FILTERS.forEach((name) => filters.delete(name));
  if (dataset.sort) filters.set("sort", dataset.sort);
  const [route, baseOption] = isPreview(dataset, link)
    ? ["preview", "embed[widgetUrl]"]
    : ["share", "embed[baseUrl]"];
  // An attribute with no value is on.
  const flag = (/** @type {string | undefined} */ value) => (value === "" ? "1" : value);
  return withParams(new URL(route, portalRoot), {
    ...settings,
    size: settings.size ?? dataset.pageSize,
    selection: settings.selection ?? selectionOf(link),
    lang: settings.lang ?? dataset.lang ?? link.pathname.match(/^\/([a-z]{2})\//)?.[1],
    pre: filters.toString(),
    [baseOption]:
      dataset.baseUrl === "oa"
        ? "oa"
        : dataset.baseUrl && new URL(dataset.baseUrl, location.href).href,
    "embed[filters]": dataset.filters,
    "embed[color]": dataset.primaryColor,
    "embed[target]": dataset.baseUrlTarget ?? dataset.baseTarget,
    "embed[logo]": dataset.logo,
    "embed[total]": dataset.displayTotal,
    "embed[mapSize]": dataset.mapSize,
    "embed[imageList]": dataset.imageList,
    "embed[layout]": dataset.itemLayout,
    "embed[minWidth]": asLength(dataset.itemMinWidth),
    "embed[hideLocation]": flag(dataset.hideLocation),
    "embed[contribute]": flag(dataset.contributionButton),
    "embed[export]": flag(dataset.exportModal),
  });
}

/** @param {string | undefined} value a bare number is in pixels */
function asLength(value) {
  return value?.replace(/^[\d.]+$/, "$&px");
}

/**
 * Whether a parameter is for the blockquote to set, and so no part of a shared address.
 * @param {string} name
 */
function isOwn(name) {
  return /^(pre|embed|size|limit|lang|selection)($|\[)/.test(name);
}

/**
 * The frame's address as it goes after `#!`.
 * @param {string} reported
 */
function hashOf(reported) {
  const url = new URL(reported, portalRoot);
  const query = new URLSearchParams(
    [...url.searchParams].filter(([name]) => !isOwn(name)),
  ).toString();
  return `#!${url.pathname.replace(/^\/share/, "") || "/"}${query && "?"}${query}`;
}

/**
 * What the host's hash asks the frame to show. Those of OpenAgenda's own frames end the same way.
 * @param {URL} home the frame's first address
 */
function urlInHash(home) {
  if (!location.hash.startsWith("#!")) return home;
  const [address, query] = location.hash.slice(2).split("?");
  const [path] = /\/(events\/[\w%-]+(\/t\/\d+)?|p\/\d+)$/.exec(address) ?? [""];
  const url = new URL(home);
  url.pathname += path;
  for (const [name, value] of new URLSearchParams(query)) {
    if (!isOwn(name)) url.searchParams.append(name, value);
  }
  return url;
}

/** @param {HTMLElement} quote */
function embed(quote) {
  const link = quote.querySelector("a");
  if (!link) return;
  const home = frameUrl(quote, link);
  const frame = document.createElement("iframe");
  frame.title = link.textContent.trim();
  const height = asLength(quote.dataset.iframeHeight);
  if (height) Object.assign(frame.style, { minHeight: height, maxHeight: height });
  const ownsHash =
    !isPreview(quote.dataset, link) && !document.querySelector("iframe[data-parvis-hash]");
  frame.toggleAttribute("data-parvis-hash", ownsHash);
  quote.replaceWith(frame);

  /** @type {string | undefined} */
  let current;
  connect(frame, ownsHash ? urlInHash(home) : home, (reported) => {
    const previous = current;
    current = hashOf(reported);
    if (previous === undefined || previous === current) return;
    if (ownsHash) history.replaceState(history.state, "", current);
    const hasNewPath = previous.split("?")[0] !== current.split("?")[0];
    if (hasNewPath && frame.getBoundingClientRect().top < 0) frame.scrollIntoView();
  });
  if (!ownsHash) return;
  addEventListener("hashchange", () => {
    const isHosts = location.hash && !location.hash.startsWith("#!");
    if (!isHosts && location.hash !== current)
      frame.contentWindow?.location.replace(urlInHash(home));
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
