// The selected event's evidence: see pages/review/evidence.py.
// The events that a key can lead to are fetched ahead, and the next open one is drawn out of sight.
// Plots change in the same frame as their title, so Plotly is called directly: Dash would draw in its own time.
const { el, review } = windsieve;
const SLOT_MS = 600000;
const RETRY_MS = 2000;
const REST_MS = 60;
const MOST_KEPT = 12;
const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

const fetched = new Map(); // event key -> { evidence, listing, acts }
let checked = null; // the one that has been fetched since its event was selected
let selected = null;
let fetching = false;
let failure = "";
let frame = 0;
let resting;
let plots = []; // { shown, spare } for each figure

const holder = () => document.querySelector(".evidence");
const wanted = () => review.queue?.current();

/** What was fetched for an event, unless the list, or a decision since, has changed what its plots show. */
function usable(event) {
  const { listing, loading, decided, roughly } = review.queue;
  const entry = fetched.get(event.key);
  if (loading || !entry || entry.listing !== listing) return null;
  const [from, until] = entry.evidence.window;
  // A monthly target answers a decision by letting values in or out anywhere in the month.
  return decided.slice(entry.acts).some(({ start, end }) => roughly || (start < until && end > from)) ? null : entry;
}

/** Every decision moves the kept mean, and with it what the next one would do. */
const exact = (entry) => entry?.acts === review.queue.decided.length;

/** Where R or A leads, and where J does. */
function ahead() {
  const { listed } = review.queue;
  const at = listed.indexOf(wanted());
  return [[...listed.slice(at + 1), ...listed.slice(0, at)].find(({ status }) => status === "open"), listed[at + 1]].filter(Boolean);
}

function missing() {
  const event = wanted();
  if (!event || review.queue.loading) return null;
  const entry = usable(event);
  return exact(entry) && entry === checked ? ahead().find((other) => !usable(other)) : event;
}

async function fetchMissing() {
  if (fetching) return;
  fetching = true;
  try {
    for (let event = missing(); event; event = missing()) {
      const { listing, scene, decided } = review.queue;
      const acts = decided.length;
      const [{ data }] = await Promise.all([windsieve.outbox.ask("review_evidence", { ...event, ...listing }, scene), windsieve.loadPlotly()]);
      const entry = { evidence: data, listing, acts };
      fetched.delete(event.key);
      fetched.set(event.key, entry);
      if (fetched.size > MOST_KEPT) fetched.delete(fetched.keys().next().value);
      if (event === wanted()) checked = entry;
      failure = "";
      redraw();
    }
  } catch (error) {
    failure = error.message;
    setTimeout(fetchMissing, RETRY_MS);
    redraw();
  }
  fetching = false;
}

/** On the map a drag chooses heights too. Elsewhere it takes the event's. */
function dragged(chosen) {
  if (!chosen?.range || !wanted()) return;
  const { x, y2 } = chosen.range;
  review.dragged({ range: { x, y: y2 ?? fetched.get(wanted().key).evidence.columns } });
}

/** The open selection as its fields now have it, which is what its buttons act on. */
function outline() {
  const { start, end, columns } = review.selected() || {};
  if (!(start < end) || !columns.length) return [];
  const [x0, x1] = [start, end].map((slot) => (slot - 0.5) * SLOT_MS);
  const line = { color: getComputedStyle(document.body).color, width: 2, dash: "dot" };
  return [{ type: "rect", yref: "y2", x0, x1, y0: columns[0] - 0.5, y1: columns.at(-1) + 0.5, line }];
}

/** Each figure as text, at the size that the words leave it. Equal text is an equal picture. */
function drawings({ figures }, marks) {
  return plots.map(({ shown: { id, clientWidth: width, clientHeight: height } }) => {
    const { data, layout } = figures[id];
    return JSON.stringify({ data, layout: { ...layout, width, height, shapes: layout.shapes && [...layout.shapes, ...marks] } });
  });
}

