"""Lower bounds on the rest of a trip, from the triangle inequality over landmarks."""

import numpy as np

from georoute._compiled import inline
from georoute.search.arrays import (
    BLEND,
    LANDMARKS,
    METRICS,
    MINUTES,
    MONEY,
    Bounds,
    Curve,
    delay_cost,
    piece_at,
)


@inline
def aim(bounds: Bounds, stops: np.ndarray) -> None:
    """Note where each stop lies among the landmarks, and bound the legs between them."""
    for stop in range(len(stops) - 1, -1, -1):
        tail, head = bounds.landmarks[stops[stop].tail], bounds.landmarks[stops[stop].head]
        for column in range(len(tail)):
            bounds.nearest[stop, column] = min(tail[column], head[column])
            bounds.farthest[stop, column] = max(tail[column], head[column])
        for metric in METRICS:
            bounds.later[stop, metric] = 0.0
            if stop + 1 < len(stops):
                bounds.later[stop, metric] = _bound(
                    bounds, bounds.nearest[stop], bounds.farthest[stop], stop + 1, metric
                )


@inline
def still_to_go(bounds: Bounds, vertex: int, stop: int) -> tuple[float, float, float]:
    """The least money, minutes and blend from a vertex through a stop and all those after it."""
    here = bounds.landmarks[vertex]
    return (
        _bound(bounds, here, here, stop, MONEY),
        _bound(bounds, here, here, stop, MINUTES),
        _bound(bounds, here, here, stop, BLEND),
    )


@inline
def _bound(
    bounds: Bounds, nearest: np.ndarray, farthest: np.ndarray, stop: int, metric: int
) -> float:
    units = 1  # One unit is taken off again, for the rounding of the distances.
    for landmark in range(LANDMARKS):
        column = metric * LANDMARKS + landmark
        beyond = nearest[column] - bounds.farthest[stop, column]
        short = bounds.nearest[stop, column] - farthest[column]
        units = max(units, beyond, short)
    return (units - 1) * bounds.scale[metric] + bounds.later[stop, metric]


@inline
def least_total(
    curve: Curve, money: float, minutes: float, to_go: tuple[float, float, float]
) -> float:
    """The least that a trip can cost in all, given what it has cost so far."""
    soonest = minutes + to_go[MINUTES]
    piece = piece_at(curve, soonest)
    delay = delay_cost(curve, piece, soonest)
    # The cheapest rest and the quickest rest are seldom the same road. Where the curve is nearly
    # straight, a bound on their blend is tighter than the two bounds added.
    slope = curve.slope[len(curve.slope) - 1]
    floor = min(delay - slope * soonest, curve.floor[piece])
    return money + max(to_go[MONEY] + delay, to_go[BLEND] + slope * minutes + floor)
