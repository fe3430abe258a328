"""What it costs to reach the nearest of several points from every road."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from georoute._progress import task
from georoute.costs.rates import minutes, money
from georoute.errors import InputError, NoRouteError
from georoute.ingest.coordinates import LatLon
from georoute.network.graph import ranges
from georoute.network.places import Gazetteer
from georoute.network.snapping import Anchor, Snap
from georoute.routing.locating import Terminal
from georoute.routing.tariff import Tariff
from georoute.routing.trip import Trip, moved_points
from georoute.search.engine import stops_at

MAX_BANDS = 12
MAX_PLACES = 2000
_BANDS = 5
_STEP_KM = 0.05
_MOST_STEPS = 1_000_000
_SCRAP_SHARE = 0.05


@dataclass(frozen=True)
class Pieces:
    """Parts of edges, each all in one band and with one cheapest target."""

    edge: np.ndarray
    start: np.ndarray  # fractions of the edge
    end: np.ndarray
    km: np.ndarray
    cost: np.ndarray  # from its dearest point
    band: np.ndarray
    target: np.ndarray


class CatchmentArea:
    def __init__(
        self,
        tariff: Tariff,
        targets: Sequence[Terminal],
        up_to: Sequence[float],
        gazetteer: Gazetteer,
    ) -> None:
        if len(set(up_to)) > MAX_BANDS or not all(up_to):
            raise InputError(f"Give at most {MAX_BANDS} limits for the bands, each above 0.")
        self.tariff, self._gazetteer = tariff, gazetteer
        self.targets = [target for target in targets if target.anchor]
        self.left_out = [target.reason for target in targets if not target.anchor]
        if not self.targets:
            raise InputError(self.left_out[0])
        self._anchors = [target.anchor for target in targets if target.anchor]
        snaps = [self._off_scraps(anchor) for anchor in self._anchors]
        self.pins = list(moved_points(self._anchors, snaps))
        with task("Costing every road"):
            self._reach = tariff.atlas.engine.reach(tariff.cheapest(), stops_at(snaps))
            self.limits, self.pieces = self._cut(sorted(set(up_to)))

    def km(self) -> np.ndarray:
        """The length of road in each band, by its cheapest target."""
        km = np.zeros((len(self.limits), len(self.targets)))
        np.add.at(km, (self.pieces.band, self.pieces.target), self.pieces.km)
        return km

    @cached_property
    def places(self) -> list[tuple[str, int, Trip]]:
        """The cheapest trip from each settlement in the bands, and the target that it goes to."""
        found = list(self._trips_from_places())
        found = [row for row in found if row[2].cheapest.cost.total <= self.limits[-1]]
        return sorted(found, key=lambda row: row[2].cheapest.cost.total)

    def _trips_from_places(self) -> Iterator[tuple[str, int, Trip]]:
        network, limit_km = self.tariff.network, self.tariff.settings.trip.max_distance_to_road_km
        places: list[tuple[str, LatLon | int]] = [*self._gazetteer.vertices.items()]
        places += [(p.names[0], LatLon(p.lat, p.lon)) for p in self._gazetteer.settlements]
        for name, location in places[:MAX_PLACES]:
            try:
                anchor = self.tariff.snapper.anchor(location, name, limit_km)
                snap = self._off_scraps(anchor)
                arcs = (
                    np.flatnonzero(network.tail == snap.tail)
                    if snap.edge < 0
                    else np.array([2 * snap.edge])
                )
                cost, target = self._cost_at(arcs // 2, arcs % 2 + snap.fraction)
                if np.isfinite(cost[best := cost.argmin()]):
                    ends = [anchor, self._anchors[target[best]]]
                    yield name, target[best], Trip(self.tariff, ends, "exact")
            except (InputError, NoRouteError):
                continue  # A settlement off the roads, or cut off, is in no band.

    def _off_scraps(self, anchor: Anchor) -> Snap:
        km = self.tariff.snapper.piece_km
        if km[anchor.nearest.piece] == km.max():
            return anchor.nearest
        longest = max(km[piece] for piece in anchor.options)
        large = (
            snap for snap in anchor.options.values() if km[snap.piece] >= _SCRAP_SHARE * longest
        )
        return min(large, key=lambda snap: snap.km)

    def _cost_at(self, edge: np.ndarray, fraction: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost from points on edges, setting off whichever way is cheaper, and the target."""
        tariff, reach, costs, targets = self.tariff, self._reach, [], []
        for arc, skipped in ((2 * edge, fraction), (2 * edge + 1, 1 - fraction)):
            # The next thing ahead on the arc is a target, or else its end and what lies beyond.
            ahead = reach.place.searchsorted(2 * arc + skipped - 1e-9).clip(
                max=len(reach.place) - 1
            )
            left = reach.place[ahead] - (2 * arc + skipped)
            kind, km = tariff.atlas.arc_kind[arc], tariff.network.km[edge] * skipped
            spent = reach.money[ahead] - money(tariff.rates.per_km)[kind] * km
            time = reach.minutes[ahead] - minutes(tariff.rates.per_km)[kind] * km
            total = spent + tariff.scenario.curve(time.clip(0))
            costs.append(np.where((reach.place[ahead] // 2 == arc) & (left > -1e-8), total, np.inf))
            targets.append(reach.target[ahead])
        return np.minimum(*costs), np.where(costs[1] < costs[0], targets[1], targets[0])

    def _cut(self, limits: list[float]) -> tuple[list[float], Pieces]:
        network = self.tariff.network
        edges = np.unique(self._reach.place // 4).astype(np.int64)
        edges = edges[network.km[edges] > 0]
        if not len(edges):
            raise NoRouteError(
                f"No road that this vehicle may use leads to {self.targets[0].name}."
            )
        step_km = max(_STEP_KM, network.km[edges].sum() / _MOST_STEPS)
        counts = np.ceil(network.km[edges] / step_km).astype(np.int64)
        step, owner = ranges(np.zeros_like(counts), counts)
        edge, start, end = edges[owner], step / counts[owner], (step + 1) / counts[owner]
        cost = np.maximum(self._cost_at(edge, start)[0], self._cost_at(edge, end)[0])
        target = self._cost_at(edge, (start + end) / 2)[1]
        limits = limits or round_limits(float(cost[np.isfinite(cost)].max(initial=0)))
        band = np.searchsorted(limits, cost)

        first = np.flatnonzero(np.diff([edge, band, target], prepend=-1).any(axis=0))
        last = np.append(first[1:], len(edge)) - 1
        cost, keep = np.maximum.reduceat(cost, first), band[first] < len(limits)
        first, last = first[keep], last[keep]
        km = (end[last] - start[first]) * network.km[edge[first]]
        return limits, Pieces(
            edge[first], start[first], end[last], km, cost[keep], band[first], target[first]
        )


def round_limits(dearest: float) -> list[float]:
    """About five even bands with round limits, the last taking in `dearest`.

    >>> round_limits(930.0)
    [200.0, 400.0, 600.0, 800.0, 1000.0]
    """
    dearest = max(dearest, 0.01)
    power = 10.0 ** math.floor(math.log10(dearest / _BANDS))
    width = next(
        f * power for f in (1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10) if f * power * (_BANDS + 1) >= dearest
    )
    return [round(width * band, 6) for band in range(1, math.ceil(dearest / width) + 1)]
