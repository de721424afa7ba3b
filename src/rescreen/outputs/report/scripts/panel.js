// The panel that describes one element.

function describeElement(layer, values, curves) {
  const flags = (values.flags ?? "").split(", ").filter(Boolean);
  const command = `rescreen explain ${quoteForShell(values.element_id)} --release ${data.release}`;
  return [
    make("h3", {}, values.place),
    make("p", { class: "quiet" }, term(layer.mode), " · ", nameKilometre(values), make("span", { id: "element-id" }, values.element_id), ` · ${formatNumber(values.east)} / ${formatNumber(values.north)}`),
    make("p", {}, make("strong", {}, makeColour(values.unknown_reason === layer.tunnel ? "tunnel" : values.colour)), listDoubts(values).map((text) => [" ", make("span", { class: "tag doubtful" }, text)])),
    values.exceedance !== null && describeReason(layer, values, curves),
    [values.unknown_reason, ...flags.map((flag) => layer.flags[flag] ?? flag)].map((text) => text && make("p", { class: "notice" }, msg(text))),
    describeHarms(layer, values),
    values.expected_deaths !== null && [describeResults(values), make("h4", {}, msg("Cumulative curves")), describeCurves(layer, values, curves)],
    "change" in values && describeCauses(values),
    make("h4", {}, msg("Attributes")),
    describeAttributes(layer, values),
    make("p", { class: "quiet" }, msg(layer.basis)),
    make("p", { class: "quiet" }, msg("For its scenarios and source rows, run"), " ", make("code", {}, command)),
  ];
}

function nameKilometre({ road, line, km = null }) {
  return km === null || !(road || line) ? "" : `${road || line} km ${km.toFixed(1)} · `;
}

function describeReason(layer, values, curves) {
  const harm = values.deciding_harm ?? "people", peak = findPeak(layer, curves, harm), factor = formatNumber(values.exceedance, "", 2);
  const extent = peak && formatNumber(Number(peak.extent.toPrecision(2)));
  return make(
    "p",
    { id: "reason" },
    values.exceedance ? msg("Its risk to {harm} is {factor} times what is just acceptable.", { harm: term(harm), factor }) : msg("No scenario causes severe damage here."),
    peak && [" ", harm === "people" ? msg("Accidents with about {extent} or more deaths decide this.", { extent }) : msg("Accidents with a severity index of about {extent} or more decide this.", { extent })],
    peak?.part && [" ", msg("The largest part: {curve}.", { curve: term(peak.part) })],
  );
}

const HARMS = ["people", "surface_water", "groundwater"];
const readBest = (values, harm) => values[`exceedance_${harm}_at_least`] ?? values[`exceedance_${harm}`] ?? null;
const hasWater = (values) => HARMS.slice(1).some((harm) => readBest(values, harm) !== null);

function describeHarms(layer, values) {
  const describe = (harm) => {
    const best = readBest(values, harm), worst = values[`exceedance_${harm}_at_most`] ?? values[`exceedance_${harm}`] ?? null;
    const name = harm === values.deciding_harm ? make("strong", {}, term(harm), " ", make("span", { class: "tag" }, msg("decides"))) : term(harm);
    if (best === null) return makeRow(name, msg("not assessed"), "");
    return makeRow(name, makeColour(values[`colour_${harm}`]), best === worst ? formatNumber(best) : `${formatNumber(best)} … ${worst === null ? "?" : formatNumber(worst)}`);
  };
  const label = (name) => inLanguage(layer.columns.find((one) => one.name === name)?.label ?? []) ?? name;
  const survey = values.to_survey && make("p", {}, msg("To settle it, find out: {names}.", { names: values.to_survey.split(", ").map(label).join("; ") }));
  return hasWater(values) && [make("table", { id: "harms" }, HARMS.map(describe)), survey];
}

function listDoubts(values) {
  const { colour, basis, estimated } = values, isPeopleOnly = colour !== "unknown" && !hasWater(values);
  return [isPeopleOnly && msg("people only"), basis === "indicative" && term(basis), estimated && msg("rests on estimates")].filter(Boolean);
}

const quoteForShell = (text) => (/^[\w.:/@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function describeResults(values) {
  const factor = (value) => (value === null ? "–" : `${value >= data.most_headroom ? "≥ " : ""}${formatNumber(value)} ×`);
  const hasHeadroom = !["red", "unknown"].includes(values.colour);
  const rows = [
    makeRow(msg("Exceedance factor"), formatNumber(values.exceedance)),
    makeRow(msg("Expected deaths a year"), formatNumber(values.expected_deaths)),
    hasHeadroom && [makeRow(msg("Headroom for goods or accidents"), factor(values.headroom_goods)), makeRow(msg("Headroom for people"), factor(values.headroom_people))],
  ];
  const meaning = msg("Headroom is the factor by which dangerous goods or accidents, or else the people nearby, may grow before the colour gets worse.");
  return [make("table", {}, rows), hasHeadroom && make("p", { class: "quiet" }, meaning)];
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

// An attribute without a value is left out, unless a default stands in for it. So are further people where none are stated.
function describeAttributes(layer, values) {
  const shown = layer.columns.filter(({ name, mark }) => (values[mark] === "default" ? !name.startsWith("extra_") : ![null, ""].includes(values[name])));
  const rows = shown.map(({ name, label, unit, mark }) => {
    const isShare = name.split("_").includes("share") && typeof values[name] === "number";
    const value = isShare ? `${formatNumber(100 * values[name])}\u202f%` : formatValue(values[name]);
    const cells = [value, " ", values[name] !== null && make("span", { class: "quiet" }, inLanguage(unit)), values[mark] && [" ", makeMark(values[mark])]];
    return build(makeRow(inLanguage(label), cells), { title: name }, []);
  });
  return make("table", { id: "attributes" }, rows);
}
