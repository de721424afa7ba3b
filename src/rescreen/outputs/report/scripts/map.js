// The map. Leaflet pans and zooms a plane in metres, and one canvas on it is repainted after each move.
// Every control changes the page's address, and the map then follows that.

const MARGIN = 200; // pixels painted beyond the edge, for dragging
const CLOSE_ZOOM = -1.5; // about 3 m a pixel
const PIXELS_PER_MM = 96 / 25.4, SHEET_SCALE = 25000, SHEET_MM = [180, 220];

const state = { layers: [], backdrop: [], view: null, chosen: null, labels: [] };
const map = L.map("canvas", { crs: L.CRS.Simple, minZoom: -12, maxZoom: 2, zoomSnap: 0.25, attributionControl: false, scrollWheelZoom: false });
const findMetres = () => 2 ** -map.getZoom();
const spellCentre = ({ lng, lat } = map.getCenter(), zoom = map.getZoom()) => [Math.round(lng), Math.round(lat), zoom].join();

function frameCentre(width, height, metres, margin = 0) {
  const { lat, lng } = map.getCenter();
  return { west: lng - (width * metres) / 2, north: lat + (height * metres) / 2, width, height, metres, margin };
}

function repaint(overlay) {
  const { x, y } = map.getSize();
  const frame = frameCentre(x + 2 * MARGIN, y + 2 * MARGIN, findMetres(), MARGIN);
  state.labels = paint(overlay.getElement(), frame, state, Math.min(devicePixelRatio, 2));
  const southEast = [frame.north - frame.height * frame.metres, frame.west + frame.width * frame.metres];
  overlay.setBounds(L.latLngBounds([frame.north, frame.west], southEast));
}

function showWhole() {
  const [east, north] = ["x", "y"].map((axis) => [Math.min, Math.max].map((pick) => pick(...state.layers.map((layer) => layer[axis].reduce((a, b) => pick(a, b))))));
  map.fitBounds([[north[0], east[0]], [north[1], east[1]]], { padding: [20, 20], animate: false });
}

function findMiddle({ layer, position }) {
  const ends = [layer.owner.indexOf(position), layer.owner.lastIndexOf(position)];
  return L.latLng([layer.y, layer.x].map((axis) => (axis[ends[0]] + axis[ends[1]]) / 2));
}

function findElement({ element, mode }) {
  const found = state.layers.filter((layer) => element && (!mode || layer.mode === mode)).map((layer) => ({ layer, position: layer.texts.element_id.indexOf(element) }));
  return found.find(({ position }) => position >= 0) ?? null;
}

const nameElement = (chosen) => ({ element: chosen ? chosen.layer.texts.element_id[chosen.position] : "", mode: chosen?.layer.mode });

function choose(chosen, at = spellCentre()) {
  go({ section: "map", ...nameElement(chosen), at });
  if (chosen && isNarrow()) byId("canvas").scrollIntoView(); // so that the panel under it is in sight
}

function goTo(match) {
  const centre = match.point ? L.latLng(match.point[1], match.point[0]) : findMiddle(match);
  choose(match, spellCentre(centre, Math.max(map.getZoom(), CLOSE_ZOOM)));
}

// Without an element in the address, the panel shows the worst one.
async function follow() {
  state.isFollowing = true; // a move of the map must not write to the address before it has been followed
  const address = readAddress(), view = await openView(data.views.find(({ key }) => key === address.view) ?? data.views[0]);
  if (address.view !== readAddress().view) return;
  const chosen = findElement(address), at = address.at?.split(",").map(Number), before = state.chosen;
  Object.assign(state, { view, chosen: chosen ?? (address.at || address.element ? null : findElement(document.querySelector("#worst [data-element]")?.dataset ?? {})) });
  for (const layer of state.layers) layer.isShown = !address.hide?.split(",").includes(layer.mode);
  if (at?.length === 3 && at.every(Number.isFinite)) map.setView([at[1], at[0]], at[2], { animate: false });
  else if (chosen) map.setView(findMiddle(chosen), CLOSE_ZOOM, { animate: false });
  else showWhole();
  state.isFollowing = false;
  map.fire("restyle");
  showControls();
  if (before?.position !== state.chosen?.position) byId("panel").scrollTop = 0;
  await showChosen(address.element);
}

