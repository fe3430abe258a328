"""Lay many ranges of numbers out in one array."""

import numpy as np


def ranges(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All the numbers of several ranges, and for each the range that it is from.

    >>> [part.tolist() for part in ranges(np.array([5, 1]), np.array([7, 2]))]
    [[5, 6, 1], [0, 0, 1]]
    """
    sizes = stops - starts
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owner)) + (starts - sizes.cumsum() + sizes)[owner], owner
