// Runs in the host page. The portal serves this and one of its neighbours as a single script.

/* exported connect, whenParsed, withParams */

/**
 * Makes a frame as tall as its content. Only that frame, at the portal's origin, is listened to.
 * @param {HTMLIFrameElement} frame
 * @param {URL} url
 * @param {(address: string) => void} [onAddress]
 */
function connect(frame, url, onAddress) {
  const greet = () => frame.contentWindow?.postMessage({ parvis: "hello" }, url.origin);
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== frame.contentWindow || origin !== url.origin) return;
    if (data?.parvis === "ready") greet();
    if (data?.parvis === "height" && Number.isFinite(data.height))
      frame.style.height = `${data.height}px`;
    if (data?.parvis === "address" && typeof data.address === "string") onAddress?.(data.address);
  });
  frame.dataset.parvis = "connected";
  frame.title ||= "Agenda";
  frame.allow ||= "geolocation; clipboard-write; autoplay; fullscreen";
  frame.style.border ||= "0";
  if (!frame.width) frame.style.width ||= "100%";
  // A frame that has loaded already will not say so again.
  if (frame.src === url.href) greet();
  else frame.src = url.href;
}

/**
 * @param {URL} url
 * @param {Record<string, string | null | undefined>} params those with no value are left out
 */
function withParams(url, params) {
  for (const [name, value] of Object.entries(params)) {
    if (value) url.searchParams.set(name, value);
  }
  return url;
}

/** @param {() => void} start */
function whenParsed(start) {
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else start();
}
