"""Deal the stops of a few short rounds out again, where our own model finds that cheaper.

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
        return best_of(sorted(group))

    def cost(groups: tuple[Group, ...]) -> float:
        return sum(best(group)[0] for group in groups)

    @cache
    def dealt(calls: Group) -> tuple[Group, ...]:
        """The cheapest way to part some calls into rounds."""
        return (
            min(((own, *dealt(calls - own)) for own in _with_the_first(calls)), key=cost)
            if calls
            else ()
        )

    long = [calls for calls in rounds if len(calls) > most_calls]
    groups = [frozenset(calls) for calls in rounds if len(calls) <= most_calls]
    while True:
        chosen = [*combinations(groups, 1), *combinations(groups, 2), tuple(groups)]
        merged = ((old, Group().union(*old)) for old in chosen)
        moves = (
            (cost(dealt(calls)) - cost(old), old, dealt(calls))
            for old, calls in merged
            if len(calls) <= most_calls
        )
        change, old, new = min(moves, key=lambda move: move[0], default=(0.0, (), ()))
        if not change < -_LEAST_GAIN:
            return long + [best(group)[1] for group in groups]
        groups = [*(group for group in groups if group not in old), *new]


def _with_the_first(calls: Group) -> Iterator[Group]:
    """Every group that has the first of the calls."""
    first, *others = sorted(calls)
    for size in range(len(others) + 1):
        yield from (frozenset((first, *part)) for part in combinations(others, size))
