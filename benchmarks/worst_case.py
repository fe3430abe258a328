"""Stepped curves, under which the most labels survive: time, memory, and refusals."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import Point, isolated, peak_mb, seconds, seeded_points, table

TRIPS = 30


def run(extract: Path, folder: Path) -> None:
    points = isolated(seeded_points, extract, 2 * TRIPS)
    rows = [
        [f"{steps} steps", *isolated(_measure, extract, points, steps)] for steps in (1, 8, 100)
    ]
    table(["curve", "median, ms", "slowest, ms", "refused", "peak MB"], rows)


def _measure(extract: Path, points: list[Point], steps: int) -> list[object]:
    import georoute

    region = georoute.load_region(extract)
    trips = list(zip(points[::2], points[1::2], strict=False))
    usual = [georoute.Router(region).route(*trip) for trip in trips]
    # The steps fall among the trips' own times, and are worth as much as a whole trip.
    longest = 2 * float(np.median([r.driving_minutes + r.repair_minutes for r in usual]))
    rise = float(np.median([route.cost.total for route in usual])) / steps**0.5
    minutes = [
        longest * (step + 1) / (steps + 1) + lag for step in range(steps) for lag in (0, 0.001)
    ]
    cost = [rise * (step + lag) for step in range(steps) for lag in (0, 1)]
    curve = {"minutes": [0, *minutes, 2 * longest], "cost": [0, *cost, cost[-1]]}
    router, times = georoute.Router(region, config={"delay": curve}), []
    for trip in trips:
        try:
            times.append(1000 * seconds(partial(router.route, *trip)))
        except georoute.SearchLimitError:
            continue
    return [float(np.median(times)), max(times), len(trips) - len(times), peak_mb()]
