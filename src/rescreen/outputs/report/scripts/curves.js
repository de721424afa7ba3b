// An element's cumulative curves against the lines between the colours.

const PLOT = { left: 58, right: 338, top: 8, bottom: 232 };
const PENS = [
  { line: "#1e2630", width: 2.2, dash: [] },
  { line: "#0072b2", width: 1.6, dash: [6, 3] },
  { line: "#a8487f", width: 1.6, dash: [2, 2] },
  { line: "#00785a", width: 1.6, dash: [8, 3, 2, 3] },
  { line: "#7a5c00", width: 1.6, dash: [12, 4] },
];

const isTotal = (name) => name.endsWith("_all");

function drawCurves(layer, curves) {
  return [false, true].flatMap((asIndex) => {
    const group = curves.filter(([name]) => layer.index_curves.includes(name) === asIndex).sort((a, b) => isTotal(b[0]) - isTotal(a[0]));
    const key = group.map(([name], at) => make("span", {}, drawSample(PENS[at % PENS.length]), term(name)));
    const lines = data.criteria.colour_limits.map((limit, rank) => make("span", {}, drawSample(findLimitPen(rank + 1)), nameLimit(limit, rank))).reverse();
    const meaning = asIndex ? msg("Each step shows how often damage of at least that severity is expected.") : msg("Each step shows how often at least that many people are expected to die.");
    const caption = make("figcaption", {}, make("div", { class: "key" }, key), make("div", { class: "key" }, lines), make("p", { class: "quiet" }, meaning));
    return group.length ? [make("figure", {}, drawPlot(group, asIndex), caption)] : [];
  });
}

// The line at which the colour of this rank begins.
const findLimitPen = (rank) => ({ line: data.styles[rank].line, width: rank, dash: [] });

function nameLimit(limit, rank) {
  const values = { colour: term(data.styles[rank + 1].name), factor: formatNumber(limit) };
  return limit === 1 ? msg("Acceptability line: {colour} above it", values) : msg("{factor} × that line: {colour} above it", values);
}

// Returns where the curves of one harm come out highest against the acceptability line, and the largest single part.
function findPeak(layer, curves, harm) {
  const { line_slope, severe_deaths } = data.criteria, asIndex = harm !== "people";
  const own = curves.filter(([name]) => (asIndex ? name.startsWith(harm) : !layer.index_curves.includes(name)) && !name.endsWith("_at_most"));
  const points = own.flatMap(([name, corners]) => corners.map(([extent, frequency]) => ({ name, extent, frequency, deaths: asIndex ? 10 ** (extent / 0.3) : extent })));
  const ranked = points.filter(({ deaths }) => deaths > 0.98 * severe_deaths).sort((a, b) => b.frequency * b.deaths ** line_slope - a.frequency * a.deaths ** line_slope);
  return ranked.length ? { extent: ranked[0].extent, part: ranked.find(({ name }) => !isTotal(name))?.name } : null;
}

// A severity index grows by 0.3 for each tenfold of deaths, so one plot serves both scales.
function drawPlot(curves, asIndex) {
  const corners = curves.map(([, points]) => points.map(([extent, frequency]) => [asIndex ? extent / 0.3 : Math.log10(extent), Math.log10(frequency)]));
  const line = Math.log10(data.criteria.line_frequency);
  const reach = Math.ceil(Math.max(4, ...corners.flat().map(([x]) => x)));
  const top = Math.ceil(Math.max(line + 1, ...corners.flat().map(([, y]) => y)));
  const bottom = Math.floor(Math.max(line - 9, Math.min(line - 6, ...corners.flat().map(([, y]) => y))));
  const place = (x, y) => [
    PLOT.left + (Math.max(x, 0) / reach) * (PLOT.right - PLOT.left),
    PLOT.top + ((top - y) / (top - bottom)) * (PLOT.bottom - PLOT.top),
  ];
  const steps = corners.map((points, at) => {
    const path = points.map((point) => place(...point)).map(([x, y], n) => (n ? `H${x}V${y}` : `M${x} ${PLOT.bottom + 9}V${y}`));
    return shape("path", { d: `${path.join("")}H${PLOT.left}`, class: "curve", ...describePen(PENS[at % PENS.length]) });
  });
  const [width, height] = [PLOT.right - PLOT.left, PLOT.bottom - PLOT.top];
  const inside = { x: PLOT.left, y: PLOT.top, width, height, viewBox: `${PLOT.left} ${PLOT.top} ${width} ${height}` };
  return shape(
    "svg",
    { class: "plot", viewBox: "0 0 360 268", role: "img", "aria-label": msg("Cumulative curves") },
    shape("svg", inside, drawBands(place, reach, top, bottom)),
    drawAxes(place, reach, top, bottom, asIndex),
    shape("svg", inside, steps.reverse()),
  );
}

// From the mildest colour upwards, each band is painted over the one before.
function drawBands(place, reach, top, bottom) {
  const { line_frequency, line_slope, severe_deaths, colour_limits } = data.criteria;
  const start = Math.log10(severe_deaths), edges = [bottom, ...colour_limits.map((limit) => Math.log10(limit * line_frequency))];
  return edges.map((edge, rank) => {
    const ends = [place(start, edge), place(reach, edge - line_slope * (reach - start))], style = data.styles[rank];
    const [x, y] = rank ? place(start + 1.5, edge - 1.5 * line_slope + 0.2) : place(start + 0.06, edge + 0.15);
    const slant = Math.atan2(ends[1][1] - ends[0][1], ends[1][0] - ends[0][0]);
    return [
      shape("polygon", { points: [...ends, place(reach, top), place(start, top)], fill: style.tint }),
      rank ? shape("polyline", { points: ends, ...describePen(findLimitPen(rank)) }) : [],
      shape("text", { x, y, transform: rank ? `rotate(${(slant * 180) / Math.PI} ${x} ${y})` : "" }, term(style.name)),
    ];
  });
}

function drawAxes(place, reach, top, bottom, asIndex) {
  const rule = (d) => shape("path", { d, stroke: "#1e2630", "stroke-opacity": 0.12 });
  const label = (text, x, y, anchor, more) => shape("text", { x, y, "text-anchor": anchor, ...more }, text);
  const parts = [];
  for (let decade = 0; decade <= reach; decade++) {
    const [x] = place(decade, top);
    parts.push(rule(`M${x} ${PLOT.top}V${PLOT.bottom}`), label(formatNumber(asIndex ? 0.3 * decade : 10 ** decade), x, PLOT.bottom + 14, "middle"));
  }
  for (let decade = bottom; decade <= top; decade++) {
    const [, y] = place(0, decade);
    parts.push(rule(`M${PLOT.left} ${y}H${PLOT.right}`), label(`10${raise(decade)}`, PLOT.left - 5, y + 4, "end"));
  }
  return [
    parts,
    label(asIndex ? msg("Severity index") : msg("Deaths"), (PLOT.left + PLOT.right) / 2, 263, "middle"),
    label(msg("Frequency per year and 100 m"), -(PLOT.top + PLOT.bottom) / 2, 11, "middle", { transform: "rotate(-90)" }),
  ];
}

const describePen = ({ line, width, dash }) => ({ fill: "none", stroke: line, "stroke-width": width, "stroke-dasharray": dash.join(" ") || "none" });
const drawSample = (pen) => shape("svg", { width: 24, height: 10 }, shape("path", { d: "M0 5H24", ...describePen(pen) }));
