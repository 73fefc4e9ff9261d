"""Clocks, memory and reporting."""

import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def megabytes(pid: int) -> float:
    """Resident memory of a process and its workers."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return sum(p.memory_info().rss for p in (process, *process.children(recursive=True))) / 1e6
    return 0.0


def watched(command: list[str], output: Path) -> tuple[float, float]:
    """A command's seconds and peak memory."""
    with output.open("w") as stream:
        start, peak = time.perf_counter(), 0.0
        process = subprocess.Popen(command, stdout=stream, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.05)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak


def report(work: str, figure: str, met: bool | None = None) -> None:
    print(f"| {work} | {figure} |{ {None: '', True: ' met |', False: ' MISSED |'}[met] }", flush=True)
