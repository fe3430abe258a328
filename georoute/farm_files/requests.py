"""What is asked of a list of points, and what comes back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum

from georoute.errors import InputError
from georoute.farm_files.columns import Choice
from georoute.farm_files.reading import Reading
from georoute.farm_files.sites import Site

LIMIT_SITES = 50_000
OF_FIELDS, OF_ELEVATORS = {"tonnes", "area", "yield"}, {"capacity", "price"}  # columns' meanings


class Role(Enum):
    """What a list of points is for. The value is what messages call it."""

    FIELDS = "the fields"
    OUTLINES = "the boundaries"
    ELEVATORS = "the elevators"
    STOPS = "the stops"
    SOURCES = "the sources"
    TARGETS = "the targets"


@dataclass(frozen=True)
class Request:
    """What the caller wants of a list of points, and what the user has said about it."""

    role: Role
    choices: Sequence[Choice] = ()
    currency: str = ""
    yield_t_per_ha: float | None = None
    boundaries: "SiteList | None" = None
    needs_crops: bool = False  # Some elevator takes only certain crops.
    kg_per_litre: float = 1.0  # of what a round carries


@dataclass
class SiteList:
    """The sites of one file or list. Its bad rows are in the reading, which `check` refuses."""

    role: Role
    sites: list[Site]
    reading: Reading | None = None  # None for a plain list of points
    choices_met: set[Choice] = field(default_factory=set)
    groups: list[str] = field(default_factory=list)  # of outlines: each one's brigade or farm
    has_boundaries: bool = False
    headers: Sequence[str] = ()

    def check(self) -> "SiteList":
        if self.reading:
            self.reading.check()
        source = self.reading.file if self.reading else self.role.value
        if not self.sites:
            why = " ".join(map(str, self.reading.warnings())) if self.reading else ""
            raise InputError(f"There are no points in {source}. {why}".strip())
        if len(self.sites) > LIMIT_SITES:
            raise InputError(f"There are over {LIMIT_SITES:,} points in {source}: split them up.")
        return self
