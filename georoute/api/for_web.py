"""What the web page needs beside the public API. None of it is public."""

import numpy as np

from georoute._text import fold
from georoute.api.region import Region
from georoute.api.results import Comparison
from georoute.api.router import Router
from georoute.errors import InputError
from georoute.ingest.coordinates import LatLon, checked_point, read_box, read_pair
from georoute.network.snapping import position
from georoute.report import scene
from georoute.report.roads_document import edge_item
from georoute.report.trip_document import TripDocument
from georoute.report.writers import Record
from georoute.routing.measuring import path_line
from georoute.routing.trip import Trip
from georoute.search.arrays import STEP

_MOST_IN_VIEW = 45_000


def trip_document(comparison: Comparison) -> TripDocument:
    return comparison._document


def warm_up(router: Router) -> None:
    """Load or compile every kernel, so that the first request does not wait for it."""
    tariff, network = router._tariff, router._tariff.network
    tariff.snapper.nearest(network.vertex_location(0), 1.0)
    steps = np.zeros(1, STEP)
    tariff.parts(steps)
    path_line(network, steps)
    Trip(tariff, [tariff.snapper.anchor(0, "", 0)] * 2, "exact")


def page_facts(router: Router) -> Record:
    """What the web page starts from."""
    context, scenario = router._context, router._tariff.scenario
    vehicles = {name: scenario.config.vehicle(name)[1] for name in scenario.config.priced_vehicles}
    return {
        **context.inputs(),
        "currency": context.currency,
        "source": context.data_source,
        "schematic": context.schematic,
        "view": scene.corners(context.tariff.network.bounds),
        "legend": scene.category_legend(),
        "vehicles": {
            n: {"payload_t": v.payload_t, "description": v.description} for n, v in vehicles.items()
        },
    }


def roads_in_view(router: Router, bbox: str) -> Record:
    box, atlas = read_box(bbox), router._tariff.atlas
    edges = atlas.network.edges_in(box)
    drawn = scene.most_important(atlas, edges, _MOST_IN_VIEW)
    tolerance = min(box.east - box.west, box.north - box.south, 5) / 4000
    return {
        "layer": scene.road_layer(atlas, drawn, "clear", tolerance),
        "names": scene.place_names(router._context, box),
        "complete": len(drawn) == len(edges),
    }


def road_at(router: Router, point: str, within_km: float) -> Record | None:
    """The road nearest to a point, open or closed."""
    if (pair := read_pair(point)) is None:
        raise InputError(f"{point!r} is not a point. Give lat,lon.")
    tariff = router._tariff
    edge = tariff.snapper.nearest_of_any(checked_point(*pair), within_km)
    if edge is None:
        return None
    network = tariff.network
    whole_way = ((network.way == network.way[edge]) & ~network.is_control).nonzero()[0]
    lines = scene.encode(network.lines(whole_way))
    return edge_item(tariff, edge) | {"way": network.way_id(edge), "lines": lines}


def names_like(region: Region, text: str, most: int) -> list[str]:
    gazetteer, wanted = region._gazetteer, fold(text)
    names = [*gazetteer.named_points, *gazetteer.vertices]
    names += (n for place in gazetteer.settlements for n in place.names[: None if wanted else 1])
    found = [name for name in dict.fromkeys(names) if wanted in fold(name)]
    return sorted(found, key=lambda name: not fold(name).startswith(wanted))[:most]


def locate(router: Router, point: str) -> LatLon:
    return position(router._anchor(point).location)
