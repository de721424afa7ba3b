// Words, numbers and nodes. Text enters the page only as text nodes.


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
