// Parts of a page that follow the sliders at once: see components/live.py.
// One request is out at a time. What changes meanwhile goes with the next, so a drag builds no queue
// and its last value is the one drawn.
const ws = window.windsieve;
const bar = ws.el("div", { className: "waiting", hidden: true });
let visit = null; // what is known of the page on show

document.body.append(bar);

/** Sets components' properties, by id, unless they are as this page last had them. Resolves once they are drawn. */
ws.fill = (filled) => {
  for (const [id, properties] of Object.entries(filled)) {
    const text = JSON.stringify(properties);
    if (visit.drawn.get(id) !== text) dash_clientside.set_props(id, properties);
    visit.drawn.set(id, text);
  }
  return new Promise((resolve) => setTimeout(resolve)); // React and Plotly draw before the next task
};

/** The parts that do not show the present view. With them go those that failed, for another try. */
function due({ answered, failed }) {
  const { view, settings, revision, live = [] } = ws.state;
  const parts = live.flatMap(({ name, inputs, onChoice }) => {
    const values = inputs.map(([id, property]) => window.dash_component_api.getLayout(id).props[property] ?? null);
    if (onChoice && values[0] === null) return [];
    return [{ name, values, onChoice, question: JSON.stringify([view, settings, revision, values]) }];
  });
  const changed = ({ name, question }) => answered.get(name) !== question;
  return parts.some(changed) ? parts.filter((part) => changed(part) || failed.has(part.name)) : [];
}

async function ask(parts) {
  const { view, settings } = ws.state;
  const body = { view, settings, parts: Object.fromEntries(parts.map(({ name, values }) => [name, values])) };
  try {
    return await (await ws.request("POST", "/api/live", body)).json();
  } catch (error) {
    const failure = { message: error.name === "Error" ? error.message : ws.NO_ANSWER }; // else it broke off
    return Object.fromEntries(parts.map(({ name }) => [name, { failure }]));
  }
}

function show(parts, answers) {
  const all = {};
  for (const { name, question, onChoice } of parts) {
    const { filled, job, failure } = answers[name];
    visit.answered.set(name, question);
    visit.failed[failure ? "add" : "delete"](name);
    if (onChoice) ws.noLonger(name);
    Object.assign(all, filled);
    ws.working(job);
    ws.failed(failure);
  }
  document.querySelector(".page").classList.toggle("stale", visit.failed.size > 0);
  return ws.fill(all);
}

/** Brings the page up to date with its view, its settings and its own choices. */
ws.follow = async () => {
  const own = visit;
  const onShow = () => own === visit && !ws.leaving;
  if (!own || own.asking) return;
  own.asking = true;
  try {
    for (let parts; onShow() && (parts = due(own)).length; ) {
      bar.hidden = false;
      const answers = await ask(parts);
      if (onShow()) await show(parts, answers);
    }
  } finally {
    own.asking = false;
    bar.hidden = !visit.asking;
  }
};

/** Sets a store that live parts have as an input. */
ws.push = (store, data) => {
  dash_clientside.set_props(store, { data });
  ws.follow();
};

ws.idle = () => !visit?.asking && !ws.isRewriting() && !document.querySelector("._dash-loading-callback");

document.addEventListener("windsieve:page", () => {
  visit = { asking: false, answered: new Map(), failed: new Set(), drawn: new Map() };
  ws.follow();
});

// The server answers again, so what it failed to draw is asked for afresh.
document.addEventListener("windsieve:back", () => {
  if (!visit?.failed.size && !document.querySelector(`[data-failure="${ws.NO_ANSWER}"]`)) return;
  ws.untoast(ws.NO_ANSWER);
  ws.revise();
});
