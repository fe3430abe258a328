"""One trip: its points joined to the roads, its three routes, and how far to trust them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from georoute._text import distance_text
from georoute.costs.rates import Part
from georoute.errors import InputError, NoRouteError
from georoute.network.snapping import Anchor, Snap, connect
from georoute.routing.obstacles import fewest_breaches, find_detours, why_no_route
from georoute.routing.path import Path, describe, middle_of
from georoute.routing.tariff import Tariff
from georoute.routing.values import Detour, Pin
from georoute.search.engine import MAX_STOPS, Objective, stops_at

ROUTES = ("cheapest", "shortest", "fastest")
_WORTH_CHECKING = 5


@dataclass(frozen=True)
class Guess:
    """A guessed way on the route, and what the trip costs more if it is one category worse."""

    pin: Pin
    km: float
    extra_cost: float


@dataclass(frozen=True)
class Doubt:
    """The trip if every guess is one category too kind."""

    total: float  # of the same route
    rival: Path | None  # the route that would then be cheaper
    worth_checking: tuple[Guess, ...]


class Trip:
    """The cheapest route is found at once; the rest when it is first asked for."""

    def __init__(self, tariff: Tariff, anchors: Sequence[Anchor], method: str) -> None:
        check_stops(len(anchors) - 2)
        self.tariff, self.anchors, self.method = tariff, anchors, method
        self.snaps = connect(anchors)
        self.cheapest = self._find(tariff, tariff.cheapest(method))

    @cached_property
    def shortest(self) -> Path:
        return self._find(self.tariff, self.tariff.shortest)

    @cached_property
    def fastest(self) -> Path:
        return self._find(self.tariff, self.tariff.fastest)

    @property
    def routes(self) -> dict[str, Path]:
        return {name: getattr(self, name) for name in ROUTES}

    @cached_property
    def detours(self) -> list[Detour]:
        return find_detours(self.cheapest)

    def pins(self, path: Path) -> list[Pin]:
        return [*moved_points(self.anchors, self.snaps), *path.notices]

    def warnings(self, path: Path) -> list[str]:
        return [*(pin.text for pin in self.pins(path)), *self.tariff.warnings]

    @cached_property
    def doubt(self) -> Doubt:
        path = self.cheapest
        if not path.parts[Part.GUESSED_KM]:
            return Doubt(path.cost.total, None, ())
        worse = self.tariff.pessimistic
        total = float(worse.total(worse.parts(path.steps)))
        rival = self._find(worse, worse.cheapest(self.method))
        return Doubt(
            total, rival if rival.cost.total < total - 0.005 else None, tuple(self._guesses())
        )

    def _guesses(self) -> Iterator[Guess]:
        tariff, network, path = self.tariff, self.tariff.network, self.cheapest
        own, worse = (t.parts_of_each(path.stretches) for t in (tariff, tariff.pessimistic))
        extra = tariff.total(path.parts - own + worse) - path.cost.total
        for index in np.argsort(-extra, kind="stable")[:_WORTH_CHECKING].tolist():
            if extra[index] >= 0.005:
                step = path.stretches.steps[
                    (path.stretches.start[index] + path.stretches.end[index]) // 2
                ]
                link = network.link(network.osm_object(step["arc"] // 2))
                pin = Pin(describe(network, step["arc"] // 2), middle_of(network, step), link)
                yield Guess(pin, float(own[index, Part.KM]), float(extra[index]))

    def _find(self, tariff: Tariff, objective: Objective) -> Path:
        stops = stops_at(self.snaps)
        steps: np.ndarray | None = tariff.atlas.engine.trip(objective, stops)
        if steps is None:
            illegal = tariff.atlas.engine.trip(fewest_breaches(tariff), stops)
            raise NoRouteError(why_no_route(tariff, self.anchors, illegal))
        return Path(tariff, steps, self.snaps)


def moved_points(anchors: Sequence[Anchor], snaps: Sequence[Snap]) -> Iterator[Pin]:
    """Warn of each point that had to pass over its nearest road."""
    for anchor, snap in zip(anchors, snaps, strict=True):
        if snap is not anchor.nearest:
            cause = (
                "is cut off by a closed road or a barrier"
                if anchor.is_shut_off_from(snap)
                else "does not connect to the rest of the trip"
            )
            instead = f"so the route uses one {distance_text(snap.km)} away"
            yield Pin(f"The road nearest to {anchor.name} {cause}, {instead}.", snap.at)


def check_stops(count: int) -> None:
    if count > MAX_STOPS - 2:
        raise InputError(f"A trip may have at most {MAX_STOPS - 2} stops on the way.")
