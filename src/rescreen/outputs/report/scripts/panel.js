// The panel that describes one element. Text enters the page only as text nodes.

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}
const make = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);
const shape = (tag, attributes, ...children) => build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const lookUp = (catalogue, text) => (Object.hasOwn(catalogue, text) ? inLanguage(catalogue[text]) : text);
const term = (name) => lookUp(data.terms, name);
const msg = (text, values = {}) => lookUp(data.words, text).replace(/{(\w+)}/g, (blank, name) => values[name] ?? blank);
const raise = (power) => [...String(power)].map((sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)]).join("");

function formatNumber(value, sign = "", digits = 4) {
  if (value === null) return "–";
  const size = Math.abs(value), [lead, power] = size.toExponential(2).split("e");
  let text = size >= 1e4 ? size.toLocaleString("en").replaceAll(",", "\u202f") : String(Number(size.toPrecision(digits)));
  if (size && size < 0.001) text = `${lead}\u202f×\u202f10${raise(power)}`;
  return (value < 0 ? "−" : value ? sign : "") + text;
}

function formatValue(value) {
  if (typeof value === "boolean") return term(value ? "yes" : "no");
  return typeof value === "string" ? term(value) || "–" : formatNumber(value);
}

const makeRow = (...cells) => make("tr", {}, cells.map((cell) => make("td", {}, cell)));
const makeColour = (name) => (name ? make("span", { class: `colour ${name}` }, term(name)) : msg("absent"));
const makeMark = (mark) => make("span", { class: ["measured", "corrected"].includes(mark) ? "tag" : "tag doubtful" }, term(mark));

function describeElement(layer, values, curves) {
  const flags = (values.flags ?? "").split(", ").filter(Boolean);
  const command = `rescreen explain ${quoteForShell(values.element_id)} --release ${data.release}`;
  return [
    make("h3", {}, values.place),
    make("p", { class: "quiet" }, term(layer.mode), " · ", make("span", { id: "element-id" }, values.element_id), ` · ${formatNumber(values.east)} / ${formatNumber(values.north)}`),
    make("p", {}, make("strong", {}, makeColour(values.colour)), listDoubts(values).map((text) => [" ", make("span", { class: "tag doubtful" }, text)])),
    [values.unknown_reason, ...flags.map((flag) => layer.flags[flag] ?? flag)].map((text) => text && make("p", { class: "notice" }, msg(text))),
    describeHarms(values),
    values.expected_deaths !== null && [describeResults(values), make("h4", {}, msg("Cumulative curves")), describeCurves(layer, values, curves)],
    "change" in values && describeCauses(values),
    make("div", { class: "screen" }, make("h4", {}, msg("Attributes")), describeAttributes(layer, values)),
    make("p", { class: "quiet" }, msg(layer.basis)),
    make("p", { class: "quiet" }, msg("For its scenarios and source rows, run"), " ", make("code", {}, command)),
  ];
}

const HARMS = ["people", "surface_water", "groundwater"];
const readBest = (values, harm) => values[`exceedance_${harm}_at_least`] ?? values[`exceedance_${harm}`] ?? null;
const hasWater = (values) => HARMS.slice(1).some((harm) => readBest(values, harm) !== null);

function describeHarms(values) {
  const describe = (harm) => {
    const best = readBest(values, harm), worst = values[`exceedance_${harm}_at_most`] ?? values[`exceedance_${harm}`] ?? null;
    const name = harm === values.deciding_harm ? make("strong", {}, term(harm), " ", make("span", { class: "tag" }, msg("decides"))) : term(harm);
    if (best === null) return makeRow(name, msg("not assessed"), "");
    return makeRow(name, makeColour(values[`colour_${harm}`]), best === worst ? formatNumber(best) : `${formatNumber(best)} … ${worst === null ? "?" : formatNumber(worst)}`);
  };
  const survey = values.to_survey && make("p", {}, msg("To settle it, find out: {names}.", { names: values.to_survey }));
  return hasWater(values) && [make("table", { id: "harms" }, HARMS.map(describe)), survey];
}

function listDoubts(values) {
  const { colour, basis, estimated } = values, isPeopleOnly = colour !== "unknown" && !hasWater(values);
  return [isPeopleOnly && msg("people only"), basis === "indicative" && term(basis), estimated && msg("rests on estimates")].filter(Boolean);
}

const quoteForShell = (text) => (/^[\w.:/@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function describeResults(values) {
  const factor = (value) => (value === null ? "–" : `${value >= data.most_headroom ? "≥ " : ""}${formatNumber(value)} ×`);
  return make(
    "table",
    {},
    makeRow(msg("Exceedance factor"), formatNumber(values.exceedance)),
    makeRow(msg("Expected deaths a year"), formatNumber(values.expected_deaths)),
    !["red", "unknown"].includes(values.colour) && [
      makeRow(msg("Headroom to the next colour: goods or accidents"), factor(values.headroom_goods)),
      makeRow(msg("Headroom to the next colour: people"), factor(values.headroom_people)),
    ],
  );
}

function describeCurves(layer, values, curves) {
  if (!values.has_curves) return make("p", { class: "notice" }, msg("This file leaves out the curves of the mildest elements. To see them, run"), " ", make("code", {}, "rescreen explain"));
  return curves.length ? drawCurves(layer, curves) : make("p", {}, msg("No scenario causes damage here."));
}

function describeCauses(values) {
  const causes = Object.entries(values).filter(([name, part]) => name.startsWith("cause_") && part);
  return [
    make("h4", {}, msg("What changed")),
    make(
      "table",
      { id: "causes" },
      makeRow(msg("Colour"), [makeColour(values.colour_before), " → ", makeColour(values.colour)]),
      makeRow(msg("Exceedance factor"), `${formatNumber(values.exceedance_before)} → ${formatNumber(values.exceedance)}`),
      makeRow(msg("Expected deaths a year"), formatNumber(values.change, "+")),
      causes.sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])).map(([name, part]) => makeRow(`↳ ${term(name === "cause_unknown" ? name : name.slice("cause_".length))}`, formatNumber(part, "+"))),
    ),
  ];
}

function describeAttributes(layer, values) {
  const rows = layer.columns.map(({ name, about, unit, mark }) =>
    makeRow(
      [msg(about), make("small", {}, name)],
      [formatValue(values[name]), " ", unit && values[name] !== null && make("span", { class: "quiet" }, msg(unit)), values[mark] && make("div", {}, makeMark(values[mark]))],
    ),
  );
  return make("table", { id: "attributes" }, rows);
}
