"""A small thread-safe memory of recent results."""

import itertools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    """Keeps the `size` results last used, and older ones while all together `weigh` less than 1.

    Keys must name everything that a result depends on.
    """

    def __init__(self, size: int, weigh: Callable[[Any], float] = lambda _: 1) -> None:
        self._size, self._weigh = size, weigh
        self._entries: OrderedDict[Hashable, tuple[threading.Lock, list[Any]]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            working, result = self._entries.setdefault(key, (threading.Lock(), []))
            self._entries.move_to_end(key)
            while len(self._entries) > self._size and self._is_heavy():
                self._entries.popitem(last=False)
        # A page's callbacks arrive together and ask for the same thing; only one computes it.
        with working:
            if not result:
                result.append(compute())
            return result[0]

    def peek(self, key: Hashable) -> Any:
        """The result if it is there already, or else None."""
        with self._lock:
            _, result = self._entries.get(key, (None, []))
            return result[0] if result else None

    def _is_heavy(self) -> bool:
        weights = (self._weigh(result[0]) if result else 0.01 for _, result in self._entries.values())
        return any(total >= 1 for total in itertools.accumulate(weights))
