"""What a map shows, as the data that `static/map.js` draws. Text in it is plain, never HTML."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from georoute.ingest.coordinates import Box, LatLon
from georoute.network.places import rank
from georoute.network.snapping import Anchor, position
from georoute.report.wording import CATEGORY_WORDS, Context, tonnes_text
from georoute.report.writers import Record
from georoute.roads.category import road_class
from georoute.routing.atlas import Atlas
from georoute.routing.locating import Terminal
from georoute.routing.values import Pin
from georoute.settings.schema import CATEGORIES

_UNITS_PER_DEGREE = 100_000
_MOST_IN_VIEW = 12_000
_MOST_NEAR_LINES = 8_000
_MOST_NAMES = 600
_CELL_DEGREES = 0.015


def encode(lines: Any, tolerance: float = 1e-5) -> list[list[int]]:
    """Each line as lat, lon, and then the steps from point to point, in 100,000ths of a degree."""
    if not len(lines):
        return []
    lines = shapely.simplify(lines, tolerance, preserve_topology=False)
    points, owner = shapely.get_coordinates(lines, return_index=True)
    units = np.round(points[:, ::-1] * _UNITS_PER_DEGREE).astype(np.int64)
    goes_on = np.flatnonzero(owner[1:] == owner[:-1]) + 1
    units[goes_on] -= units[goes_on - 1]
    numbers = units.ravel().tolist()
    return [
        numbers[a:b] for a, b in pairwise((2 * owner.searchsorted(range(len(lines) + 1))).tolist())
    ]


def layer(name: str, items: Iterable[Record], *, on: bool = True, **options: Any) -> Record:
    return {"name": name, "on": on, "items": list(items), **options}


def marker(kind: str, at: LatLon, title: str, **details: Any) -> Record:
    return {"marker": kind, "at": [round(at.lat, 6), round(at.lon, 6)], "title": title, **details}


def anchor_items(kind: str, anchor: Anchor, **details: Any) -> list[Record]:
    """A point's marker, and a field's outline."""
    items = [marker(kind, position(anchor.location), anchor.name, **details)]
    if not isinstance(anchor.location, LatLon) and anchor.location.area:
        outlines = encode(shapely.get_parts(anchor.location.boundary))
        items.append({"lines": outlines, "colour": "field", "weight": 1, "fill": True})
    return items


def terminal_items(
    kind: str, terminals: Sequence[Terminal], *, coloured: bool = False
) -> Iterator[Record]:
    for index, terminal in enumerate(terminals[:2000]):
        if terminal.anchor:
            amounts = {"Harvest": terminal.site.tonnes, "Capacity": terminal.site.capacity}
            rows = [(key, tonnes_text(t)) for key, t in amounts.items() if t is not None]
            colour = {"colour": series_colour(index)} if coloured else {}
            named = kind == "elevator" and len(terminals) <= 20
            yield from anchor_items(kind, terminal.anchor, rows=rows, named=named, **colour)


def terminal_points(terminals: Sequence[Terminal]) -> list[Any]:
    return [shapely.Point(position(t.anchor.location)[::-1]) for t in terminals if t.anchor]


def pin_layer(pins: Sequence[Pin]) -> Record:
    return layer("Warnings", (marker("warning", p.at, p.text, link=p.link) for p in pins[:500]))


def category_colour(category: str | None) -> str:
    return f"category-{category}" if category else "ferry"


def series_colour(index: int) -> str:
    """A colour for each of several elevators."""
    return f"series-{index % 8}"


def category_legend() -> list[Record]:
    keys = [
        {"colour": category_colour(name), "text": f"{name} {words}"}
        for name, words in CATEGORY_WORDS.items()
    ]
    return [*keys, {"colour": "ink", "dash": True, "text": "category guessed"}]


def scene(
    context: Context,
    focus: Sequence[Any],
    layers: Sequence[Record],
    legend: Sequence[Record],
    *,
    background: str | None = "faint",
) -> Record:
    """A map that fits the `focus` geometries, over the roads and place names round them."""
    network = context.tariff.network
    view = view_of(context, focus)
    around = view.padded(max(2.0, 0.8 * max(view.size_km)))
    if background:
        look = "clear" if context.schematic else background
        edges = most_important(context.tariff.atlas, network.edges_in(around), _MOST_IN_VIEW)
        near = most_important(
            context.tariff.atlas, _edges_near(context, focus, around), _MOST_NEAR_LINES
        )
        layers = [road_layer(context.tariff.atlas, np.union1d(edges, near), look), *layers]
    return {
        "view": corners(view),
        "schematic": context.schematic,
        "layers": [each for each in layers if each["items"]],
        "names": place_names(context, around),
        "legend": list(legend),
    }


def view_of(context: Context, focus: Sequence[Any]) -> Box:
    if context.schematic or not len(focus):
        return context.tariff.network.bounds
    return Box(*shapely.total_bounds(focus).tolist())


def corners(box: Box) -> list[list[float]]:
    return [[box.south, box.west], [box.north, box.east]]


def place_names(context: Context, box: Box) -> list[list[Any]]:
    network, gazetteer = context.tariff.network, context.gazetteer
    names = [[name, *network.vertex_location(v), 2] for name, v in gazetteer.vertices.items()]
    names += [
        [place.names[0], round(place.lat, 5), round(place.lon, 5), rank(place)]
        for place in gazetteer.settlements
        if box.overlaps(Box(place.lon, place.lat, place.lon, place.lat))
    ]
    return names[:_MOST_NAMES]


def most_important(atlas: Atlas, edges: np.ndarray, most: int) -> np.ndarray:
    """Leave out whole classes of road, the least first, until few enough edges are left."""
    if len(edges) <= most:
        return edges
    order = {name: index for index, name in enumerate(atlas.roads.tables.classes)}
    ranks = np.array([order.get(road_class(profile.tags), 0) for profile in atlas.roads.profiles])
    ranks = ranks[atlas.roads.profile[edges]]
    return edges[ranks < max(np.partition(ranks, most)[most], ranks.min() + 1)]


def road_layer(atlas: Atlas, edges: np.ndarray, look: str, tolerance: float = 3e-5) -> Record:
    """Roads with no popups. The look is `grey`, or by category: `faint` or `clear`."""
    profile = atlas.roads.profile[edges]
    category, guessed = atlas.roads.category[profile], atlas.roads.guessed[profile]
    items = []
    for index, name in reversed(list(enumerate((None, *CATEGORIES), start=-1))):
        for is_guess in (True, False):
            if len(chosen := edges[(category == index) & (guessed == is_guess)]):
                lines = shapely.line_merge(shapely.multilinestrings(atlas.network.lines(chosen)))
                items.append(
                    {
                        "lines": encode(shapely.get_parts(lines), tolerance),
                        "colour": "faint" if look == "grey" else category_colour(name),
                        "dash": is_guess and look != "grey",
                        "weight": 1.6 if index == 0 else 1.2,
                        "opacity": 0.55 if look == "clear" else 0.38,
                    }
                )
    return layer("Road network", items, canvas=True, under=True)


def _edges_near(context: Context, focus: Sequence[Any], around: Box) -> np.ndarray:
    def cells(points: np.ndarray) -> np.ndarray:
        return np.floor(points / _CELL_DEGREES).astype(np.int64) @ (1, 100_000)

    network = context.tariff.network
    edges = network.edges_in(around)
    if len(edges) <= _MOST_IN_VIEW or not len(focus):
        return edges[:0]
    touched = np.unique(cells(shapely.get_coordinates(shapely.segmentize(focus, _CELL_DEGREES))))
    neighbours = [x + y for x in (-1, 0, 1) for y in (-100_000, 0, 100_000)]
    middles = (network.boxes[edges, :2] + network.boxes[edges, 2:]) / 2
    return edges[np.isin(cells(middles), touched[:, None] + neighbours)]
