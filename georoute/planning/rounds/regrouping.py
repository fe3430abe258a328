"""Deal the stops of two short rounds out again, where our own model finds that cheaper.

The solver sees the delay curve as one straight line, which is too coarse for a day of a few rounds
of very different lengths.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations

from georoute.planning.rounds.job import Call, Calls

Group = frozenset[Call]
_LEAST_GAIN = 1e-6


def regrouped(
    rounds: list[Calls], most_calls: int, best_of: Callable[[Calls], tuple[float, Calls]]
) -> list[Calls]:
    """`best_of` gives the cost and the order of one round; infinity if it cannot be driven."""

    @cache
    def best(group: Group) -> tuple[float, Calls]:
        return best_of(sorted(group)) if group else (0.0, [])

    def cost(groups: tuple[Group, ...]) -> float:
        return sum(best(group)[0] for group in groups)

    long = [calls for calls in rounds if len(calls) > most_calls]
    groups = [frozenset(calls) for calls in rounds if len(calls) <= most_calls]
    while True:
        pairs = (
            pair
            for pair in combinations([*groups, Group()], 2)
            if len(pair[0] | pair[1]) <= most_calls
        )
        moves = (
            (cost(new) - cost(old), old, new) for old in pairs for new in _splits(old[0] | old[1])
        )
        change, old, new = min(moves, key=lambda move: move[0], default=(0.0, (), ()))
        if not change < -_LEAST_GAIN:
            return long + [best(group)[1] for group in groups]
        groups = [*(group for group in groups if group not in old), *filter(None, new)]


def _splits(calls: Group) -> Iterator[tuple[Group, ...]]:
    _, *others = sorted(calls)
    for size in range(len(others) + 1):
        for part in map(frozenset, combinations(others, size)):
            yield calls - part, part
