// Sliders, number boxes and switches for settings and for a page's calculators.
(() => {
  "use strict";
  const ws = window.windsieve;
  const { el } = ws;
  const shows = new WeakMap();
  let dials = {};
  let unwritten = {};

  const valueOf = (spec) => (spec.store ? dials[spec.store] : ws.state.settings)[spec.key];

  function change(spec, value) {
    if (spec.store) ws.turn(spec.store, { [spec.key]: value });
    else if (spec.switchesOn) ws.adjust(spec.key, value);
    else ws.set({ [spec.key]: value });
  }

  /** Sets some of a calculator's dials. */
  ws.turn = (store, changes) => {
    dials[store] = { ...dials[store], ...changes };
    ws.push(store, dials[store]);
    clearTimeout(ws.turn.timer);
    Object.assign(unwritten, dials[store]);
    ws.turn.timer = setTimeout(ws.rememberDials, 200);
    showAll();
  };

  ws.rememberDials = () => {
    ws.turn.timer = clearTimeout(ws.turn.timer);
    for (const [key, value] of Object.entries(unwritten)) ws.remember(key, String(value));
    unwritten = {};
  };

  function numberControl(node, spec, name) {
    const [min, max, step] = spec.slider;
    const [lowest, highest] = spec.limits;
    const slider = el("input", { type: "range", min, max, step, "aria-label": name, oninput: () => change(spec, Number(slider.value)) });
    // Text, not type=number, which takes only the browser's own decimal mark.
    const box = el("input", { type: "text", inputMode: "decimal", className: "number", "aria-label": `${name}, value` });
    box.onchange = () => {
      const value = box.value.trim() ? Number(box.value.replace(",", ".").replace("−", "-")) : NaN;
      const refusal = `${name}: enter a number from ${lowest} to ${highest}.`;
      ws.untoast(refusal);
      if (value >= lowest && value <= highest) change(spec, value);
      else ws.toast(refusal, true);
      box.value = valueOf(spec);
    };
    const origin = `${spec.published ? "the published" : "the default"} ${spec.default} ${spec.unit}`.trim();
    const reset = el("button", { className: "reset", type: "button", title: `Reset to ${origin}`, "aria-label": `Reset ${name}` });
    reset.onclick = () => (spec.store ? change(spec, spec.default) : ws.set({ [spec.key]: spec.default }));
    const mark = spec.published && el("span", { className: "mark", title: `Published: ${spec.default}` });
    if (mark) mark.style.setProperty("--at", (spec.default - min) / (max - min));
    const label = el("span", { className: "label" }, spec.label, " ", spec.unit && el("span", { className: "unit" }, spec.unit.includes("(") ? spec.unit : `(${spec.unit})`));
    node.replaceChildren(el("div", { className: "control-head" }, label, box, reset), el("div", { className: "track" }, mark, slider));
    return (value) => {
      if (Number(slider.value) !== value) slider.value = value;
      if (box.dataset.shown !== String(value)) box.value = box.dataset.shown = value;
      reset.disabled = value === spec.default;
    };
  }

  function textControl(node, spec) {
    const box = el("input", { type: "text", placeholder: `e.g. ${spec.example}` });
    box.onchange = async () => {
      try {
        await ws.send("check_setting", { key: spec.key, value: box.value });
        if (box.hasAttribute("aria-invalid")) ws.toasts.replaceChildren();
        box.removeAttribute("aria-invalid");
        change(spec, box.value.trim());
      } catch (error) {
        box.setAttribute("aria-invalid", "true");
        ws.toast(`Not applied. ${error.message.replace(`${spec.key}: `, "")}`, true);
      }
    };
    node.replaceChildren(el("label", { className: "field" }, spec.label, box));
    return (value) => {
      if (box.dataset.shown !== value) box.value = box.dataset.shown = value;
    };
  }

  function choiceControl(node, spec) {
    const list = el("select", { onchange: () => change(spec, list.value) }, ...spec.options.map(([value, text]) => el("option", { value }, text)));
    node.replaceChildren(el("label", { className: "field" }, spec.label, list));
    return (value) => (list.value = value);
  }

  function switchControl(node, spec) {
    const box = el("input", { type: "checkbox", role: "switch", disabled: Boolean(spec.disabled), onchange: () => change(spec, box.checked) });
    node.replaceChildren(el("label", { className: "switch" }, box, spec.label));
    return (value) => {
      const group = node.closest("[data-group]");
      if (value && !box.checked) group?.classList.add("open");
      box.checked = value && !spec.disabled;
      group?.classList.toggle("on", value);
    };
  }

  const BUILDERS = { number: numberControl, text: textControl, choice: choiceControl, switch: switchControl };

  function markChip(chip) {
    const changes = Object.entries(JSON.parse(chip.dataset.set));
    chip.setAttribute("aria-pressed", changes.every(([key, value]) => ws.state.settings[key] === value));
  }

  function showAll() {
    for (const node of document.querySelectorAll("[data-control]")) shows.get(node)?.();
    document.querySelectorAll(".chip[data-set]").forEach(markChip);
  }

  // Stepping and playing through a dial that counts cycles.
  let playing;
  function step(button, by) {
    const [store, key, count] = JSON.parse(button.dataset.dial);
    const next = dials[store]?.[key] + by;
    if (next >= 0 && next < count) ws.turn(store, { [key]: next });
    return next >= 0 && next < count;
  }

  Object.assign(ws.commands, {
    back: (button) => step(button, -1),
    forward: (button) => step(button, 1),
    play: (button) => {
      const stop = () => {
        playing = clearInterval(playing);
        button.textContent = "Play";
      };
      if (playing) return stop();
      button.textContent = "Pause";
      playing = setInterval(() => (!button.isConnected || (ws.idle() && !step(button, 1))) && stop(), 600);
    },
  });

  document.addEventListener("windsieve:page", () => ([dials, unwritten] = [{}, {}]));
  document.addEventListener("windsieve:settings", showAll);
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-turn]");
    if (button) ws.turn(...JSON.parse(button.dataset.turn));
  });
  ws.hydrate("store", (node, store) => (dials[store] = JSON.parse(node.dataset.values)));
  ws.hydrate("set", (node) => node.matches(".chip") && markChip(node));
  ws.hydrate("control", (node, spec) => {
    const show = BUILDERS[spec.kind](node, spec, spec.group ? `${spec.group}: ${spec.label}` : spec.label);
    node.dataset.key = spec.key;
    shows.set(node, () => show(valueOf(spec)));
    shows.get(node)();
  });
})();