function showControls() {
  const { view } = state, groups = new Map();
  for (const one of data.views) groups.set(inLanguage(one.group), [...(groups.get(inLanguage(one.group)) ?? []), make("option", { value: one.key }, inLanguage(one.label))]);
  byId("view").replaceChildren(...[...groups].map(([label, options]) => make("optgroup", { label }, options)));
  byId("view").value = view.key;
  for (const button of all("#views button")) button.setAttribute("aria-pressed", button.value === view.key);
  all("[name=mode]").forEach((box, at) => (box.checked = state.layers[at].isShown));
  const isUsed = (rank) => Object.values(view.classes).some((classes) => classes.includes(rank));
  const items = view.styles.map((style, rank) => (rank < 4 || isUsed(rank)) && make("li", {}, drawSample(view.pens[rank]), inLanguage(style.label)));
  byId("legend").replaceChildren(make("li", { class: "quiet" }, inLanguage(view.label)), ...items.filter(Boolean));
  if (byId("matches").lang !== document.documentElement.lang && byId("matches").children.length) showMatches(true);
  byId("matches").lang = document.documentElement.lang;
  byId("search").placeholder = msg("Station, place, A1 km 294, id, or east / north");
  byId("canvas").setAttribute("aria-label", msg("Map. The arrow keys move it, plus and minus zoom, and Enter chooses the element at its centre."));
  [msg("Zoom in"), msg("Zoom out")].forEach((text, at) => ["title", "aria-label"].forEach((name) => all(".leaflet-control-zoom a")[at].setAttribute(name, text)));
}

async function showChosen(wanted) {
  const { chosen } = state, show = (...parts) => byId("panel").replaceChildren(make("div", {}, parts));
  const hint = wanted ? msg("This release has no element {id}.", { id: wanted }) : msg("Click an element on the map to see its curves, its attributes and what changed.");
  if (!chosen) return show(make("p", { class: "quiet screen" }, hint));
  const [values, curves] = await Promise.all([readValues, readCurves].map((read) => read(chosen.layer, chosen.position)));
  if (chosen === state.chosen) show(describeElement(chosen.layer, values, curves));
}

// While the reader types, the matches drop down. Once the first is shown, they lie in a row and hide nothing.
function showMatches(isInRow = false) {
  byId("matches").classList.toggle("in-a-row", isInRow);
  const text = byId("search").value.trim(), found = text ? search(text, state.layers, data.views[0]) : [];
  const describe = (match) => {
    const colour = [...data.styles.map(({ name }) => name), "tunnel"][data.views[0].classes[match.layer.mode][match.position]];
    const away = match.distance > 150 ? msg("nearest element {metres} m away", { metres: Math.round(match.distance) }) : "";
    const button = make("button", { type: "button" }, match.name, make("small", {}, match.kind, " · ", away && `${away} · `, makeColour(colour)));
    button.addEventListener("click", () => {
      byId("matches").classList.add("in-a-row");
      goTo(match);
    });
    return make("li", {}, button);
  };
  byId("matches").replaceChildren(...(typeof found === "string" ? [make("li", { class: "notice" }, found)] : found.map(describe)));
  return found;
}

const hideMatches = () => byId("matches").replaceChildren();

