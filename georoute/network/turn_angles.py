"""How sharply a path bends, at a junction or within a road."""

from collections.abc import Iterator

import numpy as np

from georoute._arcs import BACKWARD, direction_of, edge_of, reverse, seen_from
from georoute._lazy import lazy
from georoute.geo.coordinates import LatLon
from georoute.network.road_network import Network

SHARP_DEGREES = 150


def turn_degrees(network: Network, before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """The turn from each arc of road on to the next: from -180 to 180, with left above 0."""
    return _between(_heading_out(network, reverse(before)) + 180, _heading_out(network, after))


class SharpTurns:
    """Finds the turns that a long vehicle may not manage in one go."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def along(self, steps: np.ndarray) -> Iterator[tuple[int, float, LatLon]]:
        """An edge, the degrees and the place of each, in the steps of one path or of several."""
        network = self._network
        if network.extract.schematic:
            return
        # A turning circle stays in as an edge with no heading, so no turn is seen across it.
        edges = edge_of(steps["arc"])
        steps = steps[~network.is_control.take(edges) | network.is_turning_place.take(edges)]
        arcs = steps["arc"]
        degrees = np.abs(
            _between(self._heading.take(reverse(arcs[:-1])) + 180, self._heading.take(arcs[1:]))
        )
        for index in np.flatnonzero(degrees > SHARP_DEGREES).tolist():
            before, after = steps[index], steps[index + 1]
            at = network.vertex_location(network.tail[after["arc"]])
            runs_on = before["leg"] == after["leg"] and (before["end"], after["begin"]) == (1, 0)
            if runs_on and at == network.vertex_location(network.head[before["arc"]]):
                yield edge_of(after["arc"]), float(degrees[index]), at
        for step in steps[self._has_a_bend.take(edge_of(arcs))]:
            yield from self._within(step)

    def _within(self, step: np.void) -> Iterator[tuple[int, float, LatLon]]:
        network, edge, (points, degrees) = self._network, edge_of(step["arc"]), self._bends
        first, last = network.span[edge]
        for index in range(*points.searchsorted((first + 1, last))):
            point = points[index]
            fraction = (network.along_km[point] - network.along_km[first]) / network.km[edge]
            if step["begin"] < seen_from(direction_of(step["arc"]), fraction) < step["end"]:
                at = LatLon(float(network.extract.lat[point]), float(network.extract.lon[point]))
                yield edge, float(degrees[index]), at

    @lazy
    def _heading(self) -> np.ndarray:
        return _heading_out(self._network, np.arange(len(self._network.tail))).astype(np.float32)

    @lazy
    def _bends(self) -> tuple[np.ndarray, np.ndarray]:
        """The points at which a way bends sharply, and by how much."""
        extract = self._network.extract
        east, north = np.diff(extract.lon), np.diff(extract.lat)
        # A sharp bend doubles back in at least one coordinate, which rules most points out.
        points = np.flatnonzero((east[1:] * east[:-1] <= 0) | (north[1:] * north[:-1] <= 0)) + 1
        headings = (_towards(self._network, start, start + 1) for start in (points - 1, points))
        degrees = np.abs(_between(*headings))
        return points[degrees > SHARP_DEGREES], degrees[degrees > SHARP_DEGREES]

    @lazy
    def _has_a_bend(self) -> np.ndarray:
        first, last = self._network.span.T
        return self._bends[0].searchsorted(last) > self._bends[0].searchsorted(first + 1)


def _heading_out(network: Network, arcs: np.ndarray) -> np.ndarray:
    """In which direction each arc leaves its tail; NaN for a control edge."""
    first, last = network.span[edge_of(arcs)].T
    is_backward = direction_of(arcs) == BACKWARD
    start = np.where(is_backward, last, first)
    return _towards(network, start, start + np.where(is_backward, -1, 1) * (first != last))


def _towards(network: Network, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """In degrees anticlockwise from east, from some points to others; NaN where they coincide."""
    lon, lat = network.extract.lon, network.extract.lat
    east, north = (lon[end] - lon[start]) * np.cos(np.radians(lat[start])), lat[end] - lat[start]
    return np.where((east == 0) & (north == 0), np.nan, np.degrees(np.arctan2(north, east)))


def _between(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    return (after - before + 180) % 360 - 180
