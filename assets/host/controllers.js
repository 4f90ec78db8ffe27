// Drives the frames of agenda-portal's three kinds of embed. Loading it twice does no harm.

/* global connect, whenParsed, withParams */

/**
 * The frame's URL, with its `data-` attributes as parameters.
 * @param {HTMLIFrameElement} frame
 * @param {string} address
 * @param {string} [query]
 */
function frameUrl(frame, address, query = frame.dataset.query) {
  const { count, randomFromSet, lang, pre } = frame.dataset;
  const url = new URL(address, location.href);
  for (const [name, value] of new URLSearchParams(query)) url.searchParams.append(name, value);
  const size = randomFromSet
    ? { limit: randomFromSet, subsetRandom: count ?? "3" }
    : { limit: count };
  return withParams(url, { ...size, lang: url.searchParams.get("lang") ?? lang, pre });
}

/**
 * Where the events of a preview or a shared list open.
 * @param {HTMLIFrameElement} frame
 * @param {string} address
 */
function listUrl(frame, address) {
  const { targetUrl, targetIframe } = frame.dataset;
  const url = frameUrl(frame, address);
  if (!targetUrl) return url;
  const target = new URL(targetUrl, location.href).href;
  const holdsFrame = targetIframe !== undefined && !["0", "false"].includes(targetIframe);
  const destination = holdsFrame
    ? { "embed[portalUrl]": target }
    : { "embed[baseUrl]": `${target.replace(/\/$/, "")}/events` };
  return withParams(url, { ...destination, "embed[target]": "_top" });
}

/**
 * The portal's address that the host's hash stands for, if the hash is not the host's own.
 * @returns {string | undefined}
 */
function addressInHash() {
  const hash = location.hash.slice(1);
  if (hash.startsWith("?")) return `/${hash}`;
  return /^\/(?![/\\])/.test(hash) ? hash : undefined;
}

/**
 * The whole portal. With `ownsHash`, the host's hash and the portal's address follow each other.
 * @param {HTMLIFrameElement} frame
 * @param {boolean} ownsHash
 */
function connectPortal(frame, ownsHash) {
  const root = new URL(frame.dataset.oaPortal ?? "", location.href).href.replace(/\/$/, "");
  const urlOf = (/** @type {string | undefined} */ address) =>
    address ? frameUrl(frame, root + address, "") : frameUrl(frame, `${root}/`);
  /** @type {string | undefined} */
  let current;
  connect(frame, urlOf(ownsHash ? addressInHash() : undefined), (reported) => {
    const url = new URL(reported, "https://portal.invalid");
    // The frame's attributes put these back.
    for (const name of ["pre", "limit"]) url.searchParams.delete(name);
    if (url.searchParams.get("lang") === frame.dataset.lang) url.searchParams.delete("lang");
    const previous = current;
    current = url.pathname + url.search;
    if (previous === undefined || previous === current) return;
    if (ownsHash) history.replaceState(history.state, "", `#${current.replace(/^\/\?/, "?")}`);
    const top = frame.getBoundingClientRect().top - Number(frame.dataset.scrollOffset ?? 0);
    if (top < 0 && previous.split("?")[0] !== url.pathname) scrollBy({ top });
  });
  if (!ownsHash) return;
  addEventListener("hashchange", () => {
    const address = addressInHash();
    if (address === current || (!address && location.hash)) return;
    frame.contentWindow?.location.replace(urlOf(address));
  });
}

whenParsed(() => {
  const firstPortal = document.querySelector("iframe[data-oa-portal]");
  for (const frame of document.querySelectorAll("iframe")) {
    const { parvis, oaPortal, oaPreview, oaFrame } = frame.dataset;
    if (parvis) continue;
    if (oaPortal) connectPortal(frame, frame === firstPortal);
    else if (oaPreview) connect(frame, listUrl(frame, oaPreview));
    else if (oaFrame !== undefined) connect(frame, listUrl(frame, frame.src));
  }
});
