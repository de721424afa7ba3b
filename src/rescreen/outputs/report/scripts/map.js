// The map. Leaflet pans and zooms a plane in metres, and one canvas on it is repainted after each move.

const MARGIN = 200; // pixels painted beyond the edge, for dragging
const CLOSE_ZOOM = -1.5; // about 3 m a pixel
const PIXELS_PER_MM = 96 / 25.4, SHEET_SCALE = 25000, SHEET_MM = [180, 220];

const state = { layers: [], view: "colour", chosen: null };
const map = L.map("canvas", { crs: L.CRS.Simple, minZoom: -12, maxZoom: 2, zoomSnap: 0.25, attributionControl: false, scrollWheelZoom: false });
const findMetres = () => 2 ** -map.getZoom();

function frameCentre(width, height, metres, margin = 0) {
  const { lat, lng } = map.getCenter();
  return { west: lng - (width * metres) / 2, north: lat + (height * metres) / 2, width, height, metres, margin };
}

function repaint(overlay) {
  const { x, y } = map.getSize();
  const frame = frameCentre(x + 2 * MARGIN, y + 2 * MARGIN, findMetres(), MARGIN);
  paint(overlay.getElement(), frame, state, Math.min(devicePixelRatio, 2));
  const southEast = [frame.north - frame.height * frame.metres, frame.west + frame.width * frame.metres];
  overlay.setBounds(L.latLngBounds([frame.north, frame.west], southEast));
}

function showWhole() {
  const [east, north] = ["x", "y"].map((axis) => [Math.min, Math.max].map((pick) => pick(...state.layers.map((layer) => layer[axis].reduce((a, b) => pick(a, b))))));
  map.fitBounds([[north[0], east[0]], [north[1], east[1]]], { padding: [30, 30], animate: false });
}

function showLegend() {
  const limits = data.criteria.colour_limits.map((limit) => formatNumber(limit));
  const ranges = state.view === "colour" ? [...limits.map((limit) => ` ≤ ${limit}`), ` > ${limits.at(-1)}`] : [];
  const items = STYLES[state.view].map((style, rank) => make("li", {}, drawSample(style), term(style.name), ranges[rank]));
  byId("legend").replaceChildren(...(ranges.length ? [make("li", { class: "quiet" }, msg("Exceedance factor"))] : []), ...items);
}

function showPanel(...parts) {
  byId("panel").replaceChildren(make("div", {}, parts));
}

async function showChosen() {
  const { chosen } = state;
  if (!chosen) return showPanel(make("p", { class: "quiet screen" }, msg("Click an element on the map to see its curves, its attributes and what changed.")));
  const [values, curves] = await Promise.all([readValues, readCurves].map((read) => read(chosen.layer, chosen.position)));
  if (chosen === state.chosen) showPanel(describeElement(chosen.layer, values, curves));
}

function choose(chosen) {
  state.chosen = chosen;
  map.fire("restyle");
  byId("panel").scrollTop = 0;
  return showChosen();
}

function goTo({ layer, position }) {
  const ends = [layer.owner.indexOf(position), layer.owner.lastIndexOf(position)];
  const [north, east] = [layer.y, layer.x].map((axis) => (axis[ends[0]] + axis[ends[1]]) / 2);
  layer.isShown = all("[name=mode]")[state.layers.indexOf(layer)].checked = true;
  map.setView([north, east], Math.max(map.getZoom(), CLOSE_ZOOM), { animate: false });
  choose({ layer, position });
}

// Looks for an id, then for coordinates, then for part of a place's name.
function find(text) {
  const findIn = (locate) => state.layers.map((layer) => ({ layer, position: locate(layer) })).find(({ position }) => position >= 0);
  const numbers = text.replace(/['’\u202f]/g, "").split(/[\s,;/]+/).map(Number);
  const findPlace = (layer) => layer.texts.place.findIndex((place) => place.toLowerCase().includes(text.toLowerCase()));
  return (
    findIn((layer) => layer.texts.element_id.indexOf(text)) ??
    (numbers.length === 2 ? findNearest(state, ...numbers, 1, 1000) : null) ??
    findIn((layer) => (findPlace(layer) < 0 ? -1 : layer.place.indexOf(findPlace(layer))))
  );
}

async function search(text) {
  const found = find(text);
  if (found) return goTo(found);
  await choose(null);
  showPanel(make("p", { class: "notice" }, msg("No element, place or coordinates match “{text}”.", { text })));
}

// Paper gets a canvas of its own, sized in millimetres, so that the scale is true.
function paintSheet() {
  const isToScale = document.body.classList.contains("sheet-only"), { x, y } = map.getSize();
  const [width, height] = (isToScale ? SHEET_MM : [SHEET_MM[0], 140]).map((mm) => mm * PIXELS_PER_MM);
  const metres = isToScale ? SHEET_SCALE / 1000 / PIXELS_PER_MM : findMetres() * Math.max(x / width, y / height);
  paint(byId("sheet"), frameCentre(width, height, metres), state, 3);
  Object.assign(byId("sheet").style, { width: `${width}px`, height: `${height}px` });
  const scale = formatNumber(Number((metres * PIXELS_PER_MM * 1000).toPrecision(3)));
  const bases = state.layers.filter((layer) => isToScale && layer.isShown).map(describeBasis);
  byId("sheet-note").textContent = [msg("Scale 1:{scale} when printed at 100 %. Grid in metres, {crs}.", { scale, crs: data.crs }), ...bases].join(" ");
}

function describeBasis({ mode, basis, people_only_km }) {
  const scope = people_only_km ? ` (${msg("people only")}: ${formatNumber(people_only_km)} km)` : "";
  return `${term(mode)}${scope}. ${msg(basis)}`;
}

function printSheet() {
  document.body.classList.add("sheet-only");
  addEventListener("afterprint", () => document.body.classList.remove("sheet-only"), { once: true });
  print();
}

function reword() {
  byId("search").placeholder = msg("id, place, or east, north");
  showLegend();
  showChosen();
  map.fire("restyle");
}

function watchControls() {
  map.on("click", ({ latlng }) => choose(findNearest(state, latlng.lng, latlng.lat, findMetres())));
  // The wheel scrolls the page until the reader has turned to the map.
  map.on("focus mousedown", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  watchSwitch("views", (view) => {
    state.view = view;
    reword();
  });
  all("[name=mode]").forEach((box, at) => box.addEventListener("change", () => {
    state.layers[at].isShown = box.checked;
    map.fire("restyle");
  }));
  for (const link of all("[data-element]")) {
    const layer = state.layers.find((one) => one.mode === link.dataset.mode);
    link.addEventListener("click", () => goTo({ layer, position: layer.texts.element_id.indexOf(link.dataset.element) }));
  }
  byId("search").addEventListener("keydown", ({ key, target }) => key === "Enter" && target.value.trim() && search(target.value.trim()));
  byId("whole").addEventListener("click", showWhole);
  byId("print-sheet").addEventListener("click", printSheet);
  addEventListener("beforeprint", paintSheet);
  addEventListener("reword", reword);
}

async function start() {
  state.layers = await Promise.all(data.layers.map(openLayer));
  showWhole();
  const overlay = L.svgOverlay(make("canvas", {}), map.getBounds()).addTo(map);
  map.on("moveend restyle", () => repaint(overlay));
  L.control.scale({ imperial: false }).addTo(map);
  watchControls();
  const worst = document.querySelector("[data-element]");
  if (worst) state.chosen = find(worst.dataset.element);
  reword();
}

start();
