// Parts of a page that are worked out once the sliders rest: see components/later.py.
// A part is marked busy from the moment that the view changes until the answer for that very view is drawn.
const REST_MS = 200;
const AT_ONCE = 4; // a browser has six connections to a server, and a click needs one
const shown = new WeakMap(); // element -> the view that it shows
const asking = new Set();
let timer;

const parts = () => [...document.querySelectorAll("[data-later]")];

/** The page's own choices. The period is only a zoom, and the rest is sent with every action. */
function query() {
  const shared = ["settings", "from", "to", ...Object.keys(windsieve.state.view)];
  return Object.fromEntries([...new URLSearchParams(location.search)].filter(([key]) => !shared.includes(key)));
}

function currentView() {
  const { key, view, settings, revision } = windsieve.state;
  return JSON.stringify([key, view, settings, revision, query()]);
}

/** The strip's parts are plain text, outside Dash. */
function draw(filled) {
  const components = {};
  for (const [id, properties] of Object.entries(filled)) {
    const node = document.getElementById(id);
    if (node?.matches(".strip *")) node.textContent = properties.children;
    else if (node) components[id] = properties;
  }
  return windsieve.fill(components);
}

/** Parts that one request fills have the same name and defaults. */
const request = ({ dataset }) => `${dataset.later} ${dataset.defaults ?? "{}"}`;

async function ask(name) {
  const view = currentView();
  const own = () => parts().filter((node) => request(node) === name);
  const { later: part, defaults = "{}" } = own()[0].dataset;
  let failure = "";
  asking.add(name);
  try {
    const { data } = await windsieve.send("work_out", { ...JSON.parse(defaults), ...query(), part });
    if (view === currentView() && own().length) {
      own().forEach((node) => shown.delete(node));
      await draw(data);
    }
  } catch (error) {
    failure = error.message;
  }
  asking.delete(name);
  if (view === currentView()) {
    for (const node of own()) {
      shown.set(node, view);
      node.dataset.failure = failure;
    }
  }
  refresh();
}

function askForAll() {
  if (!windsieve.idle() || document.body.classList.contains("navigating")) {
    timer = setTimeout(askForAll, 30);
    return;
  }
  const names = new Set(parts().filter((node) => node.ariaBusy === "true").map(request));
  for (const name of names) if (!asking.has(name) && asking.size < AT_ONCE) ask(name);
}

function refresh() {
  const view = currentView();
  for (const node of parts()) node.ariaBusy = String(shown.get(node) !== view);
  clearTimeout(timer);
  timer = setTimeout(askForAll, REST_MS);
}

/** From now on a live part fills this element, and the others of its part. */
windsieve.noLonger = (id) => {
  const node = document.getElementById(id).closest("[data-later]");
  if (!node) return;
  delete node.dataset.later;
  node.dataset.failure = "";
  node.ariaBusy = "false";
};

document.addEventListener("windsieve:view", refresh);
document.addEventListener("windsieve:page", refresh);
windsieve.hydrate("later", refresh);
refresh();
