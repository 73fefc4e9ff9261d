// What the other scripts share. Dash loads assets in name order, so this one comes first.
window.windsieve = (() => {
  "use strict";
  const hydrators = [];

  /** An element. Children that are strings become text, never markup. */
  function el(tag, properties = {}, ...children) {
    const node = document.createElement(tag);
    for (const [name, value] of Object.entries(properties)) {
      if (name in node && name !== "list") node[name] = value;
      else node.setAttribute(name, value);
    }
    node.append(...children.filter((child) => child || child === 0));
    return node;
  }

  /** Calls `fill(element, data)` for each `data-<name>` element that Dash draws, and again if its data changes. */
  function hydrate(name, fill) {
    hydrators.push({ name, fill, seen: new WeakMap() });
  }

  function scan() {
    for (const { name, fill, seen } of hydrators) {
      for (const node of document.querySelectorAll(`[data-${name}]`)) {
        const text = node.getAttribute(`data-${name}`);
        if (seen.get(node) === text) continue;
        seen.set(node, text);
        fill(node, /^[[{]/.test(text) ? JSON.parse(text) : text);
      }
    }
  }

  function built(part) {
    if (typeof part === "string") return part;
    const { style, ...properties } = part.properties;
    const node = el(part.tag, properties, ...part.children.map(built));
    Object.assign(node.style, style);
    return node;
  }

  hydrate("inert", (node, tree) => node.replaceChildren(built(tree)));

  const outsidePlots = (change) => !change.target.closest?.(".js-plotly-plot, #js-plotly-tester");
  new MutationObserver((changes) => changes.some(outsidePlots) && scan()).observe(document.body, {
    childList: true,
    subtree: true,
    attributeFilter: ["data-page", "data-tones", "data-evidence", "data-headline", "data-set"],
  });

  const toasts = el("div", { className: "toasts", "aria-live": "polite" });
  document.body.append(toasts);

  const saying = (text) => [...toasts.children].find((note) => note.firstChild.textContent.replaceAll("\u00a0", " ") === text);
  const untoast = (text) => saying(text)?.remove();

  /** An error stays until it is closed. */
  function toast(text, isError = false) {
    if (!text || saying(text)) return;
    const close = el("button", { "aria-label": "Close", onclick: () => note.remove() }, "×");
    const note = el("div", { className: `toast ${isError ? "error" : ""}`, role: isError ? "alert" : "status" }, el("span", {}, text), close);
    toasts.append(note);
    if (!isError) setTimeout(() => note.remove(), 4000);
  }

  /** A modal. Resolves to whether it was accepted. */
  function ask(title, body, accept, cancel = "Cancel") {
    const buttons = el(
      "div",
      { className: "toolbar" },
      cancel && el("button", { className: "button", type: "button", onclick: () => box.close() }, cancel),
      el("button", { className: "button primary", value: "yes" }, accept),
    );
    const box = el("dialog", { "aria-label": title }, el("form", { method: "dialog" }, el("h2", {}, title), body, buttons));
    document.body.append(box);
    box.showModal();
    return new Promise((resolve) => {
      box.onclose = () => {
        box.remove();
        resolve(box.returnValue === "yes");
      };
    });
  }

  const NO_ANSWER = "The server did not answer. Is Windsieve still running?";

  let away = false;

  async function request(method, address, body, more) {
    const options = { method, headers: { "Content-Type": "application/json" }, body: body && JSON.stringify(body), ...more };
    const response = await fetch(address, options).catch(() => {
      away = true;
      throw new Error(NO_ANSWER);
    });
    if (away && response.ok) {
      away = false;
      document.dispatchEvent(new Event("windsieve:back"));
    }
    if (response.ok) return response;
    const answer = await response.json().catch(() => ({}));
    throw new Error(answer.error || `The server refused the request (${response.status}).`);
  }

  function saveAs(name, address) {
    el("a", { href: address, download: name }).click();
  }

  /** Whether a key press belongs to a field, a dialog or the browser. */
  function typing(event) {
    const field = event.target.closest?.("input:not([type=checkbox]):not([type=range]):not([readonly]), textarea, select, .ag-root");
    return Boolean(field || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]"));
  }

  return { el, hydrate, toast, untoast, toasts, ask, request, saveAs, typing, NO_ANSWER };
})();
