"""Ends-only roads: usable in an unbroken run from a leg's start or to its end, never between.

A leg goes through five phases and never back. Each arc has a bit for each phase that it may be
driven in, and a label moves to the earliest phase that its next arc allows.

    0, 4  ends-only roads that lead to no other network: a drive, or a short cut
    1, 3  ends-only roads that do, and the open roads behind them (the yard behind the drive)
    2     open roads
"""

import numpy as np

from georoute.search.components import components, greatest_of_each, reachable

PUBLIC_PHASE = 2
ANY_PHASE = 0b11111
_DRIVE, _LEAVING, PUBLIC, _ENTERING = 0b10001, 0b00010, 0b00100, 0b01000


def arc_phases(
    tails: np.ndarray, heads: np.ndarray, km: np.ndarray, is_open: np.ndarray, ends_only: np.ndarray
) -> np.ndarray:
    """Each arc's mask, from the strongly connected components of the open roads."""
    if not ends_only.any():
        return (is_open * PUBLIC).astype(np.uint8)
    vertices = int(tails.max()) + 1
    strong = components(tails[is_open], heads[is_open], vertices, strong=True)
    count, from_strong, to_strong = int(strong.max()) + 1, strong[tails], strong[heads]
    crossing = from_strong != to_strong

    # In each weak component, the longest strong one is taken for the public network.
    between = crossing & (is_open | ends_only)
    weak = components(from_strong[between], to_strong[between], count)
    inner = is_open & ~crossing
    public = greatest_of_each(weak, np.bincount(from_strong[inner], km[inner], count))
    between = crossing & is_open
    # An open road that does not lead to it may serve for leaving, and one that is not reached
    # from it for entering.
    from_public = reachable(from_strong[between], to_strong[between], public, count)
    to_public = reachable(to_strong[between], from_strong[between], public, count)
    phases = is_open * (
        PUBLIC + _LEAVING * ~to_public[to_strong] + _ENTERING * ~from_public[from_strong]
    )

    # A cluster of ends-only roads is a passage if it touches two strong components.
    cluster = components(tails[ends_only], heads[ends_only], vertices)
    touching = np.zeros(vertices, dtype=bool)
    touching[tails[is_open]] = touching[heads[is_open]] = True
    some_strong = np.zeros(vertices, dtype=strong.dtype)
    some_strong[cluster[touching]] = strong[touching]
    is_passage = np.zeros(vertices, dtype=bool)
    is_passage[cluster[touching & (some_strong[cluster] != strong)]] = True
    phases[ends_only] = np.where(
        is_passage[cluster[tails[ends_only]]], _LEAVING | _ENTERING, _DRIVE
    )
    return phases.astype(np.uint8)


def mirrored(phases: np.ndarray) -> np.ndarray:
    """The same masks for a search that runs from the end to the start."""
    return np.array([int(f"{mask:05b}"[::-1], 2) for mask in range(32)], dtype=np.uint8)[phases]


def first_phase(mask: int, phase: int = 0) -> int | None:
    """The earliest phase from `phase` on that a mask allows."""
    return next((later for later in range(phase, 5) if mask >> later & 1), None)
