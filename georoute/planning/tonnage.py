"""How many tonnes go over each stretch of road."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from georoute._arcs import direction_of, edge_of, seen_from
from georoute.network.road_network import Network
from georoute.search.steps import joined


def roads_by_tonnage(
    network: Network, paths: Sequence[np.ndarray], tonnes: Sequence[float]
) -> Iterator[tuple[float, shapely.Geometry]]:
    """Each tonnage that some road carries, and all the road that carries it.

    A sweep: the edges are laid along one line, a load is added where its step begins and dropped
    where it ends, and a running sum gives the tonnage between one mark and the next.
    """
    steps, carried = joined(paths), np.repeat(tonnes, [len(path) for path in paths])
    on_road = ~network.is_control[edge_of(steps["arc"])]
    steps, carried = steps[on_road], carried[on_road]
    fractions = [seen_from(direction_of(steps["arc"]), steps[end]) for end in ("begin", "end")]
    spacing = 2  # Each edge takes one unit of the line, with a gap after it.
    positions = spacing * edge_of(steps["arc"]) + np.sort(fractions, axis=0)
    marks, mark = np.unique(positions.ravel(), return_inverse=True)
    levels = np.bincount(mark, np.append(carried, -carried)).cumsum().round(3)

    used = np.flatnonzero(levels > 0)
    edges = (marks[used] // spacing).astype(np.int64)
    lines = network.sublines(
        edges, marks[used] - spacing * edges, marks[used + 1] - spacing * edges
    )
    for level in np.unique(levels[used]).tolist():
        yield level, shapely.line_merge(shapely.multilinestrings(lines[levels[used] == level]))
