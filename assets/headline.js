// The strip of headline figures, its warnings, and each filter's count in the panel.
(() => {
  "use strict";
  const { el, hydrate } = window.windsieve;

  hydrate("headline", (node, { tiles = [], counts = {}, warnings = [] }) => {
    const tile = ({ name, label, value, detail }) =>
      el("div", { className: "tile", "data-tile": name }, el("span", {}, label), el("strong", {}, value), el("small", {}, detail));
    if (!node.firstChild) node.append(el("div", { className: "headline" }, el("div", { className: "strip" })), el("div", { className: "stack" }));
    node.querySelector(".strip").replaceChildren(...tiles.map(tile));
    node.lastChild.replaceChildren(...warnings.map((text) => el("div", { className: "note warning" }, text)));
    for (const count of document.querySelectorAll("[data-group] .count")) count.textContent = counts[count.closest("[data-group]").dataset.group] || "";
  });
})();
