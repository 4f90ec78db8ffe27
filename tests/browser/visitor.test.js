import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { PHONE, eventually, startPortal, violations, visit } from "./support.js";

const { url } = await startPortal();
const total = (page) => page.locator("#total").textContent();
const focused = (page) =>
  page.evaluate(() => document.activeElement.getAttribute("name") ?? document.activeElement.id);

async function tabTo(page, selector) {
  for (let presses = 0; presses < 150; presses++) {
    await page.keyboard.press("Tab");
    if (await page.evaluate((wanted) => document.activeElement.matches(wanted), selector)) return;
  }
  assert.fail(`the keyboard never reaches ${selector}`);
}

test("the list weighs under 40 kB, sets no cookie and calls no other host", async (t) => {
  const { page, context, outside } = await visit(t, "about:blank");
  const files = [];
  page.on("request", (request) => request.resourceType() !== "image" && files.push(request.url()));
  await page.goto(`${url}/?lang=en`, { waitUntil: "networkidle" });
  const bodies = await Promise.all(files.map(async (file) => (await fetch(file)).arrayBuffer()));
  const bytes = bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
  t.diagnostic(`${bytes} bytes gzipped in ${bodies.length} files`);
  assert.ok(bodies.length >= 3 && bytes < 40_000);
  for (const path of ["/map", "/events/le-songe", "/venues/theatre"])
    await page.goto(url + path, { waitUntil: "networkidle" });
  assert.deepEqual([await context.cookies(), outside], [[], []]);
});

test("the main journey works by keyboard alone", async (t) => {
  const { page } = await visit(t, url);
  await tabTo(page, ".skip");
  await page.keyboard.press("Enter");
  await tabTo(page, "[name=search]");
  await page.keyboard.type("theatre\n");
  await page.waitForURL(/search=theatre/);
  assert.equal(await focused(page), "search");
  await tabTo(page, "[name=categorie][value='1']");
  await page.keyboard.press("Space");
  await page.waitForURL(/categorie=1/);
  await tabTo(page, ".card a");
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/events\//);
  await tabTo(page, "[data-favourite]");
  await page.keyboard.press("Enter");
  await tabTo(page, ".trail [rel=next]");
  await page.keyboard.press("Enter");
  await page.locator(".trail [rel=prev]").waitFor();
  await tabTo(page, ".back a");
  await page.keyboard.press("Enter");
  await page.waitForURL(`${url}/?search=theatre&categorie=1`);
  await page.locator("[aria-pressed=true]").waitFor();
});

test("filters apply in place, keep focus, announce the count and follow the back button", async (t) => {
  const { page } = await visit(t, `${url}/?lang=en`);
  const all = await total(page);
  await page.evaluate(() => (window.isSamePage = true));
  await page.getByLabel("Music").check();
  await page.waitForURL(`${url}/?lang=en&categorie=2`);
  assert.equal(await focused(page), "categorie");
  assert.deepEqual(
    [await total(page), await page.locator("#announcer").textContent()],
    ["6 events", "6 events"],
  );
  assert.match(await page.locator("#languages a[lang=de]").getAttribute("href"), /categorie=2/);
  await page.goBack();
  await eventually(async () => (await total(page)) === all);
  assert.equal(await page.getByLabel("Music").isChecked(), false);
  await page.goForward();
  await page.locator(".chip").click();
  await eventually(async () => (await total(page)) === all);
  assert.deepEqual(
    [await focused(page), await page.evaluate(() => window.isSamePage)],
    ["total", true],
  );
});

test("children, this weekend and nearby take two taps on a phone", async (t) => {
  const here = {
    geolocation: { latitude: 43.71234, longitude: 1.05678 },
    permissions: ["geolocation"],
  };
  const { page } = await visit(t, url, { viewport: PHONE, hasTouch: true, ...here });
  await page.getByText("Ce week-end avec les enfants").tap();
  await page.waitForURL(/when=weekend/);
  await page.getByText("Autour de moi").tap();
  await page.waitForURL(/near=43.712%2C1.057/);
  assert.deepEqual(await page.locator(".chip [lang]").allTextContents(), [
    "Ce week-end",
    "Jusqu’à 11 ans",
    "À moins de 3 km",
  ]);
});

test("with no JavaScript the form, the chips and the trail work, and dead controls are hidden", async (t) => {
  for (const viewport of [PHONE, { width: 1280, height: 900 }]) {
    const { page } = await visit(t, url, { javaScriptEnabled: false, viewport });
    assert.equal(await page.locator(".needs-js:visible").count(), 0);
    if (viewport === PHONE) await page.locator("#filters > summary").click();
    await page.getByLabel("Musique").check();
    await page.getByText("Appliquer les filtres").click();
    assert.equal(await total(page), "6 événements");
    await page.locator(".card h3 a").first().click();
    await page.locator(".trail [rel=next]").click();
    await page.getByText("Retour à la liste").click();
    assert.equal(await total(page), "6 événements");
    await page.locator(".chip").click();
    assert.equal(page.url(), `${url}/`);
  }
});

test("favourites are kept in the browser, with a list and a calendar of their own", async (t) => {
  const { page, context } = await visit(t, url);
  const title = await page.locator(".card h3").nth(1).textContent();
  await page.locator("[data-favourite]").nth(1).click();
  await page.reload();
  await page.locator("[data-favourites]").click();
  await page.waitForURL(/favorites=1/);
  assert.deepEqual(await page.locator(".card h3").allTextContents(), [title]);
  const calendar = await (await fetch(await page.locator("#calendar-address").inputValue())).text();
  assert.deepEqual(new Set(calendar.match(/(?<=SUMMARY:).*/g)), new Set([title]));
  assert.deepEqual(await context.cookies(), []);
});

