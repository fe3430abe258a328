"""Paths as arrays of steps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from georoute.search.arrays import (
    STEP,
)


class Paths(NamedTuple):
    """Many paths in one array of steps."""

    steps: np.ndarray
    start: np.ndarray
    end: np.ndarray
    exists: np.ndarray

    @classmethod
    def of(cls, paths: Sequence[np.ndarray | None]) -> "Paths":
        sizes = np.array([0 if steps is None else len(steps) for steps in paths], dtype=np.int64)
        found = [steps for steps in paths if steps is not None]
        exists = np.array([steps is not None for steps in paths])
        return cls(joined(found), sizes.cumsum() - sizes, sizes.cumsum(), exists)

    def each(self) -> list[np.ndarray]:
        return [self.steps[start:end] for start, end in zip(self.start, self.end, strict=True)]

    def replacing(self, index: int, steps: np.ndarray | None) -> "Paths":
        self.exists[index] = steps is not None
        longer = self.steps if steps is None else joined([self.steps, steps])
        self.start[index], self.end[index] = len(self.steps), len(longer)
        return self._replace(steps=longer)

    def steps_of(self, index: int) -> np.ndarray | None:
        return self.steps[self.start[index] : self.end[index]] if self.exists[index] else None


def joined(arrays: Sequence[np.ndarray], dtype: np.dtype = STEP) -> np.ndarray:
    # As bytes, because numpy would copy field by field and may lay the fields out anew.
    blocks = [np.ascontiguousarray(array).view(np.uint8) for array in arrays]
    return np.concatenate([np.empty(0, np.uint8), *blocks]).view(dtype)
