"""The cheapest trip between every source and every target: one search a source, on all cores."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from georoute.costs.rates import Part
from georoute.errors import InputError
from georoute.network.snapping import Anchor, Snap, connect
from georoute.routing.locating import Terminal
from georoute.routing.obstacles import fewest_breaches, why_no_route
from georoute.routing.path import notices
from georoute.routing.tariff import Tariff
from georoute.routing.trip import Trip, check_stops, moved_points
from georoute.routing.values import Pin
from georoute.routing.workers import on_all_cores
from georoute.search.arrays import STOP
from georoute.search.engine import Objective, stops_at
from georoute.search.paths import Paths, joined
from georoute.search.run import Cancelled

MAX_PAIRS = 1_000_000


class Matrix:
    """Totals for every pair. Paths are not kept, since they would outgrow memory; see `trip`."""

    def __init__(
        self,
        tariff: Tariff,
        sources: Sequence[Terminal],
        targets: Sequence[Terminal],
        via: Sequence[Anchor],
        method: str,
    ) -> None:
        if len(sources) * len(targets) > MAX_PAIRS:
            raise InputError(
                f"{len(sources):,} × {len(targets):,} trips are over the limit of {MAX_PAIRS:,}. "
                "Split the files."
            )
        check_stops(len(via))
        self.tariff, self.sources, self.targets = tariff, sources, targets
        self.via, self.method = via, method
        self.cheapest, self.shortest = np.full((2, len(sources), len(targets), len(Part)), np.nan)
        self.reasons: dict[tuple[int, int], str] = {}
        self._objectives = tariff.cheapest(method), tariff.shortest
        self._moved: dict[int, set[Pin]] = {}
        nearest = [target.anchor.nearest for target in targets if target.anchor]
        self._target_pieces = {snap.piece for snap in nearest}
        all_alike = len(nearest) == len(targets) and len(self._target_pieces) == 1
        self._nearest_ends = stops_at(nearest) if all_alike else None
        self._noted: dict[int, list[np.ndarray]] = {}
        self._noted_links = tariff.noted_links
        self._cancel = threading.Event()
        on_all_cores("Finding the routes", self._fill_row, len(sources), self._cancel)

    def trip(self, source: int, target: int) -> Trip:
        """Find one pair's route again, in full."""
        return Trip(self.tariff, self._anchors(source, target), self.method)

    @cached_property
    def pins(self) -> list[Pin]:
        """The warnings on any of the cheapest routes, each once."""
        pins = [pin for row in sorted(self._moved) for pin in sorted(self._moved[row], key=repr)]
        for row in sorted(self._noted):
            pins += notices(self.tariff, joined(self._noted[row]))
        return list({pin.text: pin for pin in pins}.values())

    def _anchors(self, source: int, target: int) -> list[Anchor]:
        ends = self.sources[source].anchor, self.targets[target].anchor
        assert ends[0] is not None
        assert ends[1] is not None
        return [ends[0], *self.via, ends[1]]

    def _fill_row(self, row: int) -> None:
        for origin, columns, ends in self._groups(row):
            cheapest = self._search(self._objectives[0], origin, ends)
            self.cheapest[row, columns] = self.tariff.parts_of_each(cheapest)
            shortest = self._search(self._objectives[1], origin, ends)
            self.shortest[row, columns] = self.tariff.parts_of_each(shortest)
            self._note(row, cheapest.steps)
            if not cheapest.exists.all():
                failed = ~cheapest.exists
                illegal = self._search(self._breaching, origin, ends[failed])
                for position, column in enumerate(np.array(columns)[failed].tolist()):
                    anchors = self._anchors(row, column)
                    reason = why_no_route(self.tariff, anchors, illegal.steps_of(position))
                    self.reasons[row, column] = reason.partition("\n")[0]

    def _groups(self, row: int) -> Iterator[tuple[np.ndarray, list[int], np.ndarray]]:
        """The stops that some of a row's trips start with, their columns, and their ends.

        There is one group, unless the source must join another road to reach some targets.
        """
        source = self.sources[row].anchor
        pieces = {anchor.nearest.piece for anchor in (source, *self.via) if anchor}
        if source and self._nearest_ends is not None and pieces == self._target_pieces:
            origin = stops_at([anchor.nearest for anchor in (source, *self.via)])
            yield origin, list(range(len(self.targets))), self._nearest_ends
            return
        groups: dict[tuple[Snap, ...], dict[int, Snap]] = defaultdict(dict)
        for column, target in enumerate(self.targets):
            if reason := self.sources[row].reason or target.reason:
                self.reasons[row, column] = reason
                continue
            anchors = self._anchors(row, column)
            snaps = connect(anchors)
            self._moved.setdefault(row, set()).update(moved_points(anchors, snaps))
            groups[tuple(snaps[:-1])][column] = snaps[-1]
        for start, ends in groups.items():
            yield stops_at(start), list(ends), stops_at(list(ends.values()))

    def _search(self, objective: Objective, origin: np.ndarray, ends: np.ndarray) -> Paths:
        engine = self.tariff.atlas.engine
        if not self.via:
            return engine.fan(objective, joined([origin, ends], STOP), self._cancel)
        paths = []
        for index in range(len(ends)):
            if self._cancel.is_set():
                raise Cancelled
            paths.append(engine.trip(objective, joined([origin, ends[index : index + 1]], STOP)))
        return Paths.of(paths)

    def _note(self, row: int, steps: np.ndarray) -> None:
        if len(noted := np.flatnonzero(self._noted_links.take(steps["link"]))):
            first = np.sort(np.unique(steps["link"][noted], return_index=True)[1])
            self._noted.setdefault(row, []).append(steps[noted[first]])

    @cached_property
    def _breaching(self) -> Objective:
        return fewest_breaches(self.tariff)
