"""A path that has been found, priced by a tariff."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely

from georoute.costs.rates import Part
from georoute.ingest.coordinates import LatLon
from georoute.ingest.extract import NO_WAY
from georoute.network.graph import Network
from georoute.network.snapping import Snap
from georoute.routing.measuring import path_line
from georoute.routing.tariff import Tariff
from georoute.routing.values import Cost, Pin, Segment
from georoute.search.paths import Paths
from georoute.settings.schema import CATEGORIES


class Path:
    """Everything is worked out when it is first asked for."""

    def __init__(self, tariff: Tariff, steps: np.ndarray, snaps: Sequence[Snap]) -> None:
        self.tariff, self.steps, self.snaps = tariff, steps, snaps

    @cached_property
    def parts(self) -> np.ndarray:
        return self.tariff.parts(self.steps)

    @cached_property
    def cost(self) -> Cost:
        return Cost(*map(float, cost_parts(self.tariff, self.parts)))

    @cached_property
    def step_profile(self) -> np.ndarray:
        return self.tariff.atlas.roads.profile[self.steps["arc"] // 2]

    @cached_property
    def km_by_category(self) -> dict[str, float]:
        # Shifted by one, since a ferry's category is -1.
        shifted = self.tariff.atlas.roads.category[self.step_profile] + 1
        steps = self.steps
        step_km = self.tariff.network.km[steps["arc"] // 2] * (steps["end"] - steps["begin"])
        km = np.bincount(shifted, step_km, len(CATEGORIES) + 1)[1:]
        return dict(zip(CATEGORIES, map(float, km), strict=True))

    @cached_property
    def line(self) -> Any:
        if len(self.steps):
            return path_line(self.tariff.network, self.steps)
        return shapely.LineString([self.snaps[0].at[::-1]] * 2)

    def same_as(self, other: "Path") -> bool:
        return np.array_equal(self.steps["arc"], other.steps["arc"])

    @cached_property
    def stretches(self) -> Paths:
        """The steps of road, grouped while they stay on one way, one profile and one leg."""
        network = self.tariff.network
        on_road = ~network.is_control[self.steps["arc"] // 2]
        steps = self.steps[on_road]
        way = network.way[steps["arc"] // 2]
        # An osmnx graph has many edges of one way; a table has many roads with no way at all.
        way_id = network.extract.way_id[way]
        keys = [way_id, way * (way_id == NO_WAY), self.step_profile[on_road], steps["leg"]]
        start = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
        end = np.append(start, len(steps))[1:]
        return Paths(steps, start, end, np.ones(len(start), dtype=bool))

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        network, roads, (steps, start, end, _) = (
            self.tariff.network,
            self.tariff.atlas.roads,
            self.stretches,
        )
        parts = self.tariff.parts_of_each(self.stretches)[:, [Part.KM, Part.DRIVING]].tolist()
        segments = []
        for (km, minutes), low, high in zip(parts, start.tolist(), end.tolist(), strict=True):
            (begin, _, _, arc, leg, _), (_, finish, _, last_arc, _, _) = (
                steps.item(low),
                steps.item(high - 1),
            )
            grade, tail, head = (
                roads.profile_of(arc // 2).grade,
                network.tail[arc],
                network.head[last_arc],
            )
            segment = Segment(
                start=self._stop_name(leg) if begin else network.vertex_name(tail),
                end=self._stop_name(leg + 1) if finish < 1 else network.vertex_name(head),
                way=network.way_id(arc // 2),
                name=network.label(arc // 2),
                km=km,
                category=CATEGORIES[grade.category] if grade.category >= 0 else None,
                guessed=grade.guessed,
                why=grade.why,
                driving_minutes=minutes,
                _draw=partial(_line_on_earth, network, steps[low:high]),
            )
            segments.append(segment)
        return tuple(segments)

    def _stop_name(self, stop: int) -> str:
        return "start" if stop == 0 else "end" if stop == len(self.snaps) - 1 else f"stop {stop}"

    @cached_property
    def notices(self) -> list[Pin]:
        return list(notices(self.tariff, self.steps))


def _line_on_earth(network: Network, steps: np.ndarray) -> Any:
    return None if network.extract.schematic else path_line(network, steps)


def cost_parts(tariff: Tariff, parts: np.ndarray) -> tuple[Any, ...]:
    """Fuel, wear, production, repair and fees, for one row of totals or for many."""
    driving = parts[..., Part.DRIVING]
    production = tariff.scenario.curve(driving)
    repair = tariff.scenario.curve(driving + parts[..., Part.REPAIR]) - production
    return parts[..., Part.FUEL], parts[..., Part.WEAR], production, repair, parts[..., Part.FEES]


def middle_of(network: Network, step: Any) -> LatLon:
    share = (step["begin"] + step["end"]) / 2
    return network.location(step["arc"] // 2, 1 - share if step["arc"] % 2 else share)


def describe(network: Network, edge: int) -> str:
    """Name a road or a node for a sentence: `Main Street (way 12)`."""
    osm, label = (network.osm_object(edge) or "").replace("/", " "), network.label(edge)
    if network.is_control[edge]:
        return f"{osm} on {label}" if label else osm
    if network.extract.schematic:
        return label or "-".join(network.vertex_name(end) for end in network.ends[edge])
    return f"{label} ({osm})" if label and osm else label or osm or "your own road"


def notices(tariff: Tariff, steps: np.ndarray) -> Iterator[Pin]:
    """What a driver should be told of on the way, once for each run of road that it applies to."""
    network = tariff.network
    told: set[tuple[str, str | None]] = set()
    reached: dict[str, set[int]] = {}  # the points at which each notice's roads end
    for step in steps[tariff.noted_links[steps["link"]]]:
        edge = step["arc"] // 2
        osm, nodes = network.osm_object(edge), network.extract.node_id[network.span[edge]].tolist()
        for notice in tariff.verdict(step["arc"]).notices:
            if (notice, osm) not in told and reached.setdefault(notice, set()).isdisjoint(nodes):
                text = f"{notice[0].upper()}{notice[1:]} at {describe(network, edge)}."
                yield Pin(text, middle_of(network, step), network.link(osm))
            told.add((notice, osm))
            reached[notice].update(nodes)
        if step["link"] in tariff.turn_rules:
            _, tag, relation = tariff.turn_rules[step["link"]]
            text = f"A turn that is banned at some times ({tag}) at relation {relation}."
            at = network.vertex_location(network.tail[step["arc"]])
            yield Pin(text, at, network.link(f"relation/{relation}"))
