// The map. This module, Leaflet and the tiles are only fetched after a click.

import { refine } from "./live.js";
import { RENDERED, announce, onClick } from "./page.js";

/**
 * @typedef {{title: string, lang: string, url: string, date: string, status: string}} MapEvent
 * @typedef {{lat: number, lng: number, name: string, count: number, countLabel: string, url: string, events: MapEvent[]}} Point
 */

const CLUSTER_PIXELS = 52;
const MARKER_PIXELS = 36;
const STREET_ZOOM = 16;
const MAX_ZOOM = 19;
// Panned clear of the buttons along the top of the map.
/** @type {L.PopupOptions} */
const POPUP = { maxHeight: 220, offset: [0, -10], autoPanPaddingTopLeft: [16, 72] };
const CORNERS = [
  "geo[southWest][lat]",
  "geo[southWest][lng]",
  "geo[northEast][lat]",
  "geo[northEast][lng]",
];

/** @type {L.Map | undefined} */
let map;
/** @type {Promise<unknown> | undefined} */
let leaflet;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** @param {DOMStringMap} settings */
function loadLeaflet({ script, scriptIntegrity, stylesheet, stylesheetIntegrity }) {
  const files = [
    element("link", {
      rel: "stylesheet",
      href: stylesheet,
      integrity: stylesheetIntegrity,
      crossOrigin: "anonymous",
    }),
    element("script", { src: script, integrity: scriptIntegrity, crossOrigin: "anonymous" }),
  ];
  const loaded = files.map(
    (file) => new Promise((onload, onerror) => Object.assign(file, { onload, onerror })),
  );
  document.head.append(...files);
  return Promise.all(loaded);
}

/**
 * @param {HTMLElement} box
 * @param {{takesFocus?: boolean}} options
 */
export async function showMap(box, { takesFocus = true } = {}) {
  const { points: pointsUrl, point = "", failure = "" } = box.dataset;
  /** @type {Point[]} */
  let points;
  try {
    const found = pointsUrl ? fetch(pointsUrl).then((response) => response.json()) : { points: [] };
    [{ points }] = await Promise.all([found, (leaflet ??= loadLeaflet(box.dataset))]);
  } catch {
    leaflet = undefined;
    box.querySelector(".map-cover p")?.replaceChildren(failure);
    announce(failure);
    return;
  }
  if (!box.isConnected || box.querySelector(".map-canvas")) return;
  const previous = map && { centre: map.getCenter(), zoom: map.getZoom() };
  const created = createMap(box);
  if (pointsUrl) {
    const keepsView =
      points.length === 0 || new URL(pointsUrl, location.href).searchParams.has(CORNERS[0]);
    if (previous && keepsView) created.setView(previous.centre, previous.zoom);
    else if (points.length === 0) created.fitWorld();
    else created.fitBounds(L.latLngBounds(points), { padding: [48, 48], maxZoom: STREET_ZOOM });
    showClusters(created, points);
    box.querySelector(".map-search")?.removeAttribute("hidden");
  } else {
    const [lat, lng] = point.split(",").map(Number);
    created.setView([lat, lng], STREET_ZOOM);
    L.marker([lat, lng], { icon: icon("●", false), interactive: false, keyboard: false }).addTo(
      created,
    );
  }
  if (takesFocus) created.getContainer().focus();
}

/** @param {HTMLElement} box */
function createMap(box) {
  const {
    tiles = "",
    attribution = "",
    attributionUrl,
    label = "",
    zoomIn,
    zoomOut,
    close = "",
  } = box.dataset;
  const canvas = element("div", { className: "map-canvas", role: "application", ariaLabel: label });
  box.querySelector(".map-cover")?.replaceWith(canvas);
  map?.remove();
  map = L.map(canvas, { zoomControl: false, scrollWheelZoom: false, maxZoom: MAX_ZOOM });
  map.attributionControl.setPrefix(false);
  const credit = attributionUrl
    ? element("a", { href: attributionUrl }, attribution)
    : element("span", {}, attribution);
  L.tileLayer(tiles, { attribution: credit.outerHTML, maxZoom: MAX_ZOOM }).addTo(map);
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  map.on("popupopen", ({ popup }) => {
    popup
      .getElement()
      ?.querySelector(".leaflet-popup-close-button")
      ?.setAttribute("aria-label", close);
    popup.getElement()?.querySelector("a")?.focus({ preventScroll: true });
  });
  return map;
}

