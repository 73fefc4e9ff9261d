"""From a slider or key to the last repaint in Chromium, and the server's memory meanwhile."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
from daily_files import paired_campaign
from find_browser import launch
from measuring import megabytes, report, timed
from playwright.sync_api import Browser, sync_playwright
from serving import Server
from user import User, address

# The clock stops at the frame after the last plot was redrawn or the last figure rewritten.
# The best estimate follows later, and is still being worked out when the next move comes.
_WATCH = """async ([selector, value]) => {
  let painted = 0;
  const stamp = () => requestAnimationFrame(() => setTimeout(() => (painted = performance.now())));
  const isPrompt = ({target}) => !(target.closest ? target : target.parentElement)?.closest("[data-later]");
  const plots = [...document.querySelectorAll(".js-plotly-plot")].filter((target) => isPrompt({target}));
  plots.forEach((plot) => plot.on("plotly_afterplot", stamp));
  const observer = new MutationObserver((changes) => changes.some(isPrompt) && stamp());
  const watched = ".strip, .answer, .data-table";
  document.querySelectorAll(watched).forEach((node) => observer.observe(node, {characterData: true,
  childList: true, subtree: true}));
  const start = performance.now();
  Object.assign(document.querySelector(selector), {value}).dispatchEvent(new Event("input"));
  // A move that changes no figure repaints nothing, and has no time.
  const unchanged = () => !painted && windsieve.idle() && performance.now() - start > 3000;
  while (!unchanged() && (!painted || !windsieve.idle() || performance.now() - painted < 300)) {
    await new Promise((resolve) => setTimeout(resolve, 40));
  }
  observer.disconnect();
  plots.forEach((plot) => plot.removeListener("plotly_afterplot", stamp));
  return painted ? painted - start : NaN;
}"""
# Two clocks: to the frame after the next event's plots are drawn, and to the one after its effect is stated.
_DECIDE = """async (key) => {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const evidence = document.querySelector(".evidence");
  const selected = () => Number(document.querySelector("li[aria-current=true]").dataset.event);
  const shaded = () => document.getElementById("review-map").layout.shapes[0].x0 / 600000 + 0.5;
  const [before, start] = [selected(), performance.now()];
  document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  do await frame();
  while (selected() === before || shaded() !== selected() || evidence.matches(".behind"));
  const plotted = performance.now() - start;
  while (evidence.ariaBusy === "true") await frame();
  return [plotted, performance.now() - start];
}"""
_SHEAR = "shear_gradient.threshold", np.arange(0.05, 0.2, 0.005)
PAGES = {
    "Filters": ("/filters", "effect", *_SHEAR),
    "Compare": ("/compare", "regression", *_SHEAR),
    "Resource": ("/resource", "estimate", *_SHEAR),
    "Uncertainty": ("/uncertainty", "campaign", "availability.minimum", np.arange(45, 75)),
}


def moves(user: User, key: str, values: Iterable[float]) -> list[float]:
    selector = f'[data-key="{key}"] input[type=range]'
    return [user.page.evaluate(_WATCH, [selector, f"{value:.4g}"]) for value in values]


def _report(work: str, times: list[float], median: float | None = None, worst: float = np.inf) -> None:
    middle, high = np.nanpercentile(times, [50, 95])
    met = None if median is None else bool(middle <= median and high <= worst)
    report(work, f"{middle:.0f} ms median, {high:.0f} ms at the 95th percentile", met)


def decisions(user: User, campaign: str, name: str) -> None:
    """Against a slider on Filters. They take turns in two tabs, so that both meet the same load."""
    other = user.context.new_page()
    trial = {"shear_gradient.enabled": True, "shear_gradient.min_spacing": 5}  # so the queue stays as it is
    other.goto(user.server.address + address("/filters", campaign, trial))
    other.wait_for_selector(".content .main-svg")
    user.open(address("/review", campaign))
    (key, values), slid, decided = _SHEAR, [], []
    for turn, value in enumerate(values[::2]):
        other.bring_to_front()
        other.wait_for_timeout(2500)  # until this tab has heard of the decision, and caught up
        other.wait_for_function("windsieve.idle() && !document.querySelector('[aria-busy=true]')")
        slid.append(other.evaluate(_WATCH, [f'[data-key="{key}"] input[type=range]', f"{value:.4g}"]))
        other.wait_for_function("!document.querySelector('[aria-busy=true]')")
        user.page.bring_to_front()
        decided.append(user.settle().page.evaluate(_DECIDE, "ra"[turn % 2]))
    other.close()
    slider = np.nanmedian(slid)
    for what, times in zip(("plots", "stated effect"), np.transpose(decided), strict=True):
        middle = np.median(times)
        figure = f"{middle / slider:.2f} x a slider on Filters: {middle:.0f} against {slider:.0f} ms, medians"
        met = bool(middle < slider) if what == "plots" else None
        report(f"Decision to the next event's {what}, {name}", figure, met)


def _demo(browser: Browser, folder: Path) -> None:
    def open_demo(server: Server, user: User) -> None:
        server.start()
        user.open(address("/overview"))

    starts = []
    for attempt in range(3):
        server = Server(
            folder / f"new-{attempt}", environment={"WINDSIEVE_CACHE": str(folder / f"empty-{attempt}")}
        )
        user = User(browser, server)
        try:
            starts.append(timed(partial(open_demo, server, user))[0])
            if attempt == 0:
                user.open(address("/spectra", tab="what-if"))
                _report("What-if spectra", moves(user, "cloud_base", np.arange(400, 1000, 20)), 300)
                decisions(user, "demo", "the demo")
        finally:
            user.context.close()
            server.kill()
    seconds = ", ".join(f"{start:.1f}" for start in starts)
    report("First start to the demo's Overview", f"{seconds} s", bool(np.median(starts) <= 10))


def run(folder: Path) -> None:
    with sync_playwright() as playwright:
        browser, memory = launch(playwright), []
        _demo(browser, folder)
        for scale in (1, 10):
            campaign, size = paired_campaign(folder, scale), f"{2 * scale} years"
            with Server(folder / "paired") as server:
                user = User(browser, server)
                for number, (name, (path, tab, key, values)) in enumerate(PAGES.items()):
                    # A spacing of its own, so that no page is served masks that another has cached.
                    settings = {
                        "availability.enabled": True,
                        "shear_gradient.enabled": True,
                        "shear_gradient.min_spacing": number,
                    }
                    times = moves(user.open(address(path, campaign, settings, tab=tab)), key, values)
                    _report(f"Slider on {name}, {size}", times, *((150, 300) if scale == 1 else ()))
                decisions(user, campaign, size)
                memory.append(megabytes(server.process.pid))
                report(
                    f"Server memory after all that, {size}",
                    f"{memory[-1]:.0f} MB",
                    memory[-1] < (500 if scale == 1 else 12 * memory[0]),
                )
                user.context.close()
