// Paints the network on a canvas, for the screen and for paper alike.
// A frame has `west`, `north`, `metres` (per pixel), `width`, `height`, and a `margin` that lies out of sight.

const DETAIL = 1.5; // pixels: a vertex nearer than this to the last one drawn is skipped

const toPixel = (frame, east, north) => [(east - frame.west) / frame.metres, (frame.north - north) / frame.metres];

// Far out, thinner lines keep neighbours apart.
const findWidth = (style, metres) => Math.max(1, style.width * (metres > 150 ? 0.55 : metres > 40 ? 0.75 : 1));

// Returns the labels that were placed, each with its box.
function paint(canvas, frame, { layers, backdrop, view, chosen }, sharpness) {
  canvas.width = frame.width * sharpness;
  canvas.height = frame.height * sharpness;
  const pen = canvas.getContext("2d"), shown = layers.filter((layer) => layer.isShown), room = makeRoom(frame);
  pen.scale(sharpness, sharpness);
  pen.lineJoin = "round";
  for (const shapes of backdrop) paintShapes(pen, frame, shapes);
  paintGrid(pen, frame);
  if (chosen) paintChosen(pen, frame, chosen);
  const paths = view.pens.map(() => new Path2D());
  const seen = shown.map((layer) => traceLayer(layer, view.classes[layer.mode], frame, paths, room));
  for (const [rank, style] of [...view.pens.entries()].sort((a, b) => a[1].width - b[1].width)) {
    stroke(pen, paths[rank], style.line, findWidth(style, frame.metres), style.dash);
  }
  return paintLabels(pen, frame, shown, seen, room);
}

function paintShapes(pen, frame, { x, y, parts, colour, is_area }) {
  const { west, north, metres } = frame, east = west + frame.width * metres, south = north - frame.height * metres, path = new Path2D();
  for (const one of parts) {
    const isSpeck = one.east - one.west + one.north - one.south < DETAIL * metres;
    if (isSpeck || one.east < west || one.west > east || one.north < south || one.south > north) continue;
    for (let at = one.from, drawn = at; at <= one.to; at++) {
      if (at > one.from && at < one.to && Math.abs(x[at] - x[drawn]) + Math.abs(y[at] - y[drawn]) < DETAIL * metres) continue;
      path[at > one.from ? "lineTo" : "moveTo"]((x[at] - west) / metres, (north - y[(drawn = at)]) / metres);
    }
  }
  pen.fillStyle = colour;
  if (is_area) pen.fill(path, "evenodd");
  else stroke(pen, path, colour, 1.2);
}

function stroke(pen, path, colour, width, dash = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: dash.length ? "butt" : "round" });
  pen.setLineDash(dash);
  pen.stroke(path);
  pen.setLineDash([]);
}

// Joins touching elements of one class into one line, and returns some vertices in sight for each place.
function traceLayer({ x, y, part, owner, place }, classes, frame, paths, room) {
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
      room.takeLine(drawnX, drawnY, bx, by);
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
    pen.fillStyle = "#1e263012";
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

// Returns the element drawn nearest to a point. A wide line covers its thin neighbours here too.
function findNearest(layers, view, east, north, reach, metres = 0) {
  let best = null, least = reach;
  const halves = view.pens.map((style) => (findWidth(style, metres) * metres) / 2);
  for (const layer of layers) {
    const { x, y, part, owner } = layer, classes = view.classes[layer.mode];
    for (let at = 1; at < x.length; at++) {
      if (part[at] !== part[at - 1]) continue;
      const dx = x[at] - x[at - 1], dy = y[at] - y[at - 1], px = east - x[at - 1], py = north - y[at - 1];
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.sqrt((px - along * dx) ** 2 + (py - along * dy) ** 2) - halves[classes[owner[at]]];
      if (distance < least) [least, best] = [distance, { layer, position: owner[at], distance }];
    }
  }
  return best;
}
