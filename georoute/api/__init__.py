"""The public face, as `georoute` exports it."""

from georoute.api.region import Region, load_region
from georoute.api.results import Catchment, Comparison, Plan, Roads, Route, Trips
from georoute.api.router import Router
from georoute.routing.values import Cost, Segment

__all__ = [
    "Catchment",
    "Comparison",
    "Cost",
    "Plan",
    "Region",
    "Roads",
    "Route",
    "Router",
    "Segment",
    "Trips",
    "load_region",
]
