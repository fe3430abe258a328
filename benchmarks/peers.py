"""georoute beside its peers, on the same seeded trips, each in a process of its own."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import osmium

from benchmarks.engines import ENGINES, Georoute
from benchmarks.measure import Point, as_pbf, isolated, peak_mb, seconds, seeded_points, table
from georoute.settings.loading import load_config

TRIPS, SIDE = 300, 50
OSMNX_MOST_MB = 60  # of XML; on a larger file it takes many minutes and gigabytes
_CHANGES: list[dict[str, Any]] = [
    {"vehicle": "grain-truck"},
    {"vehicle": "tractor"},
    {"load": 0},
    {"date": "2027-04-15", "wet": True},
    {"fuel_price": 70},
]


def run(extract: Path, folder: Path) -> None:
    pbf, xml = _convert(extract, folder)
    points = isolated(seeded_points, pbf, 2 * TRIPS)
    small = xml.stat().st_size < OSMNX_MOST_MB * 1e6
    found = {
        name: isolated(_measure, name, pbf, points) for name in ENGINES if small or name != "osmnx"
    }
    found = {name: figures for name, figures in found.items() if figures}
    own = found["georoute"]
    columns = ["build, s", "peak MB", "route median, ms", "route 99th, ms", "50×50, ms", "failed"]
    table(["engine", *columns], [[name, *(f[c] for c in columns)] for name, f in found.items()])
    timed = [columns[0], *columns[2:5]]
    ratios = [[name, *(f[c] / own[c] for c in timed)] for name, f in found.items() if f is not own]
    table(["its time ÷ georoute's", *(column.split(",")[0] for column in timed)], ratios)

    trip = ["{},{}".format(*point) for point in points[:2]]
    out = folder / "route.html"
    command = _whole(
        ["-m", "georoute", "route", pbf, "--from", trip[0], "--to", trip[1], "--out", out]
    )
    script = (
        _whole([Path(__file__).with_name("osmnx_script.py"), xml, *trip, out]) if small else None
    )
    table(
        [
            "vertices",
            "slowest change of vehicle or prices, ms",
            "÷ build",
            "a tractor's route, ms",
            "command, s",
            "osmnx script, s",
            "command ÷ script",
        ],
        [
            [
                f"{own['vertices']:,}",
                own["change"] * 1000,
                own["change"] / own["build, s"],
                own["tractor"],
                command,
                script,
                script and command / script,
            ]
        ],
    )


def _convert(extract: Path, folder: Path) -> tuple[Path, Path]:
    """The extract as PBF, and its roads alone as XML for osmnx. Neither is timed."""
    pbf, xml = as_pbf(extract, folder), folder / "roads.osm"
    classes = load_config().settings.roads.classes
    roads = osmium.filter.TagFilter(
        *(("highway", c + end) for c in classes for end in ("", "_link"))
    )
    with osmium.BackReferenceWriter(xml, pbf) as writer:
        for way in osmium.FileProcessor(pbf).with_locations().with_filter(roads):
            if way.is_way() and all(node.location.valid() for node in way.nodes):
                writer.add(way)
    return pbf, xml


def _measure(name: str, pbf: Path, points: list[Point]) -> dict[str, Any] | None:
    with tempfile.TemporaryDirectory(dir=pbf.parent) as folder:
        os.environ["GEOROUTE_CACHE"] = folder
        try:
            engine: Any = ENGINES[name]()
        except ImportError as error:
            print(f"{name} is left out: {error}.")
            return None
        figures: dict[str, Any] = {"build, s": seconds(partial(engine.build, pbf, Path(folder)))}
        figures["peak MB"] = peak_mb()
        trips = list(zip(points[::2], points[1::2], strict=False))
        _route_times(engine, trips[:30])  # to warm each engine's own caches
        times = _route_times(engine, trips)
        figures["route median, ms"], figures["route 99th, ms"] = (
            np.percentile(times, (50, 99)) * 1000
        )
        figures["failed"] = len(trips) - len(times)
        matrix = partial(engine.matrix, points[:SIDE], points[SIDE : 2 * SIDE])
        figures["50×50, ms"] = median(seconds(matrix) for _ in range(3)) * 1000
        if isinstance(engine, Georoute):
            changed = (partial(type(engine.router), engine.region, **change) for change in _CHANGES)
            figures["change"] = max(map(seconds, changed))
            engine.router = type(engine.router)(engine.region, vehicle="tractor")
            figures["tractor"] = median(_route_times(engine, trips)) * 1000
            figures["vertices"] = engine.region._network.vertices
        return figures


def _route_times(engine: Any, trips: list[tuple[Point, Point]]) -> list[float]:
    times = []
    for trip in trips:
        try:
            times.append(seconds(partial(engine.route, *trip)))
        except Exception:  # Each engine has its own way to say "no route"; they are counted.
            continue
    return times


def _whole(arguments: list[Any]) -> float:
    """The median time of a whole Python process, after one run to warm every cache."""
    call = partial(
        subprocess.run, [sys.executable, *map(str, arguments)], check=True, capture_output=True
    )
    call()
    return median(seconds(call) for _ in range(5))
