import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually, startHost, startPortal, visit } from "./support.js";

const [host, stranger] = [await startHost(), await startHost()];
const { url } = await startPortal({
  files: {
    "parvis.toml": `embed = { iframable = true, parents = ['${host.url}'] }
      analytics = { google_id = 'G-1', require_consent = false }
      selections = [{ slug = 'cinema', title = 'Cinéma', filter = 'categorie=5' }]`,
  },
});
const script = (path) => `<script src="${url}${path}"></script>`;

function open(t, html, site = host) {
  const path = `/${Object.keys(site.pages).length}`;
  site.pages[path] = html;
  return visit(t, site.url + path);
}

function fitsItsContent(frame) {
  return eventually(async () => {
    const inner = await frame
      .contentFrame()
      .locator("html")
      .evaluate((html) => html.getBoundingClientRect().height);
    return inner > 200 && Math.abs((await frame.boundingBox()).height - inner) <= 1;
  });
}

test("the framed portal follows its content's height, and shares its address with the host's hash", async (t) => {
  const { page } = await open(
    t,
    `<iframe data-oa-portal="${url}" data-lang="en" data-pre="city=Valmerine"></iframe>${script("/js/oaPortalController.js")}`,
  );
  const [frame, hash] = [page.locator("iframe"), () => new URL(page.url()).hash];
  const portal = frame.contentFrame();
  await fitsItsContent(frame);
  assert.equal(await portal.locator("#total").textContent(), "25 events");
  await portal.locator("a[rel=next]").click();
  await eventually(async () => hash() === "#/p/2");
  await portal.getByLabel("Search for an event").fill("jazz");
  await portal.getByLabel("Search for an event").press("Enter");
  await eventually(async () => hash() === "#?search=jazz");
  await fitsItsContent(frame);

  await page.evaluate(() => (location.hash = "#/events/le-songe"));
  await portal.getByRole("heading", { name: "A Midsummer Night’s Dream", level: 1 }).waitFor();
  await page.reload();
  await portal.getByRole("heading", { name: "A Midsummer Night’s Dream", level: 1 }).waitFor();
  await page.evaluate(() => (location.hash = "#contact"));
  await fitsItsContent(frame);
  assert.deepEqual(
    [hash(), await portal.locator("h1").textContent()],
    ["#contact", "A Midsummer Night’s Dream"],
  );
});

test("a preview and a shared list on one page each get their own height, and links open on the host", async (t) => {
  const { page } = await open(
    t,
    `<iframe data-oa-preview="${url}/preview" data-count="2" data-query="categorie=2" data-target-url="/agenda" data-target-iframe="1"></iframe>
     <iframe data-oa-frame src="${url}/share?categorie=4"></iframe>${script("/js/oaPreviewController.js")}${script("/js/oaFrameController.js")}`,
  );
  const [preview, list] = [page.locator("iframe").first(), page.locator("iframe").last()];
  await fitsItsContent(preview);
  await fitsItsContent(list);
  assert.deepEqual(
    [
      await preview.contentFrame().locator(".card").count(),
      await list.contentFrame().locator(".card").count(),
    ],
    [2, 6],
  );
  await preview.contentFrame().locator(".card a").first().click();
  await page.waitForURL(new RegExp(`^${host.url}/agenda#/events/[a-z-]+$`));
});

test("OpenAgenda's blockquotes become frames that obey their attributes", async (t) => {
  const quote = (query, attributes) =>
    `<blockquote class="oa-agenda" ${attributes}><a href="https://openagenda.com/agendas/1?${query}">Agenda</a></blockquote>`;
  const styled = `data-filters="search,geo,categorie,themes" data-primary-color="#ffcc00" data-logo="hide" data-display-total="0" data-sort="updatedAt.desc"
    data-map-size="height:250px" data-image-list="contain;ratio:1" data-base-url="/sorties" data-base-url-target="_top"`;
  const queue = "<script>window.oa = { _e: [(oa) => (window.wasReady = !!oa.widgets)] }</script>";
  const { page, context } = await open(
    t,
    queue + quote("size=3", styled) + quote("categorie[]=5", "") + script("/widgets.js"),
  );
  const [first, second] = [page.locator("iframe").nth(0), page.locator("iframe").nth(1)];
  await fitsItsContent(first);
  await fitsItsContent(second);
  const list = first.contentFrame();
  const style = (selector, name) =>
    list
      .locator(selector)
      .first()
      .evaluate((element, key) => getComputedStyle(element)[key], name);
  assert.deepEqual(await list.locator(".card h3").allTextContents(), [
    "La Nuit des lanternes",
    "Mémoires d’eau",
    "Le Songe d’une nuit d’été",
  ]);
  assert.deepEqual(
    [
      await style(".button", "backgroundColor"),
      await style(".map", "height"),
      await style(".poster-image", "objectFit"),
      await style(".poster", "aspectRatio"),
    ],
    ["rgb(255, 204, 0)", "250px", "contain", "1 / 1"],
  );
  assert.deepEqual(
    [await list.locator("legend").allTextContents(), await list.locator(".embed-credit").count()],
    [["Catégorie"], 0],
  );
  assert.equal(await page.evaluate(() => window.wasReady), true);

  await second.contentFrame().locator(".card a").first().click();
  const venue = context.waitForEvent("page");
  await second.contentFrame().locator(".event h3 a").click();
  await (await venue).waitForURL(/\/venues\/cinema/);

  await page.evaluate(
    (html) => {
      document.body.insertAdjacentHTML("beforeend", html);
      window.oa.ready((oa) => oa.widgets.load(document.body));
    },
    quote("size=1", ""),
  );
  await fitsItsContent(page.locator("iframe").nth(2));
  await list.locator(".card a").first().click();
  await page.waitForURL(`${host.url}/sorties/nuit-des-lanternes`);
});

