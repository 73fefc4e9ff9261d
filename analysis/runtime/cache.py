"""Derived data on disk. It may be deleted, damaged or unwritable at any time without changing a result."""

import hashlib
import json
import os
import secrets
import sqlite3
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import diskcache
import numpy as np
import platformdirs

from windsieve.analysis.model.limits import MEGABYTE
from windsieve.analysis.runtime.held_files import discard, remove

T = TypeVar("T")
SIZE_LIMIT = 8 * 1024 * MEGABYTE
_MOST_WAITING = 256 * MEGABYTE
_POSTPONING = ContextVar("postponing", default=False)
_FAULTS = (OSError, ValueError, sqlite3.Error, diskcache.Timeout)


@cache
def code_version() -> str:
    """Changes with any change to the analysis code, so that no version reads another's entries."""
    digest = hashlib.sha256(np.__version__.encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as git checks it out on Windows
    return digest.hexdigest()


def cache_key(*parts: object) -> str:
    return hashlib.sha256(json.dumps([code_version(), *parts]).encode()).hexdigest()


def default_folder() -> Path:
    return Path(os.environ.get("WINDSIEVE_CACHE") or _own_folder()).expanduser().absolute()


def _own_folder() -> Path:
    usual = platformdirs.user_cache_path("windsieve", appauthor=False)
    if usual.parent.name != "windsieve":
        return usual
    # On Windows that lies beside the first release's workspace, and people delete the folder above a cache.
    discard(usual / "entries", seconds=0)
    return usual.parent.with_name("windsieve-cache")


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """diskcache would unpickle whatever it finds in its folder."""

    def store(self, value: Any, read: bool, key: Any = diskcache.UNKNOWN) -> Any:
        if not isinstance(value, memoryview):
            return super().store(value, read, key)
        if len(value) < self.min_file_size:
            return super().store(bytes(value), read, key)
        # diskcache would write it a "line" at a time, which is slow for arrays.
        name, path = self.filename()
        os.makedirs(os.path.dirname(path), exist_ok=True)
        Path(path).write_bytes(value)
        return len(value), diskcache.core.MODE_BINARY, name, None

    def filename(self, *_: Any, **__: Any) -> tuple[str, str]:
        # Two levels of folders, as diskcache has them, would mean making one for nearly every entry.
        name = os.path.join(secrets.token_hex(1)[0], f"{secrets.token_hex(16)}.val")
        return name, os.path.join(self._directory, name)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        if mode == diskcache.core.MODE_RAW and isinstance(value, bytes):
            return memoryview(bytearray(value))
        if mode == diskcache.core.MODE_BINARY and filename:
            # numpy asks the system for large pages, which it hands over several times as fast.
            return np.fromfile(os.path.join(self._directory, filename), np.uint8).data
        raise ValueError("not one of our entries")


class Cache:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or default_folder()
        self._waiting: dict[str, tuple[Any, Callable[[Any], memoryview], int]] = {}
        self._waiting_bytes, self._lock = 0, threading.Lock()
        self._store = self._open()
        if self._store is None:
            discard(self.folder / "entries")
            self._store = self._open()

    def _open(self) -> Any:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            return diskcache.Cache(
                str(self.folder / "entries"), timeout=5, disk=_BytesOnly, size_limit=SIZE_LIMIT
            )
        except _FAULTS:
            return None

    def put(self, key: str, data: bytes | memoryview) -> None:
        with suppress(*_FAULTS):
            if self._store is not None:
                self._store.set(key, data)

    def keep(self, key: str, value: T, pack: Callable[[T], memoryview], size: int) -> None:
        """Like `put`, but it may wait: see `postponing`. Meanwhile only `fetch` finds it."""
        with self._lock:
            if _POSTPONING.get() and key not in self._waiting and self._waiting_bytes + size <= _MOST_WAITING:
                self._waiting[key] = value, pack, size
                self._waiting_bytes += size
                return
        self.put(key, pack(value))

    @contextmanager
    def postponing(self) -> Iterator[None]:
        """What this thread is to `keep` waits in memory until the block ends, so the user need not wait."""
        before = _POSTPONING.set(True)
        try:
            yield
        finally:
            _POSTPONING.reset(before)
            self._write_waiting()

    def forget(self, keys: Iterable[str]) -> None:
        for key in keys:
            with self._lock, suppress(*_FAULTS):
                self._waiting_bytes -= self._waiting.pop(key)[2] if key in self._waiting else 0
                if self._store is not None:
                    self._store.delete(key)

    def _write_waiting(self) -> None:
        for key in list(self._waiting):
            with self._lock:
                if key in self._waiting:
                    value, pack, size = self._waiting[key]
                    self.put(key, pack(value))
                    del self._waiting[key]
                    self._waiting_bytes -= size

    def get(self, key: str, unpack: Callable[[memoryview], T]) -> T | None:
        with suppress(*_FAULTS):
            if self._store is not None and isinstance(data := self._store.get(key), memoryview):
                return unpack(data)
        return None

    def holds(self, key: str) -> bool:
        with suppress(*_FAULTS):
            return self._store is not None and key in self._store
        return False

    def keep_only(self, keys: Collection[str]) -> bool:
        """Erases every other entry, whichever version made it. Returns whether all of them went."""
        self._write_waiting()  # or they would be written afterwards
        if self._store is None:
            return not (self.folder / "entries").exists()
        try:
            for key in list(self._store):
                if key not in keys:
                    self._store.delete(key, retry=True)
            # Small entries lie in the database itself, whose free pages and journal would still hold them.
            with closing(sqlite3.connect(self.folder / "entries" / "cache.db", timeout=20)) as db:
                listed = {name for (name,) in db.execute("SELECT filename FROM Cache") if name}
                db.execute("VACUUM")
                busy = db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
            for path in (self.folder / "entries").rglob("*.val"):
                if str(path.relative_to(self.folder / "entries")) not in listed:
                    remove(path)
        except _FAULTS:
            return False
        return not busy

    def fetch(
        self,
        key: str,
        compute: Callable[[], T],
        pack: Callable[[T], memoryview],
        unpack: Callable[[memoryview], T],
    ) -> T:
        waiting = self._waiting.get(key)
        found = waiting[0] if waiting else self.get(key, unpack)
        if found is None:
            found = compute()
            self.put(key, pack(found))
        return found
