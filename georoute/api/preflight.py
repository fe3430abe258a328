"""Check a request before its region is read or downloaded. None of this is public."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from georoute._files import check_writable
from georoute.api.region import Region
from georoute.costs.scenario import Scenario
from georoute.errors import InputError
from georoute.farm_files.rule_files import read_local_rules
from georoute.farm_files.sites import read_sites
from georoute.geo.coordinates import checked_point, read_pair
from georoute.map_sources.source import box_for_trip
from georoute.network.snapping import position
from georoute.report.base import Report, check_format
from georoute.report.catchment_report import CatchmentReport
from georoute.report.matrix_report import MatrixReport
from georoute.report.plan_report import PlanReport
from georoute.report.roads_report import RoadsReport
from georoute.report.trip_report import TripReport
from georoute.settings.loading import load_config

_REPORTS: dict[str, type[Report]] = {
    "route": TripReport,
    "roads": RoadsReport,
    "matrix": MatrixReport,
    "plan": PlanReport,
    "catchment": CatchmentReport,
}


def check_outputs(command: str, paths: Sequence[Path], region: Region | None = None) -> None:
    """Refuse an output before the work is done, and before any other output is written."""
    schematic = region is not None and region.bounds is None
    for path in paths:
        check_format(path, _REPORTS[command].formats, schematic=schematic)
        check_writable(path)


def check_options(options: dict[str, Any]) -> None:
    """Refuse a router's options before a region is downloaded or read."""
    config = load_config(options["config"])
    Scenario.of(config, options["vehicle"], options["load"], options["date"], options["wet"])
    read_local_rules(options["local"])


def box_round_points(sources: Sequence[Any]) -> tuple[float, ...] | None:
    """The box to download when no region is named."""
    points = []
    for site in (site for source in sources for site in read_sites(source, "points").sites):
        if not isinstance(site.location, str):
            points.append(position(site.location))
        elif pair := read_pair(site.location):
            points.append(checked_point(*pair))
        else:
            raise InputError(
                f"{site.location!r} can be looked up only in a region. Name one (a sample, a file, "
                "--place or --bbox), or give the points as lat,lon."
            )
    return tuple(box_for_trip(points)) if points else None
