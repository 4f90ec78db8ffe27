import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { DESKTOP, PHONE, ROOT, sidewaysScroll, startPortal, violations, visit } from "./support.js";

const PAGES = [
  "/",
  "/?categorie=1&categorie=2&age=6-11&lang=de",
  "/?search=zzzzzz",
  "/?search=atelier+gratuit+ce+week-end",
  "/?uid=-1&favorites=1",
  "/events/nuit-des-lanternes",
  "/events/memoires-d-eau?lang=nl",
  "/events/course-des-ponts",
  "/events/fete-de-la-soupe",
  "/calendar",
  "/map",
  "/venues",
  "/venues/theatre",
  "/accessibility",
  "/embed",
  "/share?embed[filters]=search,timings,geo,city",
  "/preview",
  "/nothing",
  "/?status=9",
];
const REAL_AGENDAS = join(ROOT, "../shared/agendas");

async function audit(t, url, paths, options) {
  const { page } = await visit(t, url, options);
  const found = [];
  for (const path of paths) {
    await page.setViewportSize(options.viewport);
    await page.goto(url + path);
    await page.evaluate(() =>
      document.querySelectorAll("main details").forEach((fold) => (fold.open = true)),
    );
    found.push(...(await violations(page)));
    await page.setViewportSize({ width: 320, height: 640 });
    if ((await sidewaysScroll(page)) > 0) found.push(`${path} scrolls sideways at 320 px`);
  }
  assert.deepEqual(found, []);
}

const demo = await startPortal({ files: { "parvis.toml": "analytics.google_id = 'G-1'" } });
for (const colorScheme of ["light", "dark"]) {
  for (const [device, viewport] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    test(`no violation and no sideways scroll on any kind of page: ${colorScheme}, ${device}`, (t) =>
      audit(t, demo.url, PAGES, { colorScheme, viewport }));
  }
}

test("the example theme passes the same audit", async (t) => {
  const { url } = await startPortal({ env: { PORTAL_THEME: join(ROOT, "themes/board") } });
  assert.match(await (await fetch(url)).text(), /board-line/);
  await audit(t, url, PAGES, { colorScheme: "light", viewport: DESKTOP });
  await audit(t, url, PAGES.slice(0, 6), { colorScheme: "dark", viewport: PHONE });
});

test("the magazine passes it too, and its own pages have no script", async (t) => {
  const { url } = await startPortal({ env: { PORTAL_THEME: join(ROOT, "themes/magazine") } });
  for (const [path, mark] of [
    ["/", /class="tiles"/],
    ["/festival", /festival-day/],
  ]) {
    const html = await (await fetch(url + path)).text();
    assert.match(html, mark);
    assert.doesNotMatch(html, /<script/);
  }
  const paths = ["/", "/festival", "/p/1", "/events/le-songe"];
  await audit(t, url, paths, { colorScheme: "light", viewport: DESKTOP });
  await audit(t, url, paths, { colorScheme: "dark", viewport: PHONE });
});

test("so does what is published", async (t) => {
  const formats = ["", "/programme", "/newsletter", "/screen", "/poster/course-des-ponts"];
  const paths = formats.map((format) => `/publish${format}?when=7days`);
  await audit(t, demo.url, paths, {
    colorScheme: "dark",
    viewport: DESKTOP,
    reducedMotion: "reduce",
  });
});

test("text stays readable on awkward brand colours", async (t) => {
  for (const [color, accent] of [
    ["#ffff66", "#777777"],
    ["#000033", "#ff0000"],
  ]) {
    const settings = `brand = { color = '${color}', accent_color = '${accent}' }\nlist.layout = 'rows'`;
    const { url } = await startPortal({ files: { "parvis.toml": settings } });
    for (const colorScheme of ["light", "dark"]) {
      await audit(t, url, ["/?when=week", "/events/le-songe"], { colorScheme, viewport: DESKTOP });
    }
  }
});

for (const name of ["albi", "centre-tcheque", "france"]) {
  test(`real pages pass too: ${name}`, { skip: !existsSync(REAL_AGENDAS) }, async (t) => {
    const { url } = await startPortal({ env: { PORTAL_EXPORT: join(REAL_AGENDAS, name) } });
    const { events } = await (await fetch(`${url}/events.json?relative=passed&size=300`)).json();
    const longest = events.sort(
      (a, b) => JSON.stringify(b.longDescription).length - JSON.stringify(a.longDescription).length,
    );
    const paths = [
      "/?relative=passed",
      "/calendar",
      "/venues",
      ...longest.slice(0, 4).map(({ slug }) => `/events/${slug}`),
    ];
    await audit(t, url, paths, { colorScheme: "light", viewport: PHONE });
  });
}
