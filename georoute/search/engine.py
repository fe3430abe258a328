"""The three searches: through stops in turn, from one to many, and from everywhere."""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from georoute.search.arrays import (
    LABEL,
    LABELS,
    METRICS,
    NONE,
    STEP,
    STOP,
    Bounds,
    Curve,
    Graph,
    Memory,
    Mode,
    Search,
    Weights,
)
from georoute.search.graph import reversed_graph
from georoute.search.paths import Paths
from georoute.search.phases import first_phase, mirrored
from georoute.search.run import Run, totals
from georoute.search.trace import write_steps

MAX_STOPS = 100  # of one trip
_FIRST_LABELS = 4096
_TRIPS_WORTH_A_FAN = 6


class Objective(NamedTuple):
    """What to minimise, and how."""

    weights: Weights
    curve: Curve
    scale: np.ndarray  # see `Bounds`
    memory_mb: float
    paper: bool = False


class Reach(NamedTuple):
    """The cheapest ways to any target from the tails of arcs, sorted by `place`."""

    place: np.ndarray  # twice the arc, plus the share of it that is driven
    money: np.ndarray
    minutes: np.ndarray
    target: np.ndarray


def stops_at(places: Sequence[Any]) -> np.ndarray:
    """Stops from anything with an edge, a fraction, a tail and a head."""
    return np.array([(p.fraction, p.edge, p.tail, p.head, NONE) for p in places], STOP)


class Engine:
    """Searches on one graph. Safe to use from several threads at once."""

    def __init__(self, graph: Graph, landmarks: np.ndarray) -> None:
        self.graph, self._landmarks = graph, landmarks
        self._idle: list[tuple[Memory, Bounds]] = []

    def trip(
        self, objective: Objective, stops: np.ndarray, *, careful: bool = False
    ) -> np.ndarray | None:
        """The steps of the best path through the stops in turn, or None if there is none."""
        mode = Mode(False, careful, objective.paper, False)
        with self._borrowed(self.graph, objective, stops, mode) as run:
            labels = run.to_the_end().labels
            if (found := stops["found"][-1:].copy())[0] == NONE:
                return None
            steps, turned = np.empty(labels["steps"][found[0]], STEP), np.empty(1, bool)
            write_steps(labels, self.graph.links, stops, found, steps, turned)
        # Few answers turn round to dodge a turn rule, so only those pay for the careful search.
        return self.trip(objective, stops, careful=True) if turned[0] else steps

    def fan(
        self,
        objective: Objective,
        stops: np.ndarray,
        cancel: threading.Event | None = None,
        *,
        careful: bool = False,
    ) -> Paths:
        """The best path from the first stop to each of the others, in one search."""
        mode = Mode(True, careful, objective.paper, False)
        with self._borrowed(self.graph, objective, stops, mode) as run:
            labels, found = run.to_the_end(cancel).labels, stops["found"][1:].copy()
            exists = found != NONE
            sizes = labels["steps"][found] * exists
            end = sizes.cumsum(dtype=np.int64)
            steps, turned = np.empty(end[-1], STEP), np.empty(len(found), bool)
            write_steps(labels, self.graph.links, stops, found, steps, turned)
        paths, again = Paths(steps, end - sizes, end, exists), turned.nonzero()[0].tolist()
        if len(again) > _TRIPS_WORTH_A_FAN:
            return self.fan(objective, stops, cancel, careful=True)
        for index in again:
            paths = paths.replacing(
                index, self.trip(objective, stops[[0, index + 1]], careful=True)
            )
        return paths

    def reach(self, objective: Objective, targets: np.ndarray) -> Reach:
        """Search backwards from all the targets at once."""
        graph, order = reversed_graph(self.graph)
        forward = objective.weights
        weights = forward._replace(
            money=forward.money[order],
            minutes=forward.minutes[order],
            phases=mirrored(forward.phases)[order],
        )
        seeds, origin = _seeds(graph, weights, targets)
        mode = Mode(True, True, objective.paper, True)
        with self._borrowed(graph, objective._replace(weights=weights), targets[:1], mode) as run:
            run.start_from(seeds)
            memory = run.to_the_end()
            labels = memory.labels[: memory.tally[LABELS]]
            root = np.where(labels["parent"] == NONE, np.arange(len(labels)), labels["parent"])
            while (root >= len(seeds)).any():
                root = root[root]
            # A trip that starts here remembers nothing, so only links from plain vertices count.
            plain = np.flatnonzero(
                (labels["link"] != NONE) & (labels["state"] < len(graph.spur_parent))
            )
            plain = plain[np.argsort(totals(objective.curve, labels[plain]), kind="stable")]
            arc, target = graph.links["arc"][labels["link"][plain]], origin[root[plain]]
            fraction = targets["fraction"][target]
            share = np.where(plain < len(seeds), np.where(arc % 2, 1 - fraction, fraction), 1.0)
            place, best = np.unique(2.0 * arc + share, return_index=True)
            return Reach(
                place, labels["money"][plain[best]], labels["minutes"][plain[best]], target[best]
            )

    def _borrowed(self, graph: Graph, objective: Objective, stops: np.ndarray, mode: Mode) -> "Run":
        try:
            memory, bounds = self._idle.pop()
        except IndexError:
            memory, bounds = self._new_memory()
        if len(memory.next_door) < 2 * len(stops):
            memory = memory._replace(next_door=np.empty(2 * len(stops), np.int32))
        bounds.scale[:] = objective.scale
        search = Search(graph, objective.weights, objective.curve, bounds, stops, memory, mode)
        return Run(search, objective.memory_mb, self._idle)

    def _new_memory(self) -> tuple[Memory, Bounds]:
        graph, columns = self.graph, self._landmarks.shape[1]
        memory = Memory(
            labels=np.zeros(_FIRST_LABELS, LABEL),
            heap_key=np.empty(_FIRST_LABELS),
            heap_item=np.empty(_FIRST_LABELS, np.int32),
            newest=np.zeros(len(graph.vertex) + len(graph.links), np.int32),
            wanted=np.zeros(len(graph.spur_parent), np.int64),
            first_door=np.empty(len(graph.spur_parent), np.int32),
            next_door=np.empty(2 * MAX_STOPS, np.int32),
            tally=np.zeros(4, np.int64),
        )
        nearest, farthest = np.empty((2, MAX_STOPS, columns), np.int32)
        later = np.empty((MAX_STOPS, len(METRICS)))
        return memory, Bounds(self._landmarks, np.empty(len(METRICS)), nearest, farthest, later)


