"""The small values that results are made of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from georoute.ingest.coordinates import LatLon


@dataclass(frozen=True)
class Cost:
    """What a trip costs, in the settings' currency."""

    fuel: float
    wear: float
    production: float
    repair: float
    fees: float = 0.0

    @property
    def total(self) -> float:
        return self.fuel + self.wear + self.production + self.repair + self.fees


@dataclass(frozen=True)
class Segment:
    """A stretch of a route that is all on one way. A ferry has no category."""

    start: str
    end: str
    way: int | None
    name: str | None
    km: float
    category: str | None
    guessed: bool
    why: str
    driving_minutes: float
    _draw: Callable[[], Any] = field(repr=False, compare=False)

    @cached_property
    def geometry(self) -> Any:
        """A shapely line in lon/lat; None on an edge table."""
        return self._draw()


@dataclass(frozen=True)
class Pin:
    """Something on the map that the reader should know of."""

    text: str
    at: LatLon
    link: str | None = None


@dataclass(frozen=True)
class Detour:
    """A way round that rules force, and what it costs."""

    blocks: tuple[Pin, ...]
    tags: tuple[str, ...]
    extra_cost: float
    extra_km: float
    forbidden_line: Any = field(repr=False)
