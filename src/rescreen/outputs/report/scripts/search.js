// The search: coordinates, an id, a kilometre of a line or road, or the name of a station, place or line.

const MOST_MATCHES = 12, REACH = 2000; // metres from a place to its element

// Zürich, Zuerich and ZURICH are one word, and a hyphen is a space.
const fold = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ß", "ss").replace(/([aou])e/g, "$1").replace(/[^\p{L}\p{N}]+/gu, " ").trim();
const foldRoute = (text) => fold(text).replace(/^(line|linie|ligne|strecke|road|strasse|route) /, "").replaceAll(" ", "").replace(/^[an]0*(?=\d)/, "n");

// Returns the matches, the best first, or else why there is none.
function search(text, layers, view) {
  const point = readPoint(text);
  if (point) return matchPoint(point, layers, view);
  const found = [...matchIds(text, layers), ...matchKilometre(text, layers), ...matchNames(text, layers, view)];
  if (found.length) return found.slice(0, MOST_MATCHES);
  return splitKilometre(text, layers) ? msg("That line or road has no element at this kilometre.") : msg("No station, place, line or element in this report matches “{text}”.", { text });
}

function readPoint(text) {
  const plain = text.replace(/['’]/g, "").replace(/\b[ENXY]\s*[:=]?\s*(?=\d)/gi, "").replace(/(?<![\d.])\d{1,3}(,\d{3})+(?=\s|\/|;|, |$)/g, (number) => number.replaceAll(",", "")).trim();
  const parted = plain.split(/\s*[/;]\s*|,\s+|,(?=\d{4})/), groups = plain.split(/\s+/);
  const halves = parted.length === 2 ? parted : groups.length % 2 ? [] : [groups.slice(0, groups.length / 2).join(""), groups.slice(groups.length / 2).join("")];
  const numbers = halves.map((half) => Number(half.replace(/\s/g, "").replace(",", ".") || NaN));
  const isPoint = numbers.length === 2 && numbers.every((one) => Math.abs(one) > 10000 || (one % 1 && Math.abs(one) <= 180));
  return isPoint ? numbers : null;
}

function matchPoint([first, second], layers, view) {
  if (Math.abs(first) <= 180) return msg("This map takes coordinates in metres, in {crs}, and not in degrees.", { crs: data.crs });
  const shifts = data.crs === "EPSG:2056" ? [0, 1] : [0]; // LV03 too
  const points = shifts.flatMap((shift) => [[first, second], [second, first]].map(([east, north]) => [east + 2e6 * shift, north + 1e6 * shift]));
  const [nearest] = points.map((point) => ({ point, ...findNearest(layers, view, ...point, Infinity) })).sort((a, b) => a.distance - b.distance);
  if (nearest.distance > REACH) return msg("The nearest element is {km} km from these coordinates.", { km: formatNumber(nearest.distance / 1000, "", 2) });
  return [{ ...nearest, name: nearest.point.map((one) => formatNumber(one)).join(" / "), kind: msg("Coordinates") }];
}

function matchIds(text, layers) {
  const wanted = text.toLowerCase(), exact = [], begun = [];
  for (const layer of layers) {
    (layer.lowerIds ??= layer.texts.element_id.map((id) => id.toLowerCase())).forEach((id, position) => {
      const list = id === wanted ? exact : /\d/.test(wanted) && wanted.length > 4 && begun.length < MOST_MATCHES && id.startsWith(wanted) && begun;
      if (list) list.push({ layer, position, name: layer.texts.element_id[position], kind: term(layer.mode) });
    });
  }
  return exact.length ? exact : begun;
}

function splitKilometre(text, layers) {
  const [, route, km] = /^(.+?)[\s,]+(?:km\s*≈?)?(-?\d+(?:[.,]\d+)?)(?:\s*[-–]\s*[\d.,]+)?$/i.exec(text) ?? [];
  return route && layers.some(({ routes }) => routes.some((one) => foldRoute(one) === foldRoute(route))) && [foldRoute(route), 1000 * Number(km.replace(",", "."))];
}

function matchKilometre(text, layers) {
  const [wanted, at] = splitKilometre(text, layers) || [];
  return layers.flatMap((layer) => {
    const { element, route, metres } = layer.kilometres, fits = layer.routes.map((one) => foldRoute(one) === wanted);
    let best = -1, least = 150;
    for (let row = 0; wanted && row < route.length; row++) {
      if (fits[route[row]] && Math.abs(metres[row] - at) < least) [best, least] = [row, Math.abs(metres[row] - at)];
    }
    return best < 0 ? [] : [{ layer, position: element[best], name: `${layer.routes[route[best]]} km ${at / 1000}`, kind: term(layer.mode) }];
  });
}

let names; // folded at the first search

// Whole names come first, then those that begin so. Stations keep their order by passengers.
function matchNames(text, layers, view) {
  names ??= [
    ...data.places.map(([name, east, north, isStation]) => ({ name, point: [east, north], isStation })),
    ...layers.flatMap((layer) => layer.texts.place.map((name, place) => ({ name, layer, place }))),
  ].map((one) => ({ ...one, folded: fold(one.name) }));
  const wanted = fold(text), words = wanted.split(" "), matches = [];
  const rate = ({ folded }) => (folded === wanted ? 0 : folded.startsWith(wanted) ? 1 : 2);
  const fitting = names.filter(({ folded }) => wanted && words.every((word) => ` ${folded}`.includes(word.length > 3 ? word : ` ${word}`))).sort((a, b) => rate(a) - rate(b));
  for (const one of fitting.slice(0, 4 * MOST_MATCHES)) {
    const found = matches.length < MOST_MATCHES && (one.point ? findTrack(one, layers, view) : findWorst(one, view));
    if (found) matches.push({ ...one, ...found, kind: one.isStation ? msg("Station") : one.point ? msg("Place") : term(one.layer.mode) });
  }
  return matches;
}

// A station leads to the railway there, even if a road is nearer.
function findTrack({ point, isStation }, layers, view) {
  const rails = layers.filter(({ mode }) => isStation && mode === "rail");
  return findNearest(rails, view, ...point, 500) ?? findNearest(layers, view, ...point, isStation ? 500 : REACH);
}

function findWorst({ layer, place }, view) {
  const weigh = (position) => [1, 2, 4, 5, 3, 0][view.classes[layer.mode][position]]; // unknown may hide more than yellow
  let position = layer.place.indexOf(place);
  for (let at = position; at < layer.count; at++) if (layer.place[at] === place && weigh(at) > weigh(position)) position = at;
  return { position };
}
