// The lobby screen: shows its events in turn, and fetches them anew now and then.

const SLIDE_MILLISECONDS = 12_000;
const RENEWAL_MILLISECONDS = 5 * 60_000;
const PATIENCE_MILLISECONDS = 30_000;

const pause = document.getElementById("pause");
const isPaused = () => pause?.getAttribute("aria-pressed") === "true";
let position = 0;

/** @param {ParentNode} page */
function slidesOf(page) {
  return /** @type {HTMLElement[]} */ ([...page.querySelectorAll("#main [data-end]")]);
}

/** @param {number} step */
function move(step) {
  // With no network, events still go when they end.
  for (const slide of slidesOf(document)) {
    if (Date.parse(slide.dataset.end ?? "") <= Date.now()) slide.remove();
  }
  const slides = slidesOf(document);
  position = slides.length && (position + step + slides.length) % slides.length;
  slides.forEach((slide, index) => slide.classList.toggle("current", index === position));
  if (slides[position]) fit(slides[position]);
  const counter = slides.length > 0 ? `${position + 1} / ${slides.length}` : "";
  document.getElementById("position")?.replaceChildren(counter);
}

/**
 * A slide that overflows loses its summary, and then some size.
 * @param {HTMLElement} slide
 */
function fit(slide) {
  const text = slide.querySelector(".feature-text");
  const overflows = () => text !== null && text.scrollHeight > text.clientHeight + 1;
  slide.classList.remove("tight");
  slide.style.fontSize = "";
  slide.classList.toggle("tight", overflows());
  for (let percent = 95; percent >= 60 && overflows(); percent -= 5) {
    slide.style.fontSize = `${percent}%`;
  }
}

/** A failure leaves the screen as it is, until the next time. */
async function renew() {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const response = await fetch(location.href, { cache: "no-cache", signal });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  // A hotspot's login page is no screen of ours.
  if (!response.ok || !page.querySelector(".page-screen") || isPaused()) return;
  /** @param {Document} page */
  const styles = (page) => page.querySelector("link[rel=stylesheet]")?.getAttribute("href");
  // The address of the styles changes with the theme, and with an upgrade.
  if (styles(page) !== styles(document)) return location.reload();
  for (const id of ["main", "notice"]) {
    document.getElementById(id)?.replaceChildren(...(page.getElementById(id)?.childNodes ?? []));
  }
  move(0);
  dropBrokenPictures();
}

function dropBrokenPictures() {
  for (const image of [...document.images]) {
    if (image.complete && image.naturalWidth === 0) image.closest("figure")?.remove();
  }
}

function togglePause() {
  pause?.setAttribute("aria-pressed", String(!isPaused()));
}

pause?.addEventListener("click", togglePause);
document.addEventListener("keydown", ({ key, target }) => {
  if (key === " " && target !== pause) togglePause();
  if (key === "ArrowRight") move(1);
  if (key === "ArrowLeft") move(-1);
});
document.addEventListener("error", dropBrokenPictures, true);
addEventListener("resize", () => move(0));
setInterval(() => isPaused() || move(1), SLIDE_MILLISECONDS);
setInterval(() => renew().catch(() => {}), RENEWAL_MILLISECONDS);
move(0);
dropBrokenPictures();
