// What every page does: keep its state in its address, switch the language, unfold for printing, and trace the lineage.

const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const languages = all("#languages button").map((button) => button.value);
const inLanguage = (versions) => versions[languages.indexOf(document.documentElement.lang)];

const isNarrow = () => matchMedia("(max-width: 56rem)").matches;
const firstLanguage = document.documentElement.lang;

// The address ends like #findings&lang=de&element=…, so that reloading, going back and sending it show the same.
function readAddress() {
  const entries = [...new URLSearchParams(location.hash.slice(1))];
  return { ...Object.fromEntries(entries.filter(([, value]) => value)), section: entries.find(([, value]) => !value)?.[0] };
}

function spellAddress({ section, ...values }) {
  const query = new URLSearchParams(Object.entries(values).filter(([, value]) => value));
  return `#${[section, String(query).replaceAll("%2C", ",")].filter(Boolean).join("&")}`;
}

function writeAddress(changes, isNewStep) {
  const hash = spellAddress({ ...readAddress(), ...changes });
  if (hash !== (location.hash || "#")) history[isNewStep ? "pushState" : "replaceState"](null, "", hash);
}

function go(changes) {
  writeAddress(changes, true);
  followAddress();
}

function followAddress() {
  const { lang } = readAddress(), language = languages.includes(lang) ? lang : firstLanguage;
  if (language !== document.documentElement.lang) {
    document.documentElement.lang = language;
    for (const node of all("[data-words]")) node.textContent = inLanguage(JSON.parse(node.dataset.words));
  }
  for (const button of all("#languages button")) button.setAttribute("aria-pressed", button.value === language);
  for (const link of all("a[data-page]")) link.hash = spellAddress({ ...Object.fromEntries(new URLSearchParams(link.hash.slice(1).replace(/^\w+(&|$)/, "section=$&"))), lang });
  dispatchEvent(new Event("follow"));
}

function showSection(id, takesFocus) {
  const section = id && byId(id);
  if (!section) return;
  section.scrollIntoView();
  section.tabIndex = -1;
  if (takesFocus) section.focus({ preventScroll: true });
}

for (const button of all("#languages button")) button.addEventListener("click", () => go({ lang: button.value }));
for (const link of all('a[href^="#"]')) {
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const section = link.hash.slice(1).split("&")[0], { element, mode } = link.dataset;
    go({ section, ...(element && { element, mode, at: "", hide: "" }) });
    showSection(section, true);
    if (element && isNarrow()) byId("canvas").scrollIntoView(); // so that the panel under it is in sight
  });
}
addEventListener("popstate", followAddress);
followAddress();
showSection(readAddress().section);

addEventListener("beforeprint", () => {
  const folded = all("details.printed:not([open])");
  for (const one of folded) one.open = true;
  addEventListener("afterprint", () => folded.forEach((one) => (one.open = false)), { once: true });
});

function traceEdges(node, near, far) {
  for (const edge of all(`.graph [data-${near}="${node}"]:not(.traced)`)) {
    edge.classList.add("traced");
    traceEdges(edge.dataset[far], near, far);
  }
}

for (const node of all(".graph [data-node]")) {
  const untrace = () => all(".traced").forEach((edge) => edge.classList.remove("traced"));
  const trace = () => {
    traceEdges(node.dataset.node, "from", "to");
    traceEdges(node.dataset.node, "to", "from");
  };
  for (const [event, act] of Object.entries({ pointerenter: trace, focus: trace, pointerleave: untrace, blur: untrace })) node.addEventListener(event, act);
}
