// Saving decisions in order, the reviewer's fields, and deciding on a dragged selection.
(() => {
  "use strict";
  const ws = window.windsieve;
  const { el } = ws;
  const SLOT_MS = 600000;
  const inputs = {};
  let chain = Promise.resolve();
  let pending = 0;
  let failed = 0;
  let heights = [];
  let settling;

  const review = (ws.review = {
    spoken: (slot) => new Date(slot * SLOT_MS).toISOString().slice(0, 16).replace("T", " "),
    field: (label, input) => el("label", { className: "field" }, label, input),
    inputs,
    queue: null, // set by the queue while it is on the page
  });
  const slotOf = (text) => Date.parse(`${text.trim().replace(" ", "T")}${text.includes(":") ? "" : "T00:00"}Z`) / SLOT_MS;
  const newBatch = () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(16)).join("");

  /** This tab's own acts on this device, so that U never undoes a colleague's. */
  function history(change) {
    const key = `windsieve-undo-${ws.state.view.campaign}-${ws.state.view.device}`;
    const acts = JSON.parse(sessionStorage.getItem(key) || "[]");
    const result = change(acts);
    sessionStorage.setItem(key, JSON.stringify(acts.slice(-200)));
    return result;
  }

  function showState() {
    const text = pending ? `Saving ${pending}…` : failed ? `${failed} not saved` : "All saved";
    Object.assign(inputs.state, { textContent: text, className: `save-state ${failed ? "failed" : ""}` });
  }

  /** Requests go one at a time, in the order of the keys, each with the view as it was at its key. */
  review.inTurn = (name, fields) => {
    const { view, settings } = ws.state;
    const answer = chain.then(() => ws.send(name, fields, { view, settings }));
    chain = answer.catch(() => {});
    return answer;
  };

  async function write(name, fields) {
    pending += 1;
    showState();
    clearTimeout(settling);
    try {
      await review.inTurn(name, { reviewer: inputs.reviewer.value, ...fields });
      return true;
    } catch (error) {
      failed += 1;
      ws.toast(`Not saved. ${error.message}`, true);
      return false;
    } finally {
      pending -= 1;
      showState();
      // The headline figures catch up when the keys pause.
      if (!pending) settling = setTimeout(() => document.contains(inputs.state) && ws.revise(), review.queue ? 500 : 0);
    }
  }

  /** Resolves to whether it is on disk. `key` is the event to return to if it is undone. */
  review.record = async (name, decision, fields, key) => {
    const batch = newBatch();
    const said = { decision, reason: inputs[decision].value, note: inputs.note.value, batch };
    inputs.note.value = "";
    history((acts) => acts.push({ batch, key }));
    const saved = await write(name, { ...said, ...fields });
    if (!saved) {
      history((acts) => acts.splice(0, acts.length, ...acts.filter((act) => act.batch !== batch)));
      inputs.note.value ||= said.note;
    }
    return saved;
  };

  review.undo = async () => {
    const act = history((acts) => acts.pop());
    if (!act) return ws.toast("Nothing to undo in this tab. The Log tab can undo any entry.");
    const saving = write("undo", { target: act.batch, batch: newBatch() });
    review.queue?.undoing(act.key);
    return saving;
  };

  function selectionBar() {
    const choices = () => heights.map((height) => el("option", { value: height }, `${height} m`));
    Object.assign(inputs, { from: el("input", { type: "text" }), until: el("input", { type: "text" }), low: el("select", {}, ...choices()), high: el("select", {}, ...choices()) });
    const box = () => ({
      start: Math.floor(slotOf(inputs.from.value)),
      end: Math.ceil(slotOf(inputs.until.value)),
      heights: heights.filter((height) => height >= Number(inputs.low.value) && height <= Number(inputs.high.value)),
      reason: "Selected by hand",
    });
    const button = (text, kind, act) =>
      el("button", { className: `button ${kind}`, onclick: async () => (await act()) && (review.select(null), review.queue?.refresh()) }, text);
    const trim = () => review.record("trim", "accept", { event: { ...review.queue.current(), reason: "Trimmed off an event" }, keep: box() }, review.queue.current()?.key);
    return el(
      "div",
      { className: "toolbar selection", hidden: true },
      ...[["From (UTC)", "from"], ["Until", "until"], ["Lowest", "low"], ["Highest", "high"]].map(([label, name]) => review.field(label, inputs[name])),
      button("Reject selection", "danger", () => review.record("decide", "reject", { boxes: [box()] })),
      button("Restore selection", "", () => review.record("decide", "accept", { boxes: [box()] })),
      document.querySelector("[data-queue]") && button("Trim event to it", "", trim),
      el("button", { className: "button", onclick: () => review.select(null) }, "Cancel"),
    );
  }

  review.select = (box) => {
    inputs.selection.hidden = !box;
    if (!box) return;
    [inputs.from.value, inputs.until.value] = [box.start, box.end].map(review.spoken);
    [inputs.low.value, inputs.high.value] = [box.heights[0], box.heights.at(-1)];
  };
  review.selecting = () => !inputs.selection.hidden;

  /** A cell is selected if its centre is inside the dragged box. */
  review.dragged = (chosen) => {
    if (!chosen?.range) return;
    const [from, until] = chosen.range.x.map(slotOf).sort((a, b) => a - b);
    const [low, high] = [...chosen.range.y].sort((a, b) => a - b);
    const inside = heights.filter((_, index) => index >= low && index <= high);
    const nearest = heights[Math.min(Math.max(Math.round(low), 0), heights.length - 1)];
    review.select({ start: Math.ceil(from), end: Math.max(Math.floor(until), Math.ceil(from)) + 1, heights: inside.length ? inside : [nearest] });
  };

  ws.hydrate("tools", (node, facts) => {
    heights = facts.heights;
    failed = 0;
    const leave = (event) => {
      if (["Enter", "Escape"].includes(event.key)) event.target.blur();
    };
    const text = (options = {}) => el("input", { type: "text", onkeydown: leave, ...options });
    Object.assign(inputs, {
      reject: text({ list: "reasons" }),
      accept: text({ list: "reasons" }),
      note: text({ maxLength: 2000 }),
      reviewer: text({ value: localStorage.getItem("windsieve-reviewer") || facts.reviewer }),
      state: el("span", { className: "save-state", role: "status" }),
    });
    inputs.reviewer.onchange = () => localStorage.setItem("windsieve-reviewer", inputs.reviewer.value);
    inputs.selection = selectionBar();
    const labels = { reject: "Reason to reject", accept: "Reason to accept", note: "Note (N)", reviewer: "Reviewer" };
    const undo = !document.querySelector("[data-queue]") && el("button", { className: "button", onclick: review.undo }, "Undo");
    node.replaceChildren(
      el("div", { className: "toolbar fields" }, ...Object.entries(labels).map(([name, label]) => review.field(label, inputs[name])), undo, inputs.state),
      el("datalist", { id: "reasons" }, ...facts.reasons.map((value) => el("option", { value }))),
      inputs.selection,
    );
  });

  addEventListener("beforeunload", (event) => pending && event.preventDefault());
})();
