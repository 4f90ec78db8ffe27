// Applies filters in place: fetches the page that the form or link leads to, and swaps in its
// `data-live` parts. Whatever goes wrong, the browser goes to that page instead.

import { RENDERED, announce, onClick } from "./page.js";

const NEAR_ME_METRES = 3000;
// About 100 m: enough for "near me", and no more of a position than that goes in a URL.
const NEAR_ME_DECIMALS = 3;

/** @type {AbortController | undefined} */
let pending;
let shown = location.pathname + location.search;

/**
 * @param {string | URL} target
 * @param {{remember?: boolean}} options
 */
export async function refine(target, { remember = true } = {}) {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  const url = new URL(target, location.href);
  document.getElementById("results")?.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(url, { signal });
    const next = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!response.ok || !next.getElementById("results")) throw new Error("not a page of results");
    if (remember) history.pushState(null, "", url);
    shown = url.pathname + url.search;
    swap(next, remember);
  } catch {
    if (!signal.aborted) location.assign(url);
  }
}

/**
 * A selector that finds the same control in the next page.
 * @param {Element | null} element
 */
function selectorOf(element) {
  if (element?.id) return `#${CSS.escape(element.id)}`;
  if (element instanceof HTMLInputElement) {
    return `input[name="${CSS.escape(element.name)}"][value="${CSS.escape(element.value)}"]`;
  }
  return element?.matches("summary") && element.parentElement?.id
    ? `#${CSS.escape(element.parentElement.id)} > summary`
    : "#total";
}

/**
 * @param {Document} next
 * @param {boolean} keepsTyping
 */
function swap(next, keepsTyping) {
  const focused = document.activeElement;
  const unfolded = [...document.querySelectorAll("[data-live] details[open][id]")].map(
    ({ id }) => id,
  );
  const scrolled = document.querySelector(".shortcuts")?.scrollLeft ?? 0;
  for (const part of document.querySelectorAll("[data-live]")) {
    const replacement = next.getElementById(part.id);
    if (replacement) part.replaceWith(replacement);
  }
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  document.querySelector(".shortcuts")?.scrollTo({ left: scrolled });
  document.title = next.title;
  document.dispatchEvent(new Event(RENDERED));

  if (focused && !focused.isConnected) {
    const successor =
      document.querySelector(selectorOf(focused)) ?? document.getElementById("total");
    successor?.closest("fieldset details")?.setAttribute("open", "");
    // The old field goes back in, with its caret and whatever was typed while the page was fetched.
    const isTyped = keepsTyping && focused.matches("[type=search]") && successor?.id === focused.id;
    if (isTyped) successor?.replaceWith(focused);
    /** @type {HTMLElement | null} */ (isTyped ? focused : successor)?.focus({
      preventScroll: true,
    });
  }
  announce(document.getElementById("total")?.textContent ?? "");
}

/** @param {HTMLFormElement} form */
function submit(form) {
  const url = new URL(form.getAttribute("action") ?? "", location.href);
  for (const [name, value] of new FormData(form)) {
    if (value !== "") url.searchParams.append(name, String(value));
  }
  return refine(url);
}

document.addEventListener("submit", async (event) => {
  if (!(event.target instanceof HTMLFormElement) || event.target.id !== "search") return;
  event.preventDefault();
  await submit(event.target);
  // Where the filters fold, applying them makes way for the results.
  const fold = /** @type {HTMLElement | null} */ (document.querySelector("#filters > summary"));
  if (event.submitter?.matches("#filters-submit, #dates-submit") && fold?.offsetParent) {
    fold.parentElement?.removeAttribute("open");
    fold.focus();
  }
});

document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.form?.hasAttribute("data-auto-submit"))
    return;
  // A date changes at each digit typed, so it waits for Enter or the button.
  if (target.matches("[type=checkbox], [type=radio]")) submit(target.form);
});

onClick("a[data-refine]", (link) => refine(link.getAttribute("href") ?? ""));

onClick("[data-near]", (button) => {
  const { near = "", failure = "" } = button.dataset;
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => {
      const url = new URL(near, location.href);
      url.searchParams.set(
        "near",
        [coords.latitude, coords.longitude]
          .map((degrees) => degrees.toFixed(NEAR_ME_DECIMALS))
          .join(),
      );
      url.searchParams.set("radius", String(NEAR_ME_METRES));
      refine(url);
    },
    () => {
      button.textContent = failure;
      announce(failure);
    },
    { maximumAge: 600_000, timeout: 15_000 },
  );
});

addEventListener("popstate", () => {
  if (location.pathname + location.search !== shown) refine(location.href, { remember: false });
});
