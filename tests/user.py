"""Someone at a browser, for the browser tests and the benchmarks."""

import json
import os
import re
from pathlib import Path
from urllib.parse import urlencode

# Actions that a user waits for. The others ask for a colleague's news, or fetch ahead.
_COUNT_ACTIONS = """(() => {
  const plainFetch = window.fetch;
  window.actionsOut = 0;
  window.fetch = (address, options) => {
    const answer = plainFetch(address, options);
    if (/^.api.actions.(?!catch_up|review_evidence)/.test(address)) {
      actionsOut++;
      answer.catch(() => {}).then(() => actionsOut--);
    }
    return answer;
  };
})()"""
# A form takes 60 ms to act on a click. After that, each step begins within a few tasks of the last one's end.
_SETTLED = """async () => {
  const calm = () => document.querySelector(".page") && windsieve.idle() && !actionsOut
    && !document.querySelector(".job *, body.navigating, .progress:not([hidden])")
    && !document.querySelector("[data-later]:not([aria-busy=false]), .evidence[aria-busy=true]")
    && document.querySelector("#save-state")?.textContent !== "Saving…"
    && !document.querySelector(".dash-graph--pending, .dash-graph:not(:has(.main-svg))");
  const start = performance.now();
  for (let calmTurns = 0; calmTurns < 3 || performance.now() - start < 90; ) {
    await new Promise((resolve) => setTimeout(resolve, 12));
    calmTurns = calm() ? calmTurns + 1 : 0;
    if (performance.now() - start > 180000) throw new Error("The page never settled.");
  }
}"""


def address(path, campaign="demo", settings=None, **more):
    chosen = {"settings": json.dumps(settings)} if settings is not None else {}
    return f"{path}?{urlencode({'campaign': campaign, **chosen, **more})}"


class User:
    """`faults` collects console errors and requests that leave the server."""

    def __init__(self, browser, server, size=(1366, 768), **options):
        self.server, self.faults = server, []
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        self.context.on("request", self._note_outside)
        self.context.add_init_script(_COUNT_ACTIONS)
        self.page = self.context.new_page()
        self.page.set_default_timeout(120_000)  # generous, for a slow or busy machine
        self.page.on("console", lambda note: note.type == "error" and self.faults.append(note.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("dialog", lambda box: (self.faults.append(f"alert: {box.message}"), box.accept()))

    def _note_outside(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:", "file:")):
            self.faults.append(f"outside request: {request.url}")

    def settle(self):
        self.page.wait_for_selector(".page")
        self.page.evaluate(_SETTLED)
        return self

    def open(self, path):
        self.page.goto(self.server.address + path)
        return self.settle()

    def click(self, name, within="body"):
        inside = self.page.locator(within)
        named = {"name": name, "exact": isinstance(name, str)}
        inside.get_by_role("button", **named).or_(inside.get_by_role("link", **named)).first.click()
        return self.settle()

    def go(self, page, tab=None):
        self.click(page, ".nav")
        return self.click(tab, ".tabs") if tab else self

    def fill(self, label, text, enter=False):
        field = self.page.get_by_label(label, exact=True).first
        field.fill(str(text))
        if enter:
            field.press("Enter")
        return self.settle()

    def choose(self, label, option, within="body"):
        self.page.locator(within).get_by_label(label, exact=True).first.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        return self.settle()

    def slider(self, key):
        return self.page.locator(f'[data-key="{key}"] input[type=range]')

    def unfold(self, key):
        """Brings a filter that is not in use into view."""
        group = self.page.locator(f'.panel .filter:has([data-key="{key}"])')
        if group.count() and not group.is_visible():
            self.click("Filters not in use", ".panel")
        if group.count() and not group.locator(".filter-body").is_visible():
            group.locator(".expand").click()
        return self

    def slide(self, key, value):
        if not self.slider(key).is_visible():
            self.unfold(key)
        self.slider(key).fill(str(value))
        return self.settle()

    def upload(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Choose files").click()
        chooser.value.set_files(paths)
        return self.settle()

    def download(self, name, within="body"):
        with self.page.expect_download() as started:
            self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        return Path(started.value.path()).read_bytes()

    def spot(self, graph, x, y):
        """The screen position of a point given as shares of a plot's width and height."""
        area = self.page.locator(f"#{graph} .nsewdrag").first
        area.evaluate("node => node.scrollIntoView({block: 'center'})")
        box = area.bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]

    def point(self, graph, x, y):
        self.page.mouse.move(*self.spot(graph, x, y), steps=2)
        self.page.wait_for_timeout(120)  # Plotly clicks what it has last hovered over
        self.page.mouse.click(*self.spot(graph, x, y))
        return self.settle()

    def drag(self, graph, start, end):
        self.page.mouse.move(*self.spot(graph, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.spot(graph, *end), steps=6)
        self.page.mouse.up()
        return self.settle()

    def loop(self, graph, first, *corners):
        self.page.mouse.move(*self.spot(graph, *first))
        self.page.mouse.down()
        for corner in corners:
            self.page.mouse.move(*self.spot(graph, *corner), steps=2)
        self.page.mouse.up()
        return self

    def text(self, selector=".main"):
        return " ".join(self._texts(selector))

    def _texts(self, selector):
        return [text.replace("\xa0", " ") for text in self.page.locator(selector).all_inner_texts()]

    def tile(self, name):
        return self.text(f"[data-tile={name}] strong")

    def errors(self):
        return self._texts(".toast.error span")

    @property
    def campaign(self):
        return re.search(r"campaign=(\w+)", self.page.url)[1]

    def look(self, name):
        """Saves a screenshot, if WINDSIEVE_SHOTS names a folder for them."""
        if folder := os.environ.get("WINDSIEVE_SHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"))
        return self
