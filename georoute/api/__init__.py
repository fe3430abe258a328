"""The public face, as `georoute` exports it."""

from georoute.api.planning_results import Catchment, Plan, Roads, Rounds, Trips
from georoute.api.region import Region, load_region
from georoute.api.router import Router
from georoute.api.trip_results import Comparison, Route
from georoute.routing.values import Cost, Direction, Segment

__all__ = [
    "Catchment",
    "Comparison",
    "Cost",
    "Direction",
    "Plan",
    "Region",
    "Roads",
    "Rounds",
    "Route",
    "Router",
    "Segment",
    "Trips",
    "load_region",
]
