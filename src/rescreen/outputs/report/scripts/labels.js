// The map's labels. Each goes where it covers no line and no other label, or is left out.

const CELL = 4; // pixels
const SIDES = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];

// Which cells of the canvas are taken.
function makeRoom({ width, height }) {
  const columns = Math.ceil(width / CELL), rows = Math.ceil(height / CELL), taken = new Uint8Array(columns * rows);
  const listCells = ({ x, y, width, height }, visit) => {
    for (let row = Math.floor(y / CELL); row <= (y + height) / CELL; row++) {
      for (let column = Math.floor(x / CELL); column <= (x + width) / CELL; column++) visit(row * columns + column);
    }
  };
  return {
    takeLine(ax, ay, bx, by) {
      const steps = Math.min(Math.ceil((Math.abs(bx - ax) + Math.abs(by - ay)) / CELL), 2000);
      for (let step = 0; step <= steps; step++) {
        const x = ax + ((bx - ax) * step) / steps, y = ay + ((by - ay) * step) / steps;
        if (x >= 0 && x < width) taken[Math.floor(y / CELL) * columns + Math.floor(x / CELL)] ||= 1;
      }
    },
    takeBox: (box) => listCells(box, (cell) => (taken[cell] = 255)),
    measure(box, sum = 0) {
      listCells({ x: box.x - 4, y: box.y - 4, width: box.width + 8, height: box.height + 8 }, (cell) => (sum += taken[cell]));
      return sum;
    },
  };
}

// Hot spots first, then stations and other places. A network without named places has its lines named.
function paintLabels(pen, frame, layers, seen, room) {
  const spots = layers.flatMap((layer) => layer.spots.map(([rank, east, north, element]) => ({ text: `${term(layer.mode)} ${rank}`, rank, point: [east, north], element, mode: layer.mode })));
  const lines = layers.flatMap((layer, index) => [...seen[index]].map(([place, vertices]) => {
    const at = vertices[vertices.length >> 1];
    return { text: layer.texts.place[place] ?? "", size: vertices.length, point: [layer.x[at], layer.y[at]] };
  }));
  const places = data.places.map(([text, east, north, isStation]) => ({ text, isStation, point: [east, north] }));
  const named = [...places, ...(frame.metres < (places.length ? 8 : 100) ? lines.sort((a, b) => b.size - a.size) : [])];
  const area = (frame.width - 2 * frame.margin) * (frame.height - 2 * frame.margin), placed = [];
  for (const [labels, most] of [[spots.sort((a, b) => a.rank - b.rank), area / 25000], [named, area / 14000]]) {
    for (const label of labels) {
      const box = placed.length < most && placeLabel(pen, frame, label, room);
      if (box) placed.push({ ...label, box });
    }
  }
  return placed;
}

function placeLabel(pen, frame, { text, point, rank, isStation }, room) {
  const [east, north] = toPixel(frame, ...point), { margin } = frame;
  const isInside = (x, y) => x > margin && x < frame.width - margin && y > margin + 16 && y < frame.height - margin;
  if (!isInside(east, north)) return null;
  pen.font = `${rank ? "bold " : ""}12px sans-serif`;
  const words = text.replace(/^(.{36}).{2,}/s, "$1…"), width = pen.measureText(words).width + (rank ? 10 : 0), height = rank ? 20 : 12;
  const boxes = (rank ? [14, 28, 46, 70] : [9, 18]).flatMap((gap) => SIDES.map(([dx, dy]) => ({ x: east + dx * gap + ((dx - 1) * width) / 2, y: north + dy * gap + ((dy - 1) * height) / 2, width, height })));
  const box = boxes.find((one) => isInside(one.x, one.y) && isInside(one.x + width, one.y + height) && !room.measure(one));
  if (!box) return null;
  room.takeBox(box);
  if (rank) {
    const [x, y] = [Math.min(Math.max(east, box.x), box.x + width), Math.min(Math.max(north, box.y), box.y + height)];
    stroke(pen, new Path2D(`M${east} ${north}L${x} ${y}`), "#1e2630", 1);
    pen.fillStyle = "#1e2630";
    pen.fillRect(box.x, box.y, width, height);
  } else {
    Object.assign(pen, { strokeStyle: "#fbfcfd", lineWidth: 3 });
    pen.strokeText(words, box.x, box.y + 10);
  }
  if (isStation) {
    const dot = new Path2D(`M${east} ${north}h0.01`);
    stroke(pen, dot, "#1e2630", 6);
    stroke(pen, dot, "#fff", 3.5);
  }
  pen.fillStyle = rank ? "#fff" : "#39424c";
  pen.fillText(words, box.x + (rank ? 5 : 0), box.y + (rank ? 14 : 10));
  return box;
}
