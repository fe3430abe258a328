"""Paths as arrays of steps, and reading them back from the labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from georoute._arcs import direction_of, reverse, seen_from
from georoute._compiled import kernel
from georoute.search.arrays import NONE, STEP


class PathBatch(NamedTuple):
    """Many paths in one array of steps."""

    steps: np.ndarray
    start: np.ndarray
    end: np.ndarray
    exists: np.ndarray

    @classmethod
    def of(cls, paths: Sequence[np.ndarray | None]) -> "PathBatch":
        sizes = np.array([0 if steps is None else len(steps) for steps in paths], dtype=np.int64)
        found = [steps for steps in paths if steps is not None]
        exists = np.array([steps is not None for steps in paths])
        return cls(joined(found), sizes.cumsum() - sizes, sizes.cumsum(), exists)

    def each(self) -> list[np.ndarray]:
        bounds = zip(self.start.tolist(), self.end.tolist(), strict=True)
        return [self.steps[start:end] for start, end in bounds]

    def replacing(self, index: int, steps: np.ndarray | None) -> "PathBatch":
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


@kernel
def write_steps(
    labels: np.ndarray,
    links: np.ndarray,
    stops: np.ndarray,
    found: np.ndarray,
    steps: np.ndarray,
    turned: np.ndarray,
) -> None:
    """Write the paths of the `found` labels one after another; note which turn round in mid-leg."""
    start = 0
    for path in range(len(found)):
        turned[path] = False
        if found[path] == NONE:
            continue
        label = labels[found[path]]
        end = start + label.steps
        while label.parent != NONE:
            origin, link = labels[label.parent], label.first_link
            for position in range(start + origin.steps, start + label.steps):
                step = steps[position]
                step.link, step.arc, step.leg = link, links[link].arc, label.leg
                step.begin, step.end, step.entry = 0.0, 1.0, links[link].entry
                if origin.stop != NONE and link == label.first_link:
                    step.begin = seen_from(direction_of(step.arc), stops[origin.stop].fraction)
                    step.entry *= origin.link == NONE  # After a stop, it is on the road already.
                if label.stop != NONE:
                    step.end = seen_from(direction_of(step.arc), stops[label.stop].fraction)
                link = links[link].onward
            label = origin
        for position in range(start + 1, end):
            before, step = steps[position - 1], steps[position]
            turned[path] |= step.arc == reverse(before.arc) and step.leg == before.leg
        start = end
