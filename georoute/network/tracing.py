"""Find the roads that a user's line, polygon or point means."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from georoute.ingest.coordinates import Box
from georoute.network.geodesy import Plane, plane_at
from georoute.network.graph import Network

NEAR_KM = 0.02  # A hand-drawn line or a GPS track is this close to the road that it means.
_STEP_KM = 0.005
_SHORTEST_KM = 0.03
_PARALLEL = 0.8  # the cosine of the widest angle at which a line still runs along a road


class Stretch(NamedTuple):
    edge: int
    start: float  # fractions of the edge
    end: float


class Surroundings:
    """The road edges round a shape, on a plane in km."""

    def __init__(self, network: Network, shape: Any, margin_km: float) -> None:
        centre = shape.centroid
        self.plane: Plane = plane_at(centre.y, centre.x)
        self.shape = shapely.transform(shape, self.plane.project)
        self.edges = network.edges_in(Box(*shape.bounds).padded(margin_km * 1.05))
        self.lines = shapely.transform(network.lines(self.edges), self.plane.project)

    def fraction(self, position: Any, points: Any) -> Any:
        located = shapely.line_locate_point(self.lines[position], points, normalized=True)
        return np.nan_to_num(located)


def inside(network: Network, polygon: Any) -> Iterator[Stretch]:
    near = Surroundings(network, polygon, 0)
    area = shapely.make_valid(near.shape, method="structure")
    for position in np.flatnonzero(shapely.intersects(area, near.lines)):
        line = near.lines[position]
        crossings = shapely.points(shapely.get_coordinates(line.intersection(area.boundary)))
        for start, end in pairwise(sorted({0.0, 1.0, *near.fraction(position, crossings)})):
            if area.intersects(line.interpolate((start + end) / 2, normalized=True)):
                yield Stretch(int(near.edges[position]), start, end)


def at_point(network: Network, point: Any) -> Iterator[Stretch]:
    """A few metres of the nearest road."""
    near = Surroundings(network, point, NEAR_KM)
    distances = shapely.distance(near.shape, near.lines)
    if len(distances) and distances.min() <= NEAR_KM:
        position = int(distances.argmin())
        fraction = float(near.fraction(position, near.shape))
        reach = _STEP_KM / 2 / max(near.lines[position].length, 1e-9)
        yield Stretch(int(near.edges[position]), max(fraction - reach, 0), min(fraction + reach, 1))


def along(network: Network, line: Any) -> tuple[list[Stretch], list[Any]]:
    """Split a line into the stretches of road that it follows, and its parts off the roads."""
    near = Surroundings(network, line, NEAR_KM)
    points = shapely.get_coordinates(shapely.segmentize(near.shape, _STEP_KM))
    if not len(near.edges) or near.shape.length == 0:
        return [], [line]
    samples = shapely.points(points)
    followed = _followed_edges(near, points, samples)

    stretches, on_road = [], np.zeros(len(points), dtype=bool)
    for position, run in _runs(followed):
        if position < 0:
            continue
        fractions = near.fraction(position, samples[run])
        length_km = max(near.lines[position].length, 1e-9)
        start, end = float(fractions.min()), float(fractions.max())
        needed_km = min(_SHORTEST_KM, 0.5 * length_km, 0.5 * near.shape.length)
        if (end - start) * length_km + _STEP_KM >= needed_km:
            on_road[run] = True
            start = 0.0 if start * length_km < NEAR_KM else start
            end = 1.0 if (1 - end) * length_km < NEAR_KM else end
            stretches.append(Stretch(int(near.edges[position]), start, end))
    if not stretches:
        return [], [line]

    rest = []
    corridor = shapely.multilinestrings(near.lines[np.unique(followed[on_road])]).buffer(NEAR_KM)
    for is_road, run in _runs(on_road):
        piece = shapely.LineString(points[max(run[0] - 1, 0) : run[-1] + 2])
        # A corner that the line merely cuts is no new road.
        if not is_road and piece.length >= _SHORTEST_KM and not corridor.covers(piece):
            rest.append(shapely.transform(piece.simplify(1e-5), near.plane.unproject))
    return stretches, rest


def _followed_edges(near: Surroundings, points: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """For each sample, the position of the nearest edge that runs the same way there, or -1."""
    sample, position = shapely.STRtree(near.lines).query(samples, "dwithin", NEAR_KM)
    lines = near.lines[position]
    at = shapely.line_locate_point(lines, samples[sample])
    before, after = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(at + shift, 0)))
        for shift in (-_STEP_KM, _STEP_KM)
    )
    # The line's heading is taken over several samples, since a GPS track jitters.
    ahead, behind = np.minimum(sample + 3, len(points) - 1), np.maximum(sample - 3, 0)
    road, drawn = after - before, points[ahead] - points[behind]
    lengths = np.hypot(*road.T) * np.hypot(*drawn.T)
    parallel = np.abs((road * drawn).sum(axis=1)) > _PARALLEL * lengths
    farthest_first = np.argsort(-shapely.distance(lines, samples[sample]), kind="stable")
    chosen = farthest_first[parallel[farthest_first]]
    followed = np.full(len(points), -1)
    followed[sample[chosen]] = position[chosen]
    return followed


def _runs(values: np.ndarray) -> Iterator[tuple[Any, np.ndarray]]:
    for value, run in groupby(range(len(values)), key=values.__getitem__):
        yield value, np.array(list(run))
