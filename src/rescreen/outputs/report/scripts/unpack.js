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

// `x`, `y`, `part` and `owner` have an entry per vertex; `classes` and `place` have one per element.
async function openLayer(packed) {
  const [east, north, part, owner] = await unpackDifferences(packed.lines, 4);
  const [colour, change, place] = await unpackMatrix(packed.classes, 3);
  const [x, y] = [east, north].map((steps) => new Float64Array(steps).map((step) => step / data.steps_per_metre));
  const texts = await inflate(packed.texts).json();
  return { ...packed, ...data.modes[packed.mode], x, y, part, owner, classes: { colour, change }, place, texts, isShown: true };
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
