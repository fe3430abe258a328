"""The cheapest trip between every source and every target: one search a source, on all cores."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from georoute._lazy import lazy
from georoute.costs.rates import Part
from georoute.errors import InputError
from georoute.network.snapping import Snaps
from georoute.routing.costing import Costing
from georoute.routing.notices import notices_along, sharp_turns_along, steep_grades_along
from georoute.routing.obstacles import fewest_breaches, why_no_route
from georoute.routing.path import trip_figures
from georoute.routing.stops import stops_at
from georoute.routing.trip import Trip, check_via_count
from georoute.routing.values import Pin, distinct
from georoute.routing.waypoints import (
    Waypoint,
    connect,
    moved_points,
    out_of_traps,
    shared_components,
)
from georoute.routing.workers import on_all_cores
from georoute.search.arrays import STOP
from georoute.search.engine import Objective
from georoute.search.run import Cancelled
from georoute.search.steps import PathBatch, joined
from georoute.wording.reason import Reason

MAX_PAIRS = 1_000_000


class _Batch(NamedTuple):
    """Trips of one row that start with the same snaps, and so can share a search."""

    start: tuple[Snaps, ...]  # of the source and of the via points
    columns: list[int]
    ends: Sequence[Snaps]  # for each column


class Matrix:
    """Totals for every pair. Paths are not kept, since they would outgrow memory; see `trip`.

    `cheapest` and `shortest` are indexed by source, target and `Part`. A pair with no route has
    NaNs there, and an entry in `reasons`.
    """

    def __init__(
        self,
        costing: Costing,
        sources: Sequence[Waypoint],
        targets: Sequence[Waypoint],
        via: Sequence[Waypoint],
        method: str,
    ) -> None:
        if len(sources) * len(targets) > MAX_PAIRS:
            raise InputError(
                f"{len(sources):,} × {len(targets):,} trips are over the limit of {MAX_PAIRS:,}. "
                "Split the files."
            )
        check_via_count(len(via))
        self.costing, self.sources, self.targets = costing, sources, targets
        self.via, self.method = via, method
        self.cheapest, self.shortest = np.full((2, len(sources), len(targets), len(Part)), np.nan)
        self.reasons: dict[tuple[int, int], Reason] = {}
        self._objectives = (
            (costing.cheapest(method), self.cheapest),
            (costing.shortest, self.shortest),
        )
        self._moved: dict[int, list[Pin]] = defaultdict(list)
        self._hard_places: dict[int, list[Pin]] = defaultdict(list)
        self._steps_with_notices: dict[int, list[np.ndarray]] = defaultdict(list)

        # Usually all the targets are on one component, and every row can use the same ends.
        self._usual_ends = [target.snaps for target in targets]
        self._usual_stops = stops_at(self._usual_ends)
        self._shared_components = shared_components(self._usual_ends)
        self._cancel = threading.Event()
        on_all_cores("Finding the routes", self._fill_row, len(sources), self._cancel)

    def trip(self, source: int, target: int) -> Trip:
        """Find one pair's route again, in full."""
        return Trip(self.costing, self._waypoints(source, target), self.method)

    @lazy
    def columns(self) -> dict[str, Any]:
        """A column for each figure, unrounded; a row for each pair, source by source."""
        cheapest = trip_figures(self.costing, self.cheapest.reshape(-1, len(Part)))
        shortest = self.shortest.reshape(-1, len(Part))
        shortest_total = self.costing.total(shortest)
        reasons: list[str | None] = [None] * len(shortest)
        for (row, column), reason in self.reasons.items():
            reasons[row * len(self.targets) + column] = str(reason)
        return {
            "from": [name for s in self.sources for name in [s.name] * len(self.targets)],
            "to": [target.name for target in self.targets] * len(self.sources),
            **cheapest,
            "shortest_km": shortest[:, Part.KM],
            "shortest_total": shortest_total,
            "saving": shortest_total - cheapest["total"],
            "reason": reasons,
        }

    @lazy
    def cheapest_target(self) -> dict[int, int]:
        """For each source that has any route, the target that costs the least."""
        totals = np.nan_to_num(self.costing.total(self.cheapest), nan=np.inf)
        reachable = np.flatnonzero(np.isfinite(totals).any(axis=1))
        return dict(zip(reachable.tolist(), totals[reachable].argmin(axis=1).tolist(), strict=True))

    @lazy
    def pins(self) -> list[Pin]:
        """The warnings on any of the cheapest routes, each once."""
        pins = [pin for row in sorted(self._moved) for pin in self._moved[row]]
        for row in sorted(self._steps_with_notices):
            pins += notices_along(self.costing, joined(self._steps_with_notices[row]))
        pins += [pin for row in sorted(self._hard_places) for pin in self._hard_places[row]]
        return distinct(pins)

    @property
    def notes(self) -> list[Reason]:
        return self.costing.warnings

    def _waypoints(self, source: int, target: int) -> list[Waypoint]:
        return [self.sources[source], *self.via, self.targets[target]]

    def _fill_row(self, row: int) -> None:
        batches = self._batches(row)
        while batches:
            batch = batches.pop(0)
            cheapest, _ = (self._fill(row, batch, *pair) for pair in self._objectives)
            self._keep_notices(row, cheapest.steps)
            failed, moved = [], {}
            for index in np.flatnonzero(~cheapest.exists).tolist():
                waypoints = self._waypoints(row, batch.columns[index])
                if snaps := out_of_traps(
                    waypoints, [*batch.start, batch.ends[index]], self.costing
                ):
                    moved[batch.columns[index]] = snaps
                else:
                    failed.append(index)
            batches += self._grouped(row, moved)
            if failed:
                self._explain(row, batch, failed)

    def _explain(self, row: int, batch: _Batch, failed: list[int]) -> None:
        illegal = self._search(self._fewest_breaches, batch.start, [batch.ends[i] for i in failed])
        for number, index in enumerate(failed):
            column = batch.columns[index]
            waypoints, steps = self._waypoints(row, column), illegal.steps_of(number)
            self.reasons[row, column] = why_no_route(self.costing, waypoints, steps).reason

    def _fill(self, row: int, batch: _Batch, objective: Objective, table: np.ndarray) -> PathBatch:
        paths = self._search(objective, batch.start, batch.ends)
        table[row, batch.columns] = self.costing.prices.of_paths(paths)
        return paths

    def _batches(self, row: int) -> list[_Batch]:
        """There is one batch, unless the source must join another road to reach some targets."""
        source = self.sources[row]
        start = tuple(waypoint.snaps for waypoint in (source, *self.via))
        if shared_components(start) & self._shared_components:
            return [_Batch(start, list(range(len(self.targets))), self._usual_ends)]
        snaps = {}
        for column, target in enumerate(self.targets):
            if reason := source.off_road or target.off_road:
                self.reasons[row, column] = reason
            else:
                snaps[column] = connect(self._waypoints(row, column))
        return self._grouped(row, snaps)

    def _grouped(self, row: int, snaps_by_column: dict[int, list[Snaps]]) -> list[_Batch]:
        ends_by_start: dict[tuple[Snaps, ...], dict[int, Snaps]] = defaultdict(dict)
        for column, snaps in snaps_by_column.items():
            self._moved[row] += moved_points(self._waypoints(row, column), snaps)
            ends_by_start[tuple(snaps[:-1])][column] = snaps[-1]
        self._moved[row] = distinct(self._moved[row])
        return [
            _Batch(start, list(ends), list(ends.values())) for start, ends in ends_by_start.items()
        ]

    def _search(
        self, objective: Objective, start: Sequence[Snaps], ends: Sequence[Snaps]
    ) -> PathBatch:
        engine = self.costing.engine
        origin = stops_at(start)
        if not self.via:
            stops = self._usual_stops if ends is self._usual_ends else stops_at(ends)
            return engine.one_to_many(objective, joined([origin, stops], STOP), self._cancel)
        paths = []
        for end in ends:
            if self._cancel.is_set():
                raise Cancelled
            stops = joined([origin, stops_at([end])], STOP)
            paths.append((engine.through_stops(objective, stops), stops))
        return PathBatch.of(paths)

    def _keep_notices(self, row: int, steps: np.ndarray) -> None:
        """Keep the first step on each link that has a notice, in the order driven."""
        self._hard_places[row] += sharp_turns_along(self.costing, steps)
        self._hard_places[row] += steep_grades_along(self.costing, steps, is_one_path=False)
        if len(noted := np.flatnonzero(self.costing.has_notice.take(steps["link"]))):
            first = np.sort(np.unique(steps["link"][noted], return_index=True)[1])
            self._steps_with_notices[row].append(steps[noted[first]])

    @lazy
    def _fewest_breaches(self) -> Objective:
        return fewest_breaches(self.costing)
