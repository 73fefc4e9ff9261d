"""Work that may outlast a callback. It runs in a thread for as long as a page keeps asking for it."""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from concurrent.futures import TimeoutError as NotYetError
from typing import Any, TypeVar

from windsieve.analysis.runtime.tasks import Runner

T = TypeVar("T")
_WAIT, _ABANDONED_AFTER = 0.8, 3.0  # s
_KEPT = 24


class StillWorkingError(Exception):
    def __init__(self, done: int, total: int) -> None:
        self.done, self.total = done, total


class _AbandonedError(Exception):
    pass


class _Job:
    def __init__(self, work: Callable[[Runner], Any]) -> None:
        self.asked, self.counts = time.monotonic(), (0, 1)
        self.outcome: Future[Any] = Future()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[Runner], Any]) -> None:
        try:
            self.outcome.set_result(work(Runner(progress=self._progress)))
        except Exception as error:
            self.outcome.set_exception(error)

    def _progress(self, done: int, total: int) -> None:
        self.counts = done, total
        if time.monotonic() - self.asked > _ABANDONED_AFTER:
            raise _AbandonedError


_jobs: dict[Hashable, _Job] = {}
_lock = threading.Lock()


def in_background(key: Hashable, work: Callable[[Runner], T]) -> T:
    """The result, or StillWorkingError. `key` names everything that the result depends on."""
    with _lock:
        job = _jobs[key] = _jobs.pop(key) if key in _jobs else _Job(work)
        job.asked = time.monotonic()
        for old in list(_jobs)[:-_KEPT]:
            del _jobs[old]
    try:
        return job.outcome.result(_WAIT)
    except NotYetError:
        raise StillWorkingError(*job.counts) from None
    except Exception as error:
        _jobs.pop(key, None)
        if isinstance(error, _AbandonedError):
            return in_background(key, work)
        raise