test("the code that the portal writes works when pasted", async (t) => {
  const { page: builder } = await visit(t, `${url}/embed?categorie=5`);
  const codes = await builder.locator("textarea").allTextContents();
  assert.equal(codes.length, 3);
  const { page } = await open(t, codes.join(""));
  for (const index of [0, 1, 2]) {
    await fitsItsContent(page.locator("iframe").nth(index));
    assert.equal(
      await page.locator("iframe").nth(index).contentFrame().locator(".card").count(),
      3,
    );
  }
});

test("messages from anything but the portal's own frame are ignored", async (t) => {
  const forged = `parent.postMessage({ parvis: "height", height: 7 }, "*"); parent.postMessage({ parvis: "address", address: "/forged" }, "*"); parent.postMessage("sent", "*")`;
  stranger.pages["/forger"] = `<script>${forged}</script>`;
  const { page } = await open(
    t,
    `<iframe data-oa-portal="${url}"></iframe>${script("/js/oaPortalController.js")}`,
  );
  await fitsItsContent(page.locator("iframe"));
  const height = await page.evaluate((forger) => {
    const frame = document.querySelector("iframe");
    frame.contentWindow.location.replace(forger);
    return new Promise((done) =>
      addEventListener("message", ({ data }) => data === "sent" && done(frame.offsetHeight)),
    );
  }, `${stranger.url}/forger`);
  assert.deepEqual([height > 200, new URL(page.url()).hash], [true, ""]);
});

test("a site that is not listed cannot frame the portal", async (t) => {
  const { page, errors } = await open(t, `<iframe src="${url}/share"></iframe>`, stranger);
  await eventually(async () => errors.length > 0);
  assert.match(errors.splice(0).join(), /frame-ancestors/);
  assert.equal(await page.locator("iframe").contentFrame().locator(".card").count(), 0);
});

const blockquote = (href, attributes = "") =>
  `<blockquote class="oa-agenda" ${attributes}><a href="${href}">Agenda</a></blockquote>${script("/widgets.js")}`;

test("a preview by OpenAgenda's recipe opens its events in the list of another page, whose address can be shared", async (t) => {
  host.pages["/agenda"] = blockquote("https://openagenda.com/agendas/1", 'data-filters="search"');
  const { page } = await open(
    t,
    blockquote(
      "https://openagenda.com/agendas/1?size=3",
      'data-display-total="0" data-base-url="/agenda"',
    ),
  );
  const [frame, hash] = [page.locator("iframe").contentFrame(), () => new URL(page.url()).hash];
  await fitsItsContent(page.locator("iframe"));
  assert.deepEqual(
    [await frame.locator(".card").count(), await frame.locator("a[rel=next]").count()],
    [3, 0],
  );
  const title = await frame.locator(".card h3").first().textContent();
  await frame.locator(".card a").first().click();
  await page.waitForURL(new RegExp(`^${host.url}/agenda#!/events/[a-z-]+$`));
  await frame.getByRole("heading", { name: title, level: 1 }).waitFor();

  await frame.locator(".back a").click();
  await eventually(async () => hash() === "#!/");
  await frame.getByRole("searchbox").fill("songe");
  await frame.getByRole("searchbox").press("Enter");
  await eventually(async () => hash() === "#!/?search=songe");
  await frame.locator(".card a").first().click();
  await eventually(async () => hash().startsWith("#!/events/le-songe"));

  for (const address of [
    page.url(),
    `${host.url}/agenda#!/fr/embed/agendas/1/events/le-songe?embed[color]=red`,
  ]) {
    const { page: friend } = await visit(t, address);
    await friend
      .locator("iframe")
      .contentFrame()
      .getByRole("heading", { name: "Le Songe", level: 1 })
      .waitFor();
    assert.doesNotMatch(await friend.locator("iframe").getAttribute("src"), /red/);
  }
});

test("a blockquote may link to a selection, and sets the size, layout and extras of its list", async (t) => {
  const attributes =
    'data-page-size="2" data-item-min-width="900" data-hide-location data-export-modal="1" data-iframe-height="333"';
  const { page } = await open(t, blockquote(`${url}/cinema`, attributes));
  const list = page.locator("iframe").contentFrame();
  await list.locator("#subscribe").waitFor();
  assert.deepEqual(await list.locator("#total").textContent(), "3 événements");
  assert.deepEqual(
    await list.locator(".card-place").allInnerTexts(),
    await list.locator(".card-place b").allInnerTexts(),
  );
  await eventually(async () => (await list.locator(".card").nth(1).boundingBox()).width > 900);
  assert.equal((await page.locator("iframe").boundingBox()).height, 333);
});

test("the whole site loads no tracker in a frame, and does on its own", async (t) => {
  const { page, outside } = await open(
    t,
    `<iframe data-oa-portal="${url}"></iframe>${script("/js/oaPortalController.js")}`,
  );
  const isTracked = async () => outside.some((address) => address.includes("googletagmanager"));
  await fitsItsContent(page.locator("iframe"));
  await eventually(
    async () =>
      (await page.locator("iframe").contentFrame().locator("[data-consent]").count()) === 0,
  );
  assert.equal(await isTracked(), false);
  await page.goto(url);
  await eventually(isTracked);
});
