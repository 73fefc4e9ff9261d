// The strip of headline figures, its warnings, and each filter's count in the panel.
(() => {
  "use strict";
  const { el, hydrate } = window.windsieve;

  hydrate("headline", (node, { lead = "", tiles = [], counts = {}, warnings = [] }) => {
    const tile = ({ name, label, value, detail }) =>
      el("div", { className: "tile", "data-tile": name }, el("span", {}, label), el("strong", {}, value), el("small", {}, detail));
    if (!node.firstChild) {
      node.append(el("div", { className: "headline" }, el("div", { className: "strip" })), el("div", { className: "stack" }));
      // These outlast the other tiles, and later.mjs fills them.
      const part = (...children) => el("div", { className: "part", "data-later": "strip_estimate" }, ...children);
      const figures = part(el("strong", { id: "strip-estimate" }, "–"), el("small", { id: "strip-shares" }));
      node.estimate = el("div", { className: "tile", "data-tile": "estimate" }, el("span"), figures);
      node.split = part(el("small", { id: "strip-split" }));
    }
    node.estimate.firstChild.textContent = lead;
    node.querySelector(".strip").replaceChildren(node.estimate, ...tiles.map(tile));
    node.querySelector("[data-tile=speed]")?.append(node.split);
    node.lastChild.replaceChildren(...warnings.map((text) => el("div", { className: "note warning" }, text)));
    for (const count of document.querySelectorAll("[data-group] .count")) count.textContent = counts[count.closest("[data-group]").dataset.group] || "";
  });
})();
