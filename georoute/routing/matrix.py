"""The cheapest trip between every source and every target: one search a source, on all cores."""

import os
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from georoute._progress import task
from georoute.costs.rates import Part
from georoute.errors import InputError
from georoute.network.snapping import Anchor, Snap, connect
from georoute.routing.locating import Terminal
from georoute.routing.obstacles import fewest_breaches, why_no_route
from georoute.routing.path import notices
from georoute.routing.tariff import Tariff
from georoute.routing.trip import Trip, check_stops, moved_points
from georoute.routing.values import Pin
from georoute.search.engine import Objective, Paths, stops_at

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
        self._moved: dict[int, list[Pin]] = {}
        self._noted: dict[int, np.ndarray] = {}
        self._cancel = threading.Event()
        with (
            task("Finding the routes", len(sources)) as advance,
            ThreadPoolExecutor(os.cpu_count()) as pool,
        ):
            try:
                for _ in pool.map(self._fill_row, range(len(sources))):
                    advance(1)
            finally:
                self._cancel.set()
                pool.shutdown(cancel_futures=True)

    def trip(self, source: int, target: int) -> Trip:
        """Find one pair's route again, in full."""
        return Trip(self.tariff, self._anchors(source, target), self.method)

    @cached_property
    def pins(self) -> list[Pin]:
        """The warnings on any of the cheapest routes, each once."""
        pins = [pin for row in sorted(self._moved) for pin in self._moved[row]]
        for row in sorted(self._noted):
            pins += notices(self.tariff, self._noted[row])
        return list({pin.text: pin for pin in pins}.values())

    def _anchors(self, source: int, target: int) -> list[Anchor]:
        ends = self.sources[source].anchor, self.targets[target].anchor
        assert ends[0] is not None
        assert ends[1] is not None
        return [ends[0], *self.via, ends[1]]

    def _fill_row(self, row: int) -> None:
        for origin, (columns, ends) in self._groups(row).items():
            cheapest = self._search(self._objectives[0], origin, ends)
            self.cheapest[row, columns] = self.tariff.parts_of_each(cheapest)
            shortest = self._search(self._objectives[1], origin, ends)
            self.shortest[row, columns] = self.tariff.parts_of_each(shortest)
            self._note(row, cheapest.steps)
            if len(failed := np.flatnonzero(~cheapest.exists)):
                illegal = self._search(self._breaching, origin, [ends[index] for index in failed])
                for position, index in enumerate(failed):
                    anchors = self._anchors(row, columns[index])
                    reason = why_no_route(self.tariff, anchors, illegal.steps_of(position))
                    self.reasons[row, columns[index]] = reason.partition("\n")[0]

    def _groups(self, row: int) -> dict[tuple[Snap, ...], tuple[list[int], list[Snap]]]:
        """The row's pairs, by where they start: a source may join another road for some targets."""
        groups: dict[tuple[Snap, ...], tuple[list[int], list[Snap]]] = defaultdict(lambda: ([], []))
        for column, target in enumerate(self.targets):
            if reason := self.sources[row].reason or target.reason:
                self.reasons[row, column] = reason
                continue
            anchors = self._anchors(row, column)
            snaps = connect(anchors)
            if anchors[0].nearest.piece != anchors[-1].nearest.piece or self.via:
                self._moved.setdefault(row, []).extend(moved_points(anchors, snaps))
            columns, ends = groups[tuple(snaps[:-1])]
            columns.append(column)
            ends.append(snaps[-1])
        return groups

    def _search(self, objective: Objective, origin: tuple[Snap, ...], ends: list[Snap]) -> Paths:
        engine = self.tariff.atlas.engine
        if not self.via:
            return engine.fan(objective, stops_at([*origin, *ends]), self._cancel)
        return Paths.of(list(self._through_stops(objective, origin, ends)))

    def _through_stops(
        self, objective: Objective, origin: tuple[Snap, ...], ends: list[Snap]
    ) -> Iterator[np.ndarray | None]:
        for end in ends:
            if not self._cancel.is_set():
                yield self.tariff.atlas.engine.trip(objective, stops_at([*origin, end]))

    def _note(self, row: int, steps: np.ndarray) -> None:
        noted = steps[self.tariff.noted_links[steps["link"]]]
        if len(noted):
            first = np.sort(np.unique(noted["link"], return_index=True)[1])
            self._noted[row] = np.concatenate([self._noted.get(row, noted[:0]), noted[first]])

    @cached_property
    def _breaching(self) -> Objective:
        return fewest_breaches(self.tariff)
