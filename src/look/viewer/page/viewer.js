// The server draws the map. While the view moves, the last picture is stretched to fit it.

import { Camera, wrapped } from "./camera.js";
import { watchGestures } from "./gestures.js";
import { element, length, message, number, parcelDetails, routeDetails } from "./panel.js";
import { kindOf, watchSearch, whereabouts } from "./search.js";

/** Pixels drawn beyond each edge of the window, so that a short drag shows no blank. */
const OVERSCAN = 160;
/** Milliseconds from a change to the request for its picture, so that close changes share one. */
const DELAY = 90;
/** The scale at which a result is shown. */
const HIT_SCALES = { address: 2500, place: 2500, street: 5000, town: 20000 };

const byId = (id) => document.getElementById(id);
const windowSize = () => [byId("map").clientWidth || 1, byId("map").clientHeight || 1];
const spelled = ([lon, lat]) => `${wrapped(lon).toFixed(6)},${Math.max(-90, Math.min(90, lat)).toFixed(6)}`;

async function ask(path, query = {}) {
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function complain(error) {
  byId("problem").textContent = error?.message ?? "";
  byId("problem").hidden = !error;
}

const image = await ask("image").catch((error) => {
  complain(error);
  throw error;
});
const home = () => Camera.fitting(image.optics, image.extent, windowSize());

let camera = home();
/** The picture on display: its camera and level. */
let shown = null;
/** What the panel is about: a parcel's `corners`, a route's `ends` and `line`, or a search result's `spot`. */
let selection = {};
let timer = null;
let fetching = false;
let stale = false;

function mark(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function drawMarks() {
  const { colours } = image;
  const { corners, line, spot, ends = [] } = selection;
  const marks = [];
  if (corners) {
    const turns = camera.lon + wrapped(corners[0][0] - camera.lon) - corners[0][0];
    const points = corners.map(([lon, lat]) => camera.project([lon + turns, lat]));
    marks.push(mark("polygon", { id: "selected", points, stroke: colours.parcel, "stroke-width": 3 }));
  }
  if (line) {
    const points = camera.projectLine(line);
    marks.push(mark("polyline", { points, stroke: colours.route_edge, "stroke-width": 8 }));
    marks.push(mark("polyline", { id: "route", points, stroke: colours.route, "stroke-width": 5 }));
  }
  camera.projectLine(ends).forEach(([cx, cy], index) => {
    const fill = index ? colours.goal : colours.start;
    marks.push(mark("circle", { cx, cy, r: 7, fill, stroke: "white", "stroke-width": 2.5 }));
  });
  for (const [cx, cy] of camera.projectLine(spot ? [spot] : [])) {
    marks.push(mark("circle", { id: "found", cx, cy, r: 8, fill: colours.goal, stroke: "white", "stroke-width": 3 }));
  }
  byId("marks").replaceChildren(...marks);
}

function drawScale() {
  const resolution = camera.scale * image.optics.metres_per_pixel;
  const power = 10 ** Math.floor(Math.log10(140 * resolution));
  const metres = [5, 2, 1].map((step) => step * power).find((metres) => metres <= 140 * resolution);
  byId("scale-bar").textContent = length(metres);
  byId("scale-bar").style.width = `${metres / resolution}px`;
  const level = shown ? `Level ${shown.level}, ` : "";
  byId("status").textContent = `${level}1:${number(camera.scale.toPrecision(3))}`;
}

function draw() {
  if (shown) byId("picture").style.transform = camera.transformOf(shown.camera);
  drawMarks();
  drawScale();
}

/** One request at a time: a change during it is fetched when it ends. */
async function fetchPicture() {
  if (fetching) return;
  [fetching, stale] = [true, false];
  const { optics, lon, lat, scale } = camera;
  const size = windowSize().map((side) => Math.min(side + 2 * OVERSCAN, optics.longest_side));
  const query = { centre: `${wrapped(lon)},${lat}`, scale, size: size.join("x") };
  if (byId("level").value) query.level = byId("level").value;
  for (const layer of ["parcels", "regions", "heat"]) query[layer] = byId(`show-${layer}`).checked;
  history.replaceState(null, "", `#${spelled([lon, lat])},${Math.round(scale)}`);
  try {
    const { level, svg } = await ask("map", query);
    const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
    byId("picture").replaceChildren(picture.documentElement);
    shown = { camera: new Camera(optics, [lon, lat], scale, size), level };
    complain(null);
  } catch (error) {
    complain(error);
  }
  fetching = false;
  draw();
  if (stale) fetchPicture();
  else byId("map").ariaBusy = "false";
}

function look(next = camera) {
  camera = next;
  stale = true;
  byId("map").ariaBusy = "true";
  draw();
  timer ??= setTimeout(() => {
    timer = null;
    if (stale) fetchPicture();
  }, DELAY);
}

function select(next, details) {
  selection = next;
  byId("details").replaceChildren(...(details ?? []));
  byId("panel").hidden = !details;
  drawMarks();
}

/** Selects `pending`, then what `answer` gives, unless something else was selected meanwhile. */
async function selectLater(pending, title, answer) {
  select(pending, message(title, "Reading the image…"));
  const result = await answer.catch((error) => [pending, message(title, error.message)]);
  if (selection === pending) select(...result);
}

function openParcel(at) {
  const answer = ask("parcel", { at: spelled(at), level: shown.level });
  selectLater({}, "Parcel", answer.then((parcel) => [{ corners: parcel.corners }, parcelDetails(parcel)]));
}

function findRoute(ends) {
  if (ends.length < 2) return select({ ends }, message("Route", "Now click the destination, or search for it."));
  const answer = ask("route", { from: spelled(ends[0]), to: spelled(ends[1]), by: byId("by").value });
  selectLater({ ends }, "Route", answer.then((route) => [{ ends, line: route.geometry.coordinates }, routeDetails(route)]));
}

/** Shows a result. While a route waits for its destination, the result is that. */
function openHit(hit) {
  look(camera.with({ centre: hit.position, scale: HIT_SCALES[hit.kind] }));
  if (selection.ends?.length === 1) return findRoute([...selection.ends, hit.access]);
  const start = () => {
    byId("tool-route").checked = true;
    findRoute([hit.access]);
  };
  const about = [kindOf(hit), whereabouts(hit)].filter(Boolean).join(" · ");
  const button = element("button", { id: "start-here", onclick: start }, "Route from here");
  select({ spot: hit.position }, [...message(hit.name, about), button]);
}

/** The address bar holds `#LON,LAT,SCALE`. */
function lookAsAddressed() {
  const [lon, lat, scale] = location.hash.slice(1).split(",").map(Number);
  look([lon, lat, scale].every(Number.isFinite) ? camera.with({ centre: [lon, lat], scale }) : home());
}

document.title = `${image.name} – kiwic`;
byId("title").textContent = image.name;
byId("level").append(...image.levels.map((level) => element("option", {}, level)));
for (const [label, colour] of image.heat) {
  const step = element("span", {}, label);
  step.style.borderColor = colour;
  byId("heat-key").append(step);
}

watchGestures(byId("map"), {
  move: (from, to, factor) => look(camera.moved(from, to, factor)),
  hover: (pixel) => (byId("pointer").textContent = spelled(camera.position(pixel))),
  click(pixel) {
    const at = camera.position(pixel);
    if (byId("tool-route").checked) findRoute(selection.ends?.length === 1 ? [...selection.ends, at] : [at]);
    else if (shown) openParcel(at);
  },
});

byId("finder").hidden = !image.has_search;
watchSearch(byId("search"), byId("hits"), {
  find: async (q) => (await ask("search", { q, near: spelled([camera.lon, camera.lat]) })).results,
  choose: openHit,
});

byId("controls").onchange = ({ target }) => {
  byId("heat-key").hidden = !byId("show-heat").checked;
  if (target.name === "tool") select({});
  else if (target.id !== "by") look();
  else if (selection.ends) findRoute(selection.ends);
};
byId("zoom-in").onclick = () => look(camera.with({ scale: camera.scale / 2 }));
byId("zoom-out").onclick = () => look(camera.with({ scale: camera.scale * 2 }));
byId("home").onclick = () => look(home());
byId("close").onclick = () => select({});
addEventListener("keydown", ({ key }) => key === "Escape" && select({}));
addEventListener("resize", () => look(camera.with({ size: windowSize() })));
addEventListener("hashchange", lookAsAddressed);
lookAsAddressed();
