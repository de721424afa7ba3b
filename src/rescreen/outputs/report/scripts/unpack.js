// Reads what packing.py wrote.

const data = JSON.parse(byId("data").textContent);
const NO_NUMBER = 255, INFINITE = 254;

function inflate(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

async function unpackMatrix(text, rows) {
  const bytes = new Uint8Array(await inflate(text).arrayBuffer());
  const size = bytes.length / 4, width = size / rows, cells = new Int32Array(size);
  for (let at = 0; at < size; at++) {
    cells[at] = bytes[at] | (bytes[at + size] << 8) | (bytes[at + 2 * size] << 16) | (bytes[at + 3 * size] << 24);
  }
  return Array.from({ length: rows }, (_, row) => cells.subarray(row * width, (row + 1) * width));
}

async function unpackDifferences(text, rows) {
  const matrix = await unpackMatrix(text, rows);
  for (const row of matrix) {
    for (let at = 0, sum = 0; at < row.length; at++) row[at] = sum += (row[at] >>> 1) ^ -(row[at] & 1);
  }
  return matrix;
}

function decodeNumber(code) {
  if (code === NO_NUMBER) return null;
  return code === INFINITE ? Infinity : Number(`${code >> 8}e${(code & 255) - 128}`);
}

// Each of `x`, `y`, `part` and `owner` has an entry per vertex.
async function unpackLines(text) {
  const [east, north, part, owner] = await unpackDifferences(text, 4);
  const [x, y] = [east, north].map((steps) => new Float64Array(steps).map((step) => step / data.steps_per_metre));
  return { x, y, part, owner };
}

async function openLayer(packed) {
  const [[place], [element, route, metres]] = await Promise.all([unpackDifferences(packed.place, 1), unpackDifferences(packed.kilometres, 3)]);
  const texts = await inflate(packed.texts).json();
  return { ...packed, ...data.modes[packed.mode], ...(await unpackLines(packed.lines)), place, kilometres: { element, route, metres }, texts, isShown: true };
}

// A view gets one more style, for the modes of which it says nothing.
async function openView(view) {
  if (view.classes) return view;
  const unpack = async ({ mode, count }) => [mode, mode in view.packed ? new Uint8Array(await inflate(view.packed[mode]).arrayBuffer()) : new Uint8Array(count).fill(view.styles.length)];
  const classes = Object.fromEntries(await Promise.all(data.layers.map(unpack)));
  const pens = [...view.styles, { line: "#b4bcc4", width: 1 }].map((style) => ({ ...style, dash: style.is_dashed ? [5, 4] : [] }));
  return Object.assign(view, { classes, pens });
}

// Returns each ring or line with its vertices and its box, by which those out of sight are passed over.
async function openShapes({ lines, ...style }) {
  const { x, y, part } = await unpackLines(lines), parts = [];
  for (let at = 0; at < x.length; at++) {
    if (part[at] !== part[at - 1]) parts.push({ from: at, west: x[at], east: x[at], south: y[at], north: y[at] });
    const one = parts.at(-1);
    one.to = at;
    [one.west, one.east, one.south, one.north] = [Math.min(one.west, x[at]), Math.max(one.east, x[at]), Math.min(one.south, y[at]), Math.max(one.north, y[at])];
  }
  return { ...style, x, y, parts };
}

async function readValues(layer, position) {
  const columns = await unpackMatrix(layer.blocks[Math.floor(position / data.block)], layer.names.length);
  return Object.fromEntries(layer.names.map((name, column) => {
    const code = columns[column][position % data.block];
    return [name, Object.hasOwn(layer.texts, name) ? layer.texts[name][code] ?? null : decodeNumber(code)];
  }));
}

// Returns each curve's name with its [extent, frequency] corners, in falling extent.
async function readCurves(layer, position) {
  const [owner, curve, ...steps] = await unpackDifferences(layer.curves[Math.floor(position / data.block)], 4);
  const curves = new Map();
  for (let at = owner.indexOf(position); owner[at] === position; at++) {
    const name = layer.curve_names[curve[at]];
    if (!curves.has(name)) curves.set(name, []);
    curves.get(name).push(steps.map((row) => 10 ** (row[at] / data.steps_per_decade)));
  }
  return [...curves];
}