function watchSearch() {
  let timer;
  byId("search").addEventListener("input", () => (clearTimeout(timer), (timer = setTimeout(showMatches, 150))));
  byId("finder").addEventListener("keydown", (event) => {
    const stops = all("#search, #matches button"), step = { ArrowDown: 1, ArrowUp: -1, ...(event.target !== stops[0] && { ArrowRight: 1, ArrowLeft: -1 }) }[event.key];
    if (step) (event.preventDefault(), stops[stops.indexOf(event.target) + step]?.focus());
    if (event.key === "Escape") (hideMatches(), byId("search").focus());
    if (event.key !== "Enter" || event.target !== stops[0]) return;
    clearTimeout(timer);
    const found = showMatches(true);
    if (found[0]?.layer) goTo(found[0]);
  });
  for (const name of ["pointerdown", "focusin"]) addEventListener(name, ({ target }) => byId("finder").contains(target) || byId("matches").matches(".in-a-row") || hideMatches());
}

// Paper gets a canvas of its own, sized in millimetres, so that the scale is true.
function paintSheet() {
  const isToScale = document.body.classList.contains("sheet-only"), { x, y } = state.size;
  const [width, height] = (isToScale ? SHEET_MM : [SHEET_MM[0], 130]).map((mm) => mm * PIXELS_PER_MM);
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

function watchMap() {
  const chooseNear = ({ lng, lat }, pixels) => choose(findNearest(state.layers.filter((layer) => layer.isShown), state.view, lng, lat, pixels * findMetres(), findMetres()));
  const findLabel = ({ x, y }) => state.labels.find(({ rank, box }) => rank && Math.abs(x + MARGIN - box.x - box.width / 2) <= box.width / 2 && Math.abs(y + MARGIN - box.y - box.height / 2) <= box.height / 2);
  map.on("click", ({ latlng, containerPoint }) => (findLabel(containerPoint) ? choose(findElement(findLabel(containerPoint))) : chooseNear(latlng, isNarrow() ? 22 : 12)));
  map.on("mousemove", ({ containerPoint }) => (byId("canvas").style.cursor = findLabel(containerPoint) ? "pointer" : ""));
  byId("canvas").addEventListener("keydown", ({ key, target }) => key === "Enter" && target === byId("canvas") && chooseNear(map.getCenter(), 120));
  // The wheel scrolls the page until the reader has turned to the map.
  map.on("focus mousedown", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  map.on("moveend", () => state.isFollowing || writeAddress({ at: spellCentre(), ...nameElement(state.chosen) }));
}

function watchControls() {
  for (const button of all("#views button")) button.addEventListener("click", () => go({ section: "map", view: button.value }));
  byId("view").addEventListener("change", ({ target }) => go({ section: "map", view: target.value }));
  for (const box of all("[name=mode]")) box.addEventListener("change", () => go({ hide: all("[name=mode]:not(:checked)").map((one) => one.value).join() }));
  for (const button of all("[data-step]")) {
    button.addEventListener("click", () => {
      const { layer, position } = state.chosen ?? { layer: state.layers[0], position: -1 };
      const next = { layer, position: Math.min(Math.max(position + Number(button.dataset.step), 0), layer.count - 1) };
      go({ ...nameElement(next), at: spellCentre(findMiddle(next)) });
    });
  }
  byId("whole").addEventListener("click", showWhole);
  byId("print-sheet").addEventListener("click", printSheet);
  addEventListener("beforeprint", paintSheet);
  addEventListener("follow", follow);
}

async function start() {
  [state.layers, state.backdrop, state.view] = await Promise.all([Promise.all(data.layers.map(openLayer)), Promise.all(data.backdrop.map(openShapes)), openView(data.views[0])]);
  showWhole();
  const overlay = L.svgOverlay(make("canvas", {}), map.getBounds()).addTo(map);
  map.on("moveend restyle", () => {
    if (state.isFollowing || !map.getSize().x) return; // on paper this map is hidden
    state.size = map.getSize();
    repaint(overlay);
  });
  L.control.scale({ imperial: false }).addTo(map);
  watchMap();
  watchControls();
  watchSearch();
  await follow();
}

start();
