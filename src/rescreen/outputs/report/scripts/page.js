// What every page does: switch the language, unfold for printing, and trace the lineage.

const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const languages = all("#languages button").map((button) => button.value);
const inLanguage = (versions) => versions[languages.indexOf(document.documentElement.lang)];

function watchSwitch(id, choose) {
  const buttons = all(`#${id} button`);
  for (const button of buttons) {
    button.addEventListener("click", () => {
      for (const other of buttons) other.setAttribute("aria-pressed", other === button);
      choose(button.value);
    });
  }
}

watchSwitch("languages", (language) => {
  document.documentElement.lang = language;
  for (const node of all("[data-words]")) node.textContent = inLanguage(JSON.parse(node.dataset.words));
  dispatchEvent(new Event("reword"));
});

addEventListener("beforeprint", () => {
  const folded = all("details:not([open])");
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
  node.addEventListener("pointerenter", () => {
    traceEdges(node.dataset.node, "from", "to");
    traceEdges(node.dataset.node, "to", "from");
  });
  node.addEventListener("pointerleave", () => all(".traced").forEach((edge) => edge.classList.remove("traced")));
}
