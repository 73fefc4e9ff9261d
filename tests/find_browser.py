"""Finds a Chromium, Chrome or Edge for the browser tests.

Run as a script, it installs one if there is none.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
    "chrome",
    "msedge",
)
WINDOWS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
MAC = ("Google Chrome", "Microsoft Edge", "Chromium")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def installed_browser():
    """None leaves it to Playwright's own."""
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    candidates = [
        os.environ.get("WINDSIEVE_BROWSER"),
        *map(shutil.which, NAMES),
        *(Path(root, name) for root in roots for name in WINDOWS),
        *(f"/Applications/{name}.app/Contents/MacOS/{name}" for name in MAC),
    ]
    return next((str(path) for path in candidates if path and Path(path).is_file()), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=installed_browser(), args=QUIET)


if __name__ == "__main__":
    failed = not installed_browser() and subprocess.call(
        [sys.executable, "-m", "playwright", "install", "chromium"]
    )
    if failed:
        sys.exit(
            "No browser could be installed. "
            "Install Chrome, Edge or Chromium, or set WINDSIEVE_BROWSER to one."
        )
