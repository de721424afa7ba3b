// Paints the network on a canvas, for the screen and for paper alike.
// A frame has `west`, `north`, `metres` (per pixel), `width`, `height`, and a `margin` that lies out of sight.

const addDashes = (styles) => styles.map((style) => ({ ...style, dash: style.is_dashed ? [5, 4] : [] }));
const STYLES = { colour: addDashes(data.styles), change: addDashes(data.changes) };
const DETAIL = 1.5; // pixels: a vertex nearer than this to the last one drawn is skipped

const toPixel = (frame, east, north) => [(east - frame.west) / frame.metres, (frame.north - north) / frame.metres];

// Far out, thinner lines keep neighbours apart.
const findWidth = (style, metres) => Math.max(1, style.width * (metres > 150 ? 0.55 : metres > 40 ? 0.75 : 1));

function paint(canvas, frame, { layers, view, chosen }, sharpness) {
  canvas.width = frame.width * sharpness;
  canvas.height = frame.height * sharpness;
  const pen = canvas.getContext("2d"), shown = layers.filter((layer) => layer.isShown);
  pen.scale(sharpness, sharpness);
  pen.lineJoin = "round";
  paintGrid(pen, frame);
  if (chosen) paintChosen(pen, frame, chosen);
  const paths = STYLES[view].map(() => new Path2D());
  const seen = shown.map((layer) => traceLayer(layer, layer.classes[view], frame, paths));
  for (const [rank, style] of [...STYLES[view].entries()].sort((a, b) => a[1].width - b[1].width)) {
    stroke(pen, paths[rank], style.line, findWidth(style, frame.metres), style.dash);
  }
  paintLabels(pen, frame, shown, seen);
}

function stroke(pen, path, colour, width, dash = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: dash.length ? "butt" : "round" });
  pen.setLineDash(dash);
  pen.stroke(path);
  pen.setLineDash([]);
}

// Joins touching elements of one class into one line, and returns some vertices in sight for each place.
function traceLayer({ x, y, part, owner, place }, classes, frame, paths) {
  const { west, north, metres, width, height } = frame, seen = new Map();
  let path = null, endX, endY, drawnX, drawnY;
  for (let at = 1; at < x.length; at++) {
    if (part[at] !== part[at - 1]) continue;
    const ax = (x[at - 1] - west) / metres, ay = (north - y[at - 1]) / metres;
    const bx = (x[at] - west) / metres, by = (north - y[at]) / metres;
    if (Math.max(ax, bx) < 0 || Math.min(ax, bx) > width || Math.max(ay, by) < 0 || Math.min(ay, by) > height) continue;
    if (path !== paths[classes[owner[at]]] || ax !== endX || ay !== endY) {
      path?.lineTo(endX, endY);
      path = paths[classes[owner[at]]];
      path.moveTo((drawnX = ax), (drawnY = ay));
    }
    if (Math.abs(bx - drawnX) + Math.abs(by - drawnY) > DETAIL) {
      path.lineTo((drawnX = bx), (drawnY = by));
      if (!seen.has(place[owner[at]])) seen.set(place[owner[at]], []);
      seen.get(place[owner[at]]).push(at);
    }
    endX = bx;
    endY = by;
  }
  path?.lineTo(endX, endY);
  return seen;
}

function paintChosen(pen, frame, { layer, position }) {
  const path = new Path2D();
  for (let at = layer.owner.indexOf(position); layer.owner[at] === position; at++) {
    path[layer.part[at] === layer.part[at - 1] ? "lineTo" : "moveTo"](...toPixel(frame, layer.x[at], layer.y[at]));
  }
  stroke(pen, path, "#1e2630", 22);
  stroke(pen, path, "#fff", 18);
}

function paintGrid(pen, frame) {
  const least = 130 * frame.metres, decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least);
  const { west, north, width, height, metres, margin } = frame;
  pen.font = "10px sans-serif";
  const rule = (box, value, x, y) => {
    pen.fillStyle = "#e3e8ec";
    pen.fillRect(...box);
    pen.fillStyle = "#6b7480";
    pen.fillText(formatNumber(value), x, y);
  };
  for (let east = Math.ceil(west / step) * step; east < west + width * metres; east += step) {
    const [x] = toPixel(frame, east, north);
    rule([x, 0, 1, height], east, x + 4, margin + 12);
  }
  for (let level = Math.floor(north / step) * step; level > north - height * metres; level -= step) {
    const [, y] = toPixel(frame, west, level);
    rule([0, y, width, 1], level, width - margin - 52, y - 4);
  }
}

// Hot spots first, then the longest places in sight, each only where there is room.
function paintLabels(pen, frame, layers, seen) {
  const spots = layers.flatMap((layer) => layer.spots.map(([rank, ...point]) => ({ text: `${term(layer.mode)} ${rank}`, rank, point })));
  const places = layers.flatMap((layer, index) => [...seen[index]].map(([place, vertices]) => {
    const at = vertices[vertices.length >> 1];
    return { text: (layer.texts.place[place] ?? "").replace(/^(.{44}).{2,}/s, "$1…"), size: vertices.length, point: [layer.x[at], layer.y[at]] };
  }));
  const taken = [];
  for (const spot of spots.sort((a, b) => a.rank - b.rank)) paintLabel(pen, frame, spot, taken);
  const most = taken.length + (frame.metres > 100 ? 0 : frame.metres > 20 ? 6 : 14);
  for (const place of places.sort((a, b) => b.size - a.size)) {
    if (taken.length < most) paintLabel(pen, frame, place, taken);
  }
}

function paintLabel(pen, frame, { text, point, rank }, taken) {
  pen.font = `${rank ? "bold " : ""}11px sans-serif`;
  const [east, north] = toPixel(frame, ...point), x = east + 12, y = north - 12, width = pen.measureText(text).width;
  const { margin } = frame;
  if (east < margin || x + width > frame.width - margin || y < margin + 26 || north > frame.height - margin) return;
  if (taken.some((box) => x < box.x + box.width + 14 && box.x < x + width + 14 && Math.abs(box.y - y) < 22)) return;
  taken.push({ x, y, width });
  stroke(pen, new Path2D(`M${east} ${north}L${x - 3} ${y + 3}`), "#46505b", rank ? 1 : 0.5);
  if (rank) {
    pen.fillStyle = "#1e2630";
    pen.fillRect(x - 4, y - 12, width + 8, 16);
  } else {
    Object.assign(pen, { strokeStyle: "#fbfcfd", lineWidth: 3 });
    pen.strokeText(text, x, y);
  }
  pen.fillStyle = rank ? "#fff" : "#46505b";
  pen.fillText(text, x, y);
}

// Returns the element drawn nearest to a point. A wide line covers its thin neighbours here too.
function findNearest({ layers, view }, east, north, metres, reach = 12) {
  let best = null, least = reach * metres;
  const halves = STYLES[view].map((style) => (findWidth(style, metres) * metres) / 2);
  for (const layer of layers.filter((one) => one.isShown)) {
    const { x, y, part, owner } = layer, classes = layer.classes[view];
    for (let at = 1; at < x.length; at++) {
      if (part[at] !== part[at - 1]) continue;
      const dx = x[at] - x[at - 1], dy = y[at] - y[at - 1], px = east - x[at - 1], py = north - y[at - 1];
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.sqrt((px - along * dx) ** 2 + (py - along * dy) ** 2) - halves[classes[owner[at]]];
      if (distance < least) [least, best] = [distance, { layer, position: owner[at] }];
    }
  }
  return best;
}