test("the map loads on a click, clusters, and searches its area", async (t) => {
  const { page, outside } = await visit(t, `${url}/map`);
  const all = await total(page);
  const tile = page.waitForRequest(/tile\.openstreetmap\.org\/\d+\/\d+\/\d+\.png$/);
  await page.getByText("Afficher la carte").click();
  assert.equal((await (await tile).allHeaders()).referer, `${url}/`);
  assert.ok(outside.includes("https://unpkg.com/leaflet@1.9.4/dist/leaflet.js"));
  await page.getByText("OpenStreetMap contributors").waitFor();
  assert.deepEqual(await violations(page), []);
  await page.locator(".marker.cluster").first().click();
  await page.locator(".marker[title='Théâtre des Salines']").click();
  await page.locator(".leaflet-popup a[href^='/events/']").first().waitFor();
  await page.getByText("Chercher dans cette zone").click();
  await page.waitForURL(/geo%5BnorthEast/);
  assert.ok(parseInt(await total(page)) < parseInt(all));
  await page.locator(".marker").first().waitFor();
});

test("an event's map and its video load on a click, and a failed poster leaves its tile", async (t) => {
  const timings = [{ begin: "2090-01-01T10:00:00Z", end: "2090-01-01T11:00:00Z" }];
  const location = { name: "Salle", latitude: 43.9, longitude: 2.1 };
  const event = {
    uid: 1,
    slug: "a",
    title: "A",
    longDescription: "https://vimeo.com/123",
    image: "https://img.example/a.jpg",
    timings,
    location,
  };
  const files = {
    "saved/agenda.json": '{"uid": 1, "title": "T"}',
    "saved/events.json": JSON.stringify([event]),
  };
  const portal = await startPortal({ files, env: { PORTAL_EXPORT: "saved" } });
  const { page, outside } = await visit(t, `${portal.url}/events/a`);
  await page.locator(".poster:not(:has(img))").waitFor();
  assert.deepEqual(outside, ["https://img.example/a.jpg"]);
  await page.getByText("Lire (Vimeo)").click();
  assert.equal(
    await page.getByTitle("Lire (Vimeo)").getAttribute("src"),
    "https://player.vimeo.com/video/123?autoplay=1&dnt=1",
  );
  await page.getByText("Afficher la carte").click();
  await page.locator(".marker").waitFor();
});

test("no tracker loads before consent, which can be refused and withdrawn", async (t) => {
  const settings =
    "analytics = { matomo_url = 'https://stats.example', matomo_site_id = 1, google_id = 'G-1' }";
  const portal = await startPortal({ files: { "parvis.toml": settings } });
  const { page, context, outside } = await visit(t, portal.url);
  await page.getByText("Refuser").click();
  await page.reload({ waitUntil: "networkidle" });
  assert.deepEqual([outside, await page.locator("#consent").isVisible()], [[], false]);
  await page.getByText("Gérer les traceurs").click();
  await page.getByText("Accepter").click();
  await eventually(async () => outside.length === 2);
  assert.deepEqual(outside.splice(0).sort(), [
    "https://stats.example/matomo.js",
    "https://www.googletagmanager.com/gtag/js?id=G-1",
  ]);
  await page.evaluate(() => (document.cookie = "_ga=1; path=/"));
  await page.getByText("Gérer les traceurs").click();
  await page.getByText("Refuser").click();
  await eventually(async () => (await context.cookies()).length === 0);
  assert.deepEqual(outside, []);
});

test("--dev reloads the browser on save, into an error and out of it", async (t) => {
  const portal = await startPortal({ args: ["serve", "--dev"], env: { PORTAL_THEME: "." } });
  const { page } = await visit(t, portal.url);
  portal.write("templates/partials/footer.html", "\n{% if %}");
  await page.getByText("footer.html, line 2").waitFor();
  portal.write("templates/partials/footer.html", "Mended");
  await page.getByText("Mended").waitFor();
});

test("under a sub-path, only the portal's own tracker cookies go, and only on a refusal", async (t) => {
  const settings = "root = 'http://127.0.0.1/agenda'\nanalytics.google_id = 'G-1'";
  const portal = await startPortal({ files: { "parvis.toml": settings } });
  const { page, context } = await visit(t, "about:blank");
  const cookie = (name, path) => ({ name, value: "1", domain: "127.0.0.1", path });
  await context.addCookies([
    cookie("_ga", "/"),
    cookie("_pk_id.1.a", "/"),
    cookie("_ga_1", "/agenda"),
  ]);
  const names = async () => (await context.cookies()).map(({ name }) => name).sort();
  await page.goto(`${portal.url}/`);
  await page.getByText("Accepter").waitFor();
  assert.deepEqual(await names(), ["_ga", "_ga_1", "_pk_id.1.a"]);
  await page.getByText("Accepter").click();
  const options = await page.evaluate(() => window.dataLayer.at(-1)[2]);
  assert.deepEqual(options, { cookie_domain: "none", cookie_path: "/agenda" });
  await page.getByText("Gérer les traceurs").click();
  await page.getByText("Refuser").click();
  await eventually(async () => (await names()).length < 3);
  assert.deepEqual(await names(), ["_ga", "_pk_id.1.a"]);
});
