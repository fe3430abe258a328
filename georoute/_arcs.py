"""How arcs are numbered. No other module knows the arithmetic.

An arc is an edge in one direction. Edge `e` has arc `2 * e` along the way's drawing and arc
`2 * e + 1` against it, so an array with a row of two for each edge, flattened, is indexed by arc.

Each function takes numbers or arrays, in Python or in a kernel.
"""

from typing import Any

import numpy as np

from georoute._compiled import anywhere

FORWARD, BACKWARD = DIRECTIONS = (0, 1)


@anywhere
def arc_of(edge: Any, direction: Any) -> Any:
    return 2 * edge + direction


@anywhere
def edge_of(arc: Any) -> Any:
    return arc >> 1


@anywhere
def direction_of(arc: Any) -> Any:
    return arc & 1


@anywhere
def reverse(arc: Any) -> Any:
    return arc ^ 1


@anywhere
def seen_from(direction: Any, fraction: Any) -> Any:
    """Turn a fraction of an edge into the fraction of its arc in `direction`, or back again.

    >>> seen_from(FORWARD, 0.25), seen_from(BACKWARD, 0.25)
    (0.25, 0.75)
    """
    return abs(direction - fraction)


def both_arcs(edges: np.ndarray) -> np.ndarray:
    """The two arcs of each edge in turn.

    >>> both_arcs(np.array([0, 3])).tolist()
    [0, 1, 6, 7]
    """
    return arc_of(edges[:, None], np.array(DIRECTIONS, edges.dtype)).ravel()


def for_each_arc(by_edge: np.ndarray) -> np.ndarray:
    """Give both arcs of each edge the edge's value."""
    return by_edge.repeat(len(DIRECTIONS), axis=0)
