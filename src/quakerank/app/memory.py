"""A store of what is costly to work out again, which forgets the least recently used first."""

import threading
from collections import OrderedDict
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Memory(Generic[Item]):
    def __init__(self, most_items: int, most_bytes: float = float("inf")) -> None:
        self._most_items, self._most_bytes = most_items, most_bytes
        self._items: OrderedDict[str, tuple[Item, float]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Item | None:
        with self._lock:
            if key not in self._items:
                return None
            self._items.move_to_end(key)
            return self._items[key][0]

    def put(self, key: str, item: Item, size: float = 0) -> Item:
        """The newest item stays, however large it is."""
        with self._lock:
            self._items.pop(key, None)
            self._items[key] = item, size
            while len(self._items) > 1 and self._overfull():
                self._items.popitem(last=False)
        return item

    def _overfull(self) -> bool:
        return len(self._items) > self._most_items or sum(size for _, size in self._items.values()) > self._most_bytes
