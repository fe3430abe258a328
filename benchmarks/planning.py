"""How a haul plan's time and memory grow with the count of fields."""

from pathlib import Path

import numpy as np

from benchmarks.measure import SEED, Point, isolated, peak_mb, seconds, seeded_points, table

ELEVATORS, SIZES = 10, (500, 5000)


def run(extract: Path, folder: Path) -> None:
    points = isolated(seeded_points, extract, ELEVATORS + SIZES[-1])
    rows = [
        [f"{size:,}", *isolated(_measure, extract, points[: ELEVATORS + size])] for size in SIZES
    ]
    table([f"fields × {ELEVATORS} elevators", "plan, s", "its report, s", "peak MB"], rows)


def _measure(extract: Path, points: list[Point]) -> list[float]:
    import pandas as pd

    import georoute

    rng, router = np.random.default_rng(SEED), georoute.Router(georoute.load_region(extract))
    elevators = pd.DataFrame(points[:ELEVATORS], columns=["lat", "lon"])
    fields = pd.DataFrame(points[ELEVATORS:], columns=["lat", "lon"])
    fields["tonnes"] = rng.uniform(20, 400, len(fields)).round(1)
    # Capacity binds, so that the solver has work to do.
    elevators["capacity"] = 1.05 * fields.tonnes.sum() / ELEVATORS
    elevators["price"] = rng.uniform(11_800, 12_200, ELEVATORS)
    router.plan(fields[:5], elevators.assign(capacity=9))
    plans = []
    planning = seconds(lambda: plans.append(router.plan(fields, elevators)))
    return [planning, seconds(plans[0].to_html), peak_mb()]