function drawPlot(plot, drawing) {
  if (plot.drawing === drawing) return;
  const fresh = !plot.drawing;
  plot.drawing = drawing;
  Plotly.react(plot, { ...JSON.parse(drawing), config: CONFIG });
  if (fresh) plot.on("plotly_selected", dragged);
}

function show(pair, drawing) {
  const { shown, spare } = pair;
  if (shown.drawing !== drawing && spare.drawing === drawing) {
    spare.id = shown.id;
    shown.removeAttribute("id");
    Object.assign(pair, { shown: spare, spare: shown });
  }
  drawPlot(pair.shown, drawing);
}

function drawAhead() {
  const node = holder();
  const [next] = node?.written && wanted() ? ahead() : [];
  const entry = next && usable(next);
  if (!entry || entry === node.prepared || review.selecting()) return;
  write(node, entry.evidence);
  const texts = drawings(entry.evidence, []);
  write(node, node.written.evidence);
  plots.forEach(({ spare }, index) => drawPlot(spare, texts[index]));
  node.prepared = entry;
}

function write(node, { value, verdict, witnesses, facts, spectra, key }) {
  const swatch = (colour, mark) => el("i", { className: mark, style: `color: ${colour}` });
  node.querySelector(".review-key").replaceChildren(...key.map(([name, colour, mark]) => el("span", {}, swatch(colour, mark), name)));
  const known = facts.map(([name, text]) => el("span", {}, `${name} `, el("strong", {}, text)));
  node.querySelector(".review-words").replaceChildren(
    el("p", {}, witnesses),
    el("p", { className: "known" }, ...known, spectra && el("a", { href: spectra }, "See the spectra")),
    el("p", {}, el("strong", {}, `${value}: `), verdict),
  );
}

function draw() {
  frame = 0;
  clearTimeout(resting);
  const node = holder();
  if (!node || !review.queue) return;
  const event = wanted();
  const entry = event && usable(event);
  const done = !review.queue.loading && (!event || exact(entry));
  // While the list is renewed, the same event's plots stay, dimmed. Another's never do.
  node.classList.toggle("behind", !entry);
  if (node.dataset.shown !== String(event?.key)) node.dataset.shown = "";
  node.classList.toggle("absent", !entry && !node.dataset.shown);
  node.ariaBusy = String(!done && !failure);
  const waiting = event && failure ? `The evidence could not be fetched. ${failure}` : "";
  const stakes = node.querySelector(".stakes");
  // Their place is kept while they are awaited, or what was drawn ahead would no longer fit.
  stakes.style.minHeight = exact(entry) ? "" : `${stakes.getBoundingClientRect().height}px`;
  stakes.textContent = exact(entry) ? entry.evidence.stakes : waiting;
  if (!entry) return;
  if (node.written !== entry) write(node, entry.evidence);
  node.written = entry;
  drawings(entry.evidence, outline()).forEach((drawing, index) => show(plots[index], drawing));
  if (done) resting = setTimeout(drawAhead, REST_MS);
  node.dataset.shown = event.key;
}

function redraw() {
  frame ||= requestAnimationFrame(draw);
}

function follow() {
  if (wanted() !== selected) checked = null;
  selected = wanted();
  redraw();
  fetchMissing();
}

const resizing = new ResizeObserver(redraw);
windsieve.hydrate("evidence", (node) => {
  for (const plot of plots.flatMap(Object.values)) if (plot.drawing) Plotly.purge(plot);
  plots = [...node.querySelectorAll(".review-plots > [id]")].map((shown) => ({ shown, spare: shown.nextElementSibling }));
  resizing.disconnect();
  resizing.observe(node.querySelector(".review-plots"));
  follow();
});
document.addEventListener("windsieve:event", follow);
document.addEventListener("windsieve:selection", redraw);
document.addEventListener("windsieve:settings", () => setTimeout(redraw));
