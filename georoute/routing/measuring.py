"""Add up a path, and draw it."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from georoute._compiled import inline, kernel
from georoute.network.graph import Network


class Rates(NamedTuple):
    edge_km: np.ndarray
    arc_kind: np.ndarray
    per_km: np.ndarray  # a row of parts for each kind
    per_entry: np.ndarray  # and for each charge on entering


@kernel
def add_up(
    rates: Rates, steps: np.ndarray, start: np.ndarray, end: np.ndarray, totals: np.ndarray
) -> None:
    """Add each path's parts to its row of `totals`."""
    for path in range(len(start)):
        for step in steps[start[path] : end[path]]:
            km, kind = (
                rates.edge_km[step.arc // 2] * (step.end - step.begin),
                rates.arc_kind[step.arc],
            )
            for part in range(totals.shape[1]):
                totals[path, part] += (
                    km * rates.per_km[kind, part] + rates.per_entry[step.entry, part]
                )


def path_line(network: Network, steps: np.ndarray) -> Any:
    """The lon/lat line of a path that has at least one step."""
    shape = (network.span, network.along_km, network.extract.lon, network.extract.lat)
    points = np.empty((16 * len(steps) + 2, 2))
    while (count := _draw(shape, steps, points)) > len(points):
        points = np.empty((count, 2))
    return shapely.linestrings(points[:count])


@kernel
def _draw(shape: tuple[np.ndarray, ...], steps: np.ndarray, points: np.ndarray) -> int:
    """Write as many points as fit, and give the count of all."""
    span, along, lon, lat = shape
    count = 0
    for step in steps:
        first, last = span[step.arc // 2, 0], span[step.arc // 2, 1]
        if step.arc % 2:
            first, last = last, first
        if first == last:
            continue
        direction, length = -1 if step.arc % 2 else 1, abs(along[last] - along[first])
        if count == 0:
            count = _put(points, count, _between(shape, first, last, step.begin * length))
        for point in range(first + direction, last, direction):
            if step.begin * length < abs(along[point] - along[first]) < step.end * length:
                count = _put(points, count, (lon[point], lat[point]))
        end = (
            (lon[last], lat[last])
            if step.end == 1
            else _between(shape, first, last, step.end * length)
        )
        count = _put(points, count, end)
    while count < 2:  # The path goes only through a gate.
        count = _put(points, count, (lon[first], lat[first]))
    return count


@inline
def _between(
    shape: tuple[np.ndarray, ...], first: int, last: int, km: float
) -> tuple[float, float]:
    """The place `km` from point `first` towards point `last`."""
    _, along, lon, lat = shape
    direction = 1 if last > first else -1
    for point in range(first, last, direction):
        before, after = (
            abs(along[point] - along[first]),
            abs(along[point + direction] - along[first]),
        )
        if km < after:
            share = (km - before) / (after - before)
            return (
                lon[point] + share * (lon[point + direction] - lon[point]),
                lat[point] + share * (lat[point + direction] - lat[point]),
            )
    return lon[last], lat[last]


@inline
def _put(points: np.ndarray, count: int, point: tuple[float, float]) -> int:
    if count < len(points):
        points[count, 0], points[count, 1] = point
    return count + 1
