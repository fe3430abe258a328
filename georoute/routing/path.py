"""A path that has been found, and its figures under one costing."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely

from georoute._arcs import direction_of, edge_of, seen_from
from georoute._lazy import lazy
from georoute.costs.rates import Part
from georoute.geo.coordinates import LatLon
from georoute.map_sources.extract import NO_WAY
from georoute.network.path_lines import path_line
from georoute.network.road_network import Network
from georoute.network.snapping import Snap
from georoute.roads.category import NO_CATEGORY
from georoute.routing.costing import Costing
from georoute.routing.values import Cost, Pin, Segment
from georoute.search.steps import PathBatch
from georoute.settings.schema import CATEGORIES
from georoute.wording.about_roads import Notice
from georoute.wording.reason import Reason

COST_PARTS = ("fuel", "wear", "production", "repair", "fees")


class PricedPath:
    """The steps of a path, and all that follows from them, each worked out on first use."""

    def __init__(self, costing: Costing, steps: np.ndarray, snaps: Sequence[Snap]) -> None:
        self.costing, self.steps, self.snaps = costing, steps, snaps

    @lazy
    def parts(self) -> np.ndarray:
        return self.costing.prices.of_path(self.steps)

    @lazy
    def figures(self) -> dict[str, float]:
        return {name: float(v) for name, v in trip_figures(self.costing, self.parts).items()}

    @lazy
    def cost(self) -> Cost:
        return Cost(*(self.figures[name] for name in COST_PARTS))

    @property
    def km(self) -> float:
        return float(self.parts[Part.KM])

    @lazy
    def km_by_category(self) -> dict[str, float]:
        roads, edges = self.costing.roads, edge_of(self.steps["arc"])
        category = roads.category[roads.edge_class[edges]]
        step_km = roads.network.km[edges] * (self.steps["end"] - self.steps["begin"])
        on_land = category != NO_CATEGORY
        km = np.bincount(category[on_land], step_km[on_land], len(CATEGORIES))
        return dict(zip(CATEGORIES, map(float, km), strict=True))

    @lazy
    def line(self) -> shapely.LineString:
        if len(self.steps):
            return path_line(self.costing.network, self.steps)
        return shapely.LineString([self.snaps[0].at[::-1]] * 2)

    def same_as(self, other: "PricedPath") -> bool:
        return np.array_equal(self.steps["arc"], other.steps["arc"])

    @lazy
    def segment_steps(self) -> PathBatch:
        """The steps of road, grouped while they stay on one way, one edge class and one leg."""
        network = self.costing.network
        steps = self.steps[~network.is_control[edge_of(self.steps["arc"])]]
        edges = edge_of(steps["arc"])
        way = network.way[edges]
        # An osmnx graph has many edges of one way; a table has many roads with no way at all.
        way_id = network.extract.way_id[way]
        keys = [
            way_id,
            way * (way_id == NO_WAY),
            self.costing.roads.edge_class[edges],
            steps["leg"],
        ]
        start = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
        end = np.append(start, len(steps))[1:]
        return PathBatch(steps, start, end, np.ones(len(start), dtype=bool))

    @lazy
    def segments(self) -> tuple[Segment, ...]:
        parts = self.costing.prices.of_paths(self.segment_steps)[:, [Part.KM, Part.DRIVING]]
        return tuple(
            self._segment(steps, km, minutes)
            for steps, (km, minutes) in zip(self.segment_steps.each(), parts.tolist(), strict=True)
        )

    @lazy
    def notices(self) -> list[Pin]:
        return list(notices_along(self.costing, self.steps))

    def _segment(self, steps: np.ndarray, km: float, driving_minutes: float) -> Segment:
        network = self.costing.network
        begin, _, _, first_arc, leg, _ = steps.item(0)
        _, end, _, last_arc, _, _ = steps.item(-1)
        edge = edge_of(first_arc)
        found = self.costing.roads.class_of(edge).classification
        return Segment(
            start=self._stop_name(leg) if begin else network.vertex_name(network.tail[first_arc]),
            end=self._stop_name(leg + 1)
            if end < 1
            else network.vertex_name(network.head[last_arc]),
            way=network.way_id(edge),
            name=network.name_or_ref(edge),
            km=km,
            category=found.category_name,
            guessed=found.guessed,
            why=str(found.basis),
            driving_minutes=driving_minutes,
            _draw=partial(_line_on_earth, network, steps),
        )

    def _stop_name(self, stop: int) -> str:
        return "start" if stop == 0 else "end" if stop == len(self.snaps) - 1 else f"stop {stop}"


def trip_figures(costing: Costing, parts: np.ndarray) -> dict[str, Any]:
    """The figures that describe a trip, from one row of `Part`s or from many."""
    driving, repair = parts[..., Part.DRIVING], parts[..., Part.REPAIR]
    production, with_repair = costing.scenario.curve([driving, driving + repair])
    fuel, wear, fees = parts[..., Part.FUEL], parts[..., Part.WEAR], parts[..., Part.FEES]
    return {
        "km": parts[..., Part.KM],
        "driving_minutes": driving,
        "repair_minutes": repair,
        "guessed_km": parts[..., Part.GUESSED_KM],
        "litres": parts[..., Part.LITRES],
        "fuel": fuel,
        "wear": wear,
        "production": production,
        "repair": with_repair - production,
        "fees": fees,
        "total": fuel + wear + fees + with_repair,
    }


def middle_of(network: Network, step: np.void) -> LatLon:
    fraction = seen_from(direction_of(step["arc"]), (step["begin"] + step["end"]) / 2)
    return network.location(edge_of(step["arc"]), fraction)


def notices_along(costing: Costing, steps: np.ndarray) -> Iterator[Pin]:
    """What a driver should be told of on the way, once for each run of road that it applies to."""
    network = costing.network
    told: set[tuple[Reason, str | None]] = set()
    reached: dict[Reason, set[int]] = {}  # the nodes at which each notice's roads end
    for step in steps[costing.has_notice[steps["link"]]]:
        edge = edge_of(step["arc"])
        osm, nodes = network.osm_object(edge), network.extract.node_id[network.span[edge]].tolist()
        for notice in costing.verdict(step["arc"]).notices:
            if (notice, osm) not in told and reached.setdefault(notice, set()).isdisjoint(nodes):
                reason = notice.given(road=network.road_name(edge))
                yield Pin(reason, middle_of(network, step), network.osm_url(osm))
            told.add((notice, osm))
            reached[notice].update(nodes)
        if turn := costing.restricted_turns.get(step["link"]):
            reason = Reason(Notice.TIMED_TURN, tag=turn.rule.tag, relation=turn.relation)
            at = network.vertex_location(network.tail[step["arc"]])
            yield Pin(reason, at, network.osm_url(f"relation/{turn.relation}"))


def _line_on_earth(network: Network, steps: np.ndarray) -> shapely.LineString | None:
    return None if network.extract.schematic else path_line(network, steps)