def _seeds(graph: Graph, weights: Weights, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The last step to each target by every link, as first labels on the reversed graph."""
    rows: list[tuple[Any, ...]] = []
    for number, (fraction, edge, tail, _, _) in enumerate(targets.tolist()):
        if edge == NONE:
            rows += [(number, 0.0, 0.0, s, NONE, 0) for s in np.flatnonzero(graph.vertex == tail)]
        for link in np.flatnonzero(graph.links["arc"] // 2 == edge):
            state, _, arc, _, entry, _ = graph.links[link].tolist()
            share = 1 - fraction if arc % 2 else fraction
            fee, wait = weights.entry_money[entry], weights.entry_minutes[entry]
            money = (weights.money[link] - fee) * share + fee
            minutes = (weights.minutes[link] - wait) * share + wait
            if (phase := first_phase(weights.phases[link])) is not None:
                rows.append((number, money, minutes, state, link, phase))
    # A target that is closed from both sides still needs a label for the search to start on.
    rows = rows or [(0, np.inf, 0.0, targets[0]["tail"], NONE, 5)]
    origin, *columns = zip(*rows, strict=True)
    seeds = np.zeros(len(rows), LABEL)
    for name, values in zip(("money", "minutes", "state", "link", "phase"), columns, strict=True):
        seeds[name] = values
    seeds["parent"] = seeds["stop"] = seeds["slot"] = NONE
    seeds["may_turn"] = seeds["link"] == NONE
    return seeds, np.array(origin)
