"""The three searches: through stops in turn, from one to many, and from everywhere."""

import threading
from typing import Any, NamedTuple

import numpy as np

from georoute._arcs import direction_of, edge_of, seen_from
from georoute.search.arrays import (
    LABEL,
    LABELS,
    METRICS,
    NONE,
    STEP,
    Bounds,
    Memory,
    Mode,
    Search,
    StateGraph,
    Weights,
)
from georoute.search.delay_curve import DelayCurve
from georoute.search.phases import first_phase, mirrored
from georoute.search.run import Run
from georoute.search.state_graph import reversed_graph
from georoute.search.steps import PathBatch, write_steps

MAX_STOPS = 100  # of one trip
_FIRST_LABELS = 4096
_MOST_SINGLE_REPEATS = 6  # Past this, one edge-based search to all targets is the quicker.


class Objective(NamedTuple):
    """What to minimise, and how."""

    weights: Weights
    curve: DelayCurve
    scale: np.ndarray  # see `Bounds`
    memory_mb: float
    single_label: bool = False  # See `Mode`.


class Reach(NamedTuple):
    """The cheapest trips to any target from the tails of arcs, sorted by `position`.

    A trip that ends on its first arc has the position of its target; any other, of the arc's head.
    """

    position: np.ndarray  # see `position_on`
    money: np.ndarray
    minutes: np.ndarray
    target: np.ndarray


def position_on(arc: np.ndarray, fraction: np.ndarray) -> np.ndarray:
    """A number that sorts points on arcs: arcs lie on one line, with a gap after each."""
    return 2.0 * arc + fraction


def arc_at(position: np.ndarray) -> np.ndarray:
    return (position // 2).astype(np.int64)


class Engine:
    """Runs searches on one graph. Safe to use from several threads at once."""

    def __init__(self, graph: StateGraph, landmarks: np.ndarray) -> None:
        self.graph, self._landmarks = graph, landmarks
        self._idle: list[tuple[Memory, Bounds]] = []

    def through_stops(
        self, objective: Objective, stops: np.ndarray, *, edge_based: bool = False
    ) -> np.ndarray | None:
        """The steps of the best path through the stops in turn, or None if there is none."""
        mode = Mode(False, edge_based, objective.single_label, exhaustive=False)
        with self._borrowed(self.graph, objective, stops, mode) as run:
            labels = run.to_the_end().labels
            if (found := stops["found"][-1:].copy())[0] == NONE:
                return None
            steps, turned = np.empty(labels["steps"][found[0]], STEP), np.empty(1, bool)
            write_steps(labels, self.graph.links, stops, found, steps, turned)
        # Few answers turn round to dodge a turn rule, so only those pay for the edge_based search.
        return self.through_stops(objective, stops, edge_based=True) if turned[0] else steps

    def one_to_many(
        self,
        objective: Objective,
        stops: np.ndarray,
        cancel: threading.Event | None = None,
        *,
        edge_based: bool = False,
    ) -> PathBatch:
        """The best path from the first stop to each of the others, in one search."""
        mode = Mode(True, edge_based, objective.single_label, exhaustive=False)
        with self._borrowed(self.graph, objective, stops, mode) as run:
            labels, found = run.to_the_end(cancel).labels, stops["found"][1:].copy()
            exists = found != NONE
            sizes = labels["steps"][found] * exists
            end = sizes.cumsum(dtype=np.int64)
            steps, turned = np.empty(end[-1], STEP), np.empty(len(found), bool)
            write_steps(labels, self.graph.links, stops, found, steps, turned)
        paths, again = PathBatch(steps, end - sizes, end, exists), turned.nonzero()[0].tolist()
        if len(again) > _MOST_SINGLE_REPEATS:
            return self.one_to_many(objective, stops, cancel, edge_based=True)
        for index in again:
            paths = paths.replacing(
                index, self.through_stops(objective, stops[[0, index + 1]], edge_based=True)
            )
        return paths

    def all_to_nearest(self, objective: Objective, targets: np.ndarray) -> Reach:
        """Search backwards from all the targets at once."""
        graph, order = reversed_graph(self.graph)
        forward = objective.weights
        weights = forward._replace(
            money=forward.money[order],
            minutes=forward.minutes[order],
            phases=mirrored(forward.phases)[order],
        )
        seeds, origin = _seeds(graph, weights, targets)
        mode = Mode(True, True, objective.single_label, exhaustive=True)
        with self._borrowed(graph, objective._replace(weights=weights), targets[:1], mode) as run:
            run.start_from(seeds)
            memory = run.to_the_end()
            labels = memory.labels[: memory.tally[LABELS]]
            # Find the seed that each label grew from, by pointer doubling.
            root = np.where(labels["parent"] == NONE, np.arange(len(labels)), labels["parent"])
            while (root >= len(seeds)).any():
                root = root[root]
            # A trip that starts here remembers nothing, so only links from plain vertices count.
            plain = np.flatnonzero(
                (labels["link"] != NONE) & (labels["state"] < len(graph.spur_parent))
            )
            totals = labels["money"][plain] + objective.curve(labels["minutes"][plain])
            plain = plain[np.argsort(totals, kind="stable")]
            arc, target = graph.links["arc"][labels["link"][plain]], origin[root[plain]]
            to_target = seen_from(direction_of(arc), targets["fraction"][target])
            driven = np.where(plain < len(seeds), to_target, 1.0)
            position, best = np.unique(position_on(arc, driven), return_index=True)
            return Reach(
                position, labels["money"][plain[best]], labels["minutes"][plain[best]], target[best]
            )

    def _borrowed(
        self, graph: StateGraph, objective: Objective, stops: np.ndarray, mode: Mode
    ) -> "Run":
        try:
            memory, bounds = self._idle.pop()
        except IndexError:
            memory, bounds = self._new_memory()
        if len(memory.next_stop_end) < 2 * len(stops):
            memory = memory._replace(next_stop_end=np.empty(2 * len(stops), np.int32))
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
            first_stop_end=np.empty(len(graph.spur_parent), np.int32),
            next_stop_end=np.empty(2 * MAX_STOPS, np.int32),
            tally=np.zeros(4, np.int64),
        )
        nearest, farthest = np.empty((2, MAX_STOPS, columns), np.int32)
        later = np.empty((MAX_STOPS, len(METRICS)))
        return memory, Bounds(self._landmarks, np.empty(len(METRICS)), nearest, farthest, later)


def _seeds(
    graph: StateGraph, weights: Weights, targets: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The last step to each target by every link, as first labels on the reversed graph."""
    rows: list[tuple[Any, ...]] = []
    for number, stop in enumerate(targets):
        edge, tail = stop["edge"], stop["tail"]
        if edge == NONE:
            rows += [(number, 0.0, 0.0, s, NONE, 0) for s in np.flatnonzero(graph.vertex == tail)]
        for link in np.flatnonzero(edge_of(graph.links["arc"]) == edge):
            state, _, arc, _, entry, _ = graph.links[link].tolist()
            fee, wait = weights.entry_money[entry], weights.entry_minutes[entry]
            money = (weights.money[link] - fee) * stop["money_before"][direction_of(arc)] + fee
            minutes = (weights.minutes[link] - wait) * stop["minutes_before"][
                direction_of(arc)
            ] + wait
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
