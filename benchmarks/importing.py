"""Reading a year of daily files, and dropping two years of two buoys on the page."""

import io
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from daily_files import HEADER_LINES, write_buoy_days, write_days
from find_browser import launch
from measuring import report
from playwright.sync_api import sync_playwright
from serving import Server
from user import User

from windsieve import load

ROOT = Path(__file__).resolve().parents[1]
REAL = ROOT.parent / "shared" / "data" / "hkz"
RELEASE = "c7b8814"
_WATCH_PROGRESS = """() => {
  window.longestStill = 0;
  let said, since;
  setInterval(() => {
    const now = performance.now(), shown = document.querySelector(".progress:not([hidden])");
    const saying = shown && shown.textContent + shown.querySelector("progress").value;
    if (said) window.longestStill = Math.max(window.longestStill, now - since);
    if (saying !== said) [said, since] = [saying, now];
  }, 20);
}"""


def _buoys(folder: Path) -> tuple[str, list[Path]]:
    """Two years of two buoys, the first buoy's first year first. The real year is repeated a year later."""
    folder.mkdir()
    if (archive := next(REAL.glob("*.zip"), None)) is None:
        return "simulated", [path for serial in (1, 2) for path in write_buoy_days(folder, serial)]
    with zipfile.ZipFile(archive) as files:
        for name in files.namelist():
            data = files.read(name)
            later = re.sub(rb"\n(20\d\d)-", lambda year: b"\n%d-" % (int(year[1]) + 1), data)
            (folder / f"1 {Path(name).name}").write_bytes(data)
            (folder / f"2 {Path(name).name}").write_bytes(later)
    return "real", sorted(folder.iterdir())


def _reading(what: str, paths: list[Path], target: float | None, **options: Any) -> None:
    """By turns, and the best of three. `load` keeps no file in a cache, so each round reads them all."""

    def seconds(work: Callable[[], object]) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    works = (lambda: [pd.read_csv(path, **options) for path in paths]), partial(load, paths)
    loop, ours = map(min, zip(*([seconds(work) for work in works] for _ in range(3)), strict=True))
    report(
        f"Read {len(paths)} {what} files",
        f"{ours:.2f} s against a read_csv loop's {loop:.2f} s: {ours / loop:.2f} x",
        None if target is None else ours <= target * loop,
    )


def _release(folder: Path) -> Path | None:
    try:
        command = ["git", "-C", str(ROOT), "archive", "--format=zip", "--prefix=windsieve/", RELEASE]
        packed = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    zipfile.ZipFile(io.BytesIO(packed)).extractall(folder)
    return folder / "windsieve"


def _drop(
    browser: Any, code: Path, folder: Path, paths: list[Path], at_rest: bool = True, **environment: str
) -> tuple[float, float]:
    """Seconds until the campaign's page is drawn, and the longest for which the progress bar stood still.

    On an empty workspace, either version begins by simulating the demo. `at_rest` waits for that to end.
    """
    place = Path(tempfile.mkdtemp(dir=folder))
    environment["WINDSIEVE_CACHE"] = str(place / "cache")
    command = [sys.executable, str(code / "app.py")]
    with Server(place / "workspace", command=command, environment=environment) as server:
        user = User(browser, server)
        user.page.set_default_timeout(300_000)
        user.open("/").page.evaluate(_WATCH_PROGRESS)
        while at_rest and psutil.Process(server.process.pid).cpu_percent(0.5) > 10:
            pass
        with user.page.expect_file_chooser() as chooser:
            user.page.get_by_role("button", name="Choose files").click()
        start = time.perf_counter()
        chooser.value.set_files(paths)
        user.page.wait_for_url(re.compile("campaign="))
        user.settle()
        seconds, still = time.perf_counter() - start, user.page.evaluate("longestStill") / 1000
        user.context.close()
    return seconds, still


def run(folder: Path) -> None:
    kind, paths = _buoys(folder / "buoys")
    _reading(f"{kind} SEAWATCH", paths[:365], 0.8, skiprows=2)
    sta = write_days(folder, 1, range(365))
    _reading("simulated WindCube", sta, None, sep="\t", skiprows=HEADER_LINES, encoding="cp1252")
    work, release = f"Drop {len(paths):,} {kind} files on the page", _release(folder / "release")
    with sync_playwright() as playwright:
        drop, rounds = partial(_drop, launch(playwright), folder=folder, paths=paths), []
        for _ in range(3):
            before = drop(release, PYTHONPATH=str(release.parent))[0] if release else np.nan
            rounds.append((before, drop(ROOT, at_rest=False)[0], *drop(ROOT)))
    before, early, ours, still = np.median(rounds, axis=0)
    report("Longest pause of the progress bar", f"{still:.1f} s")
    for what, seconds in ((work, ours), ("The same, while the demo is being simulated", early)):
        if release is None:
            report(what, f"{seconds:.1f} s; git cannot give release {RELEASE} to compare with")
        else:
            figure = f"{seconds:.1f} s against release {RELEASE}'s {before:.1f} s: {seconds / before:.2f} x"
            report(what, figure, bool(seconds <= before / 4))