/**
 * @param {string} text
 * @param {boolean} isCluster
 */
function icon(text, isCluster) {
  return L.divIcon({
    html: element("span", {}, text),
    className: isCluster ? "marker cluster" : "marker",
    iconSize: [MARKER_PIXELS, MARKER_PIXELS],
  });
}

/**
 * Groups the points that would overlap on screen, each around the first one met.
 * @param {L.Map} shownMap
 * @param {Point[]} points
 */
function clusters(shownMap, points) {
  /** @type {{at: L.Point, members: Point[]}[]} */
  const groups = [];
  const nearby = shownMap.getBounds().pad(1);
  for (const point of points.filter((candidate) => nearby.contains(candidate))) {
    const at = shownMap.project(point);
    const group = groups.find((other) => other.at.distanceTo(at) < CLUSTER_PIXELS);
    if (group) group.members.push(point);
    else groups.push({ at, members: [point] });
  }
  return groups.map(({ members }) => members);
}

/**
 * @param {L.Map} shownMap
 * @param {Point[]} points
 */
function showClusters(shownMap, points) {
  const layer = L.layerGroup().addTo(shownMap);
  let drawn = { zoom: -1, bounds: shownMap.getBounds() };
  const draw = () => {
    // Drawing again would close the popup that has just moved the map.
    if (drawn.zoom === shownMap.getZoom() && drawn.bounds.contains(shownMap.getBounds())) return;
    drawn = { zoom: shownMap.getZoom(), bounds: shownMap.getBounds().pad(1) };
    layer.clearLayers();
    for (const members of clusters(shownMap, points)) {
      const count = members.reduce((sum, member) => sum + member.count, 0);
      const title = members
        .slice(0, 3)
        .map(({ name }) => name)
        .join(", ");
      const marker = L.marker(members[0], {
        icon: icon(String(count), members.length > 1),
        title,
      }).addTo(layer);
      marker.getElement()?.setAttribute("aria-label", `${count}, ${title}`);
      if (members.length === 1 || shownMap.getZoom() === MAX_ZOOM) {
        marker.bindPopup(() => element("div", {}, ...members.flatMap(describe)), POPUP);
        continue;
      }
      const open = () =>
        shownMap
          .fitBounds(L.latLngBounds(members), { padding: [64, 64] })
          .getContainer()
          .focus();
      marker
        .on("click", open)
        .on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && open());
    }
  };
  shownMap.on("moveend", draw);
  draw();
}

/** @param {Point} point */
function describe({ name, count, countLabel, url, events }) {
  const lines = events.map((event) =>
    element(
      "p",
      {},
      element("a", { href: event.url, lang: event.lang }, event.title),
      ` · ${event.status || event.date}`,
    ),
  );
  const more =
    count > events.length ? [element("p", {}, element("a", { href: url }, countLabel))] : [];
  return [element("strong", {}, name), ...lines, ...more];
}

onClick(".map-search", () => {
  if (!map) return;
  const bounds = map.getBounds();
  const seesAllAround = bounds.getEast() - bounds.getWest() >= 360;
  const [low, high] = [bounds.getSouthWest().wrap(), bounds.getNorthEast().wrap()];
  const degrees = [
    low.lat,
    seesAllAround ? -180 : low.lng,
    high.lat,
    seesAllAround ? 180 : high.lng,
  ];
  const url = new URL(
    document.getElementById("near-me")?.dataset.near ?? location.href,
    location.href,
  );
  CORNERS.forEach((name, index) => url.searchParams.set(name, degrees[index].toFixed(5)));
  refine(url);
});

// Once asked for, the map stays through changes of filter.
document.addEventListener(RENDERED, () => {
  const box = document.getElementById("map");
  if (box && map) showMap(box, { takesFocus: false });
});
