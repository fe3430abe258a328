"""Values that are worked out on first use, without making other threads wait."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, Generic, Self, TypeVar, overload

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """A property that is worked out once, like `functools.cached_property`.

    On Python 3.11 that one holds a single lock for all instances of a class, so one trip's search
    would stall every other trip. This holds none: two threads may at worst do the work twice.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type) -> Value: ...

    def __get__(self, instance: object, owner: type) -> Self | Value:
        if instance is None:
            return self
        return vars(instance).setdefault(self._name, self._compute(instance))


class RecentValues(Generic[Value]):
    """The few values that were asked for last. Only threads that want the same one wait for it."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._slots: dict[Hashable, tuple[threading.Lock, list[Value]]] = {}
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._slots)

    def get(self, key: Hashable, build: Callable[[], Value]) -> Value:
        with self._lock:
            slot = self._slots.pop(key, None) or (threading.Lock(), [])
            self._slots[key] = slot  # A dict keeps its order, so the oldest key is the first.
            if len(self._slots) > self._most:
                del self._slots[next(iter(self._slots))]
        building, built = slot
        with building:
            if not built:
                built.append(build())
        return built[0]
