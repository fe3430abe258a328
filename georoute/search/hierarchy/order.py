"""Rank a network's edges by nested dissection, so that those which part it come last.

RoutingKit ranks the vertices. Our hierarchy is built on the links, so it must be parted by edges.
To rank an edge with its higher end would put every edge of a separator's vertices into the
separator, where those on one side of it are enough.
"""

import numpy as np

from georoute._compiled import inline, long_kernel
from georoute.search.arrays import NONE


def rank_edges(ends: np.ndarray, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Give each edge a rank, which others may share. `lon` and `lat` are the vertices'."""
    from routingkit_cch import compute_order_inertial

    tail, head = ends[ends[:, 0] != ends[:, 1]].T.tolist()
    rank = np.empty(len(lon), np.int32)
    rank[compute_order_inertial(len(lon), tail, head, lat.tolist(), lon.tolist())] = range(len(lon))

    lower, higher = np.sort(rank[ends], axis=1).T
    by_higher = np.argsort(higher, kind="stable")
    first = higher[by_higher].searchsorted(np.arange(len(rank) + 1))
    parent, root = np.full((2, len(rank)), NONE, np.int32)
    below, lifted = lower[by_higher], np.empty(len(ends), np.int32)
    _lift(first, below, parent, root, lifted)
    edge_rank = np.empty_like(lifted)
    edge_rank[by_higher] = lifted
    return edge_rank


@long_kernel
def _lift(
    first: np.ndarray, below: np.ndarray, parent: np.ndarray, root: np.ndarray, lifted: np.ndarray
) -> None:
    """Rank each edge with its lower end, or as little higher as keeps the dissection nested.

    Vertices go by their rank, and `below[first[v] : first[v + 1]]` are those next to `v` and under
    it. The edges at a vertex all meet, so they must lie on one branch of the elimination tree. One
    of them keeps its place, and each other rises to where its branch joins that one's.
    """
    for vertex in range(len(parent)):
        own = range(first[vertex], first[vertex + 1])
        for edge in own:
            _adopt(parent, root, below[edge], vertex)
        kept, least = NONE, np.inf
        for choice in own:
            rise = 0.0
            for edge in own:
                rise += _common_ancestor(parent, below[edge], below[choice])
            if rise < least:
                kept, least = choice, rise
        for edge in own:
            lifted[edge] = _common_ancestor(parent, below[edge], below[kept])


@inline
def _adopt(parent: np.ndarray, root: np.ndarray, descendant: int, vertex: int) -> None:
    """Hang the tree that holds `descendant` under `vertex`: a step of Liu's algorithm."""
    while descendant != vertex:
        above, root[descendant] = root[descendant], vertex
        if above == NONE:
            parent[descendant] = above = vertex
        descendant = above


@inline
def _common_ancestor(parent: np.ndarray, one: int, other: int) -> int:
    while one != other:
        if one < other:
            one = parent[one]
        else:
            other = parent[other]
    return one
