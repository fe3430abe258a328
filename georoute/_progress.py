"""How long work tells a listener where it stands. The library itself never prints."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[float], None]
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]


class Download(str):
    """The description of a task that waits for a server."""


@contextmanager
def _silent(description: str, total: int | None) -> Iterator[Advance]:
    yield lambda steps: None


listener: ContextVar[Listener] = ContextVar("progress_listener", default=_silent)


def task(description: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Open a piece of work of `total` steps; call what it yields to advance."""
    return listener.get()(description, total)
