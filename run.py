"""Sets Windsieve up in .venv, then opens the dashboard (`python run.py`) or runs the checks
(`python run.py test`).

It uses the standard library only. Any other arguments go to the `windsieve` command.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)


def python(*arguments: str, folder: Path | None = ROOT) -> int:
    return subprocess.call([str(PYTHON), *arguments], cwd=folder)


def install(requirements: str) -> None:
    """Again only when the requirements, or the folder's place, have changed."""
    inputs = (ROOT / name for name in ("pyproject.toml", "requirements.txt", requirements))
    wanted = hashlib.sha256(b"".join([bytes(ROOT), *(path.read_bytes() for path in inputs)])).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing Windsieve into .venv. This takes a few minutes, once.", file=sys.stderr)
    if not PYTHON.exists() or python("-c", "import pip") != 0:
        try:
            venv.create(VENV, with_pip=True, clear=True)
        except subprocess.CalledProcessError:
            sys.exit(
                "Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv."
            )
    if python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements) != 0:
        sys.exit("The installation failed; the cause is above. It needs an internet connection this once.")
    stamp.write_text(wanted)


def type_check() -> int:
    """On a copy named `windsieve`: mypy cannot follow the install's mapping of that name to this folder."""
    with tempfile.TemporaryDirectory() as folder:
        skipped = shutil.ignore_patterns(
            ".*", "tests", "benchmarks", "docs", "build", "dist", "*.egg-info", "__pycache__"
        )
        shutil.copytree(ROOT, Path(folder, "windsieve"), ignore=skipped)
        options = "--config-file", str(ROOT / "pyproject.toml"), "--cache-dir", str(ROOT / ".mypy_cache")
        return python("-m", "mypy", *options, "-p", "windsieve", folder=Path(folder))


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST:
        sys.exit(f"Windsieve needs Python {OLDEST[0]}.{OLDEST[1]} or newer, from python.org.")
    command, rest = arguments[:1], arguments[1:]
    install("requirements-dev.txt" if command in (["test"], ["lint"], ["benchmark"]) else "requirements.txt")
    if command == ["lint"]:
        return python("-m", "ruff", "check") or python("-m", "ruff", "format", "--check") or type_check()
    if command == ["benchmark"]:
        return python("tests/find_browser.py") or python("benchmarks/main.py", *rest)
    if command == ["test"]:
        return python("tests/find_browser.py") or python(
            "-m", "pytest", *(rest or ["-n", "2", "--dist", "loadfile"])
        )
    return python("-m", "windsieve.cli", *arguments, folder=None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
