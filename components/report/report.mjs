// Runs inside a report, once Plotly is there.
const MONTH = "January|February|March|April|May|June|July|August|September|October|November|December";
const UNIT = String.raw` (?:%|m/s|km|m|h|min|s|dB|days?|UTC)(?![\w/])`;
const QUANTITY = new RegExp(
  [
    String.raw`\b\d{4}-\d\d\b(?:-\d\d(?: \d\d:\d\d(?: UTC)?)?)?`,
    String.raw`\b(?:\d\d? )?(?:${MONTH}) \d{4}\b`,
    String.raw`(?:[−+]|[±<>] ?)?\d[\d,.]*(?:(?: ± | / |–)[\d.]+)?${UNIT}(?: \d+ min\b)?`,
    String.raw`\b\d[\d.]*–\d[\d.]*`,
  ].join("|"),
  "g",
);
const SMALLEST_TYPE = 7; // px
const STRETCHES = [1, 0.95, 1.05, 0.9, 1.1, 1.15, 0.85, 1.2, 1.25, 1.3, 1.4, 1.5, 1.6];
const FULL_ENOUGH = 0.62;
const LEEWAY = 24; // px left at the foot of a page, since a printer rounds otherwise than the screen

/** With spans and not no-break spaces, so that the text can still be searched for and copied. */
function keepUnitsWithNumbers() {
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  for (const text of texts) {
    for (const found of [...text.data.matchAll(QUANTITY)].reverse()) {
      const range = new Range();
      range.setStart(text, found.index);
      range.setEnd(text, found.index + found[0].length);
      range.surroundContents(Object.assign(document.createElement("span"), { className: "unit" }));
    }
  }
}

/** One table that is too wide would make the browser shrink every page. */
function fitTables() {
  for (const table of document.querySelectorAll("table")) {
    let size = parseFloat(getComputedStyle(table).fontSize);
    while (table.offsetWidth > table.parentElement.clientWidth && size > SMALLEST_TYPE) {
      size -= 0.25;
      table.style.fontSize = `${size}px`;
    }
  }
}

/** For each page, how far down it is filled, in px, and the figures and table rows on it. */
function pagesOf(main) {
  const box = main.getBoundingClientRect();
  const pages = [];
  for (const part of main.querySelectorAll("p, li, dl, tr, [data-figure]")) {
    for (const { left, bottom } of part.getClientRects()) {
      const page = (pages[Math.floor((left - box.left + 1) / box.width)] ??= { filled: 0, figures: [], rows: [] });
      page.filled = Math.max(page.filled, bottom - box.top);
      if (part.matches(".figures > :first-child")) page.figures.push(part.parentElement);
      if (part.matches(".block tr")) page.rows.push(part);
    }
  }
  return pages.filter(Boolean);
}

/** Figures and rows take up what is left at the foot of their page. No break moves, as they still fit. */
function useUp(room, { figures, rows }, stretch) {
  const drawn = figures.reduce((sum, figure) => sum + figure.offsetHeight, 0);
  const growth = drawn && Math.min(room / drawn, 0.4);
  for (const figure of figures) figure.style.setProperty("--stretch", stretch * (1 + growth));
  const grown = figures.reduce((sum, figure) => sum + figure.offsetHeight, 0) - drawn;
  const padding = Math.min(Math.floor((room - grown) / rows.length), 5);
  for (const row of rows) row.style.setProperty("--spare", `${padding / 2}px`);
}

/** Makes figures and table rows a little taller or shorter, until no page is left half empty. */
function fillPages() {
  const main = document.querySelector("main");
  let best = { stretch: 1, filled: 0 };
  main.classList.add("paged");
  for (const stretch of STRETCHES) {
    main.style.setProperty("--stretch", stretch);
    const filled = Math.min(...pagesOf(main).map((page) => page.filled)) / main.clientHeight;
    if (filled > best.filled) best = { stretch, filled };
    if (filled >= FULL_ENOUGH) break;
  }
  main.style.setProperty("--stretch", best.stretch);
  for (const page of pagesOf(main)) {
    useUp(Math.max(main.clientHeight - page.filled - LEEWAY, 0), page, best.stretch);
  }
  main.classList.remove("paged");
}

function drawFigures() {
  const config = JSON.parse(document.body.dataset.config);
  for (const node of document.querySelectorAll("[data-figure]")) {
    const { data, layout } = JSON.parse(node.dataset.figure);
    const size = { width: node.clientWidth, height: node.clientHeight };
    // With a gap, Plotly paints a map at full size. A PDF reader would blur one that is a pixel a cell.
    if (layout.yaxis?.tickson === "boundaries") data[0].ygap = 1;
    window.Plotly.newPlot(node, data, { ...layout, font: { size: 10 }, ...size }, config);
  }
}

keepUnitsWithNumbers();
fitTables();
fillPages();
drawFigures();
