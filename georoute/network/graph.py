"""The road graph. It depends on the map alone, never on a vehicle, a date or a price.

An *edge* is a piece of one way between two vertices. Edge `e` has two *arcs*: `2 * e` along the
way's drawing and `2 * e + 1` against it. A node that can stop a vehicle (a gate, a ford, a height
bar) becomes a *control edge* of no length, so that one mechanism serves ways and nodes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from georoute.ingest.coordinates import Box, LatLon
from georoute.ingest.extract import FIRST_INVENTED_NODE, IS_NODE, MERGED, NO_WAY, Extract, Tags


class Turn(NamedTuple):
    """A run of arcs that a restriction forbids, if it binds the vehicle."""

    arcs: list[int]
    restriction: int  # an index into the extract's restrictions
    kind: str  # forbidden when the restriction is `no`, or when it is `only`


@dataclass(frozen=True)
class Network:
    extract: Extract
    along_km: np.ndarray  # for each of the extract's points, a running total of road length
    vertex_point: np.ndarray
    ends: np.ndarray  # each edge's two vertices; so `ends.ravel()[arc]` is an arc's tail
    span: np.ndarray  # each edge's first and last point
    km: np.ndarray
    way: np.ndarray
    tagset: np.ndarray
    host: np.ndarray  # the road edge that a control edge adjoins; for a road edge, itself
    boxes: np.ndarray  # a packed R-tree of the edges; see `index.py`
    turns: list[Turn]

    @property
    def vertices(self) -> int:
        return len(self.vertex_point)

    @cached_property
    def tail(self) -> np.ndarray:
        return self.ends.ravel()

    @cached_property
    def head(self) -> np.ndarray:
        return self.ends[:, ::-1].ravel()

    @cached_property
    def is_control(self) -> np.ndarray:
        return self.span[:, 0] == self.span[:, 1]

    @cached_property
    def at_grade(self) -> np.ndarray:
        """The edges that can be joined from the side: no motorway, bridge, tunnel or ferry."""
        return np.array([_is_at_grade(tags) for tags in self.extract.tagsets])[self.tagset]

    @cached_property
    def bounds(self) -> Box:
        return Box(*self.boxes[-1].tolist())

    def edges_in(self, box: Box) -> np.ndarray:
        """The road edges whose bounding boxes meet `box`."""
        west, south, east, north = self.boxes[: len(self.km)].T
        meet = (west <= box.east) & (east >= box.west) & (south <= box.north) & (north >= box.south)
        return np.flatnonzero(meet & ~self.is_control)

    def way_id(self, edge: int) -> int | None:
        way = int(self.extract.way_id[self.way[edge]])
        return None if way == NO_WAY else way

    def label(self, edge: int) -> str | None:
        name, ref = self.extract.labels[self.extract.way_label[self.way[edge]]]
        return name or ref or None

    def vertex_name(self, vertex: int) -> str:
        """An edge table's own name for the vertex, or else its OSM node id."""
        node = int(self.extract.node_id[self.vertex_point[vertex]])
        if self.extract.schematic:
            return self.extract.vertex_names[node]
        return str(node if node > FIRST_INVENTED_NODE else self.vertex_location(vertex))

    def vertex_location(self, vertex: int) -> LatLon:
        point = self.vertex_point[vertex]
        return LatLon(float(self.extract.lat[point]), float(self.extract.lon[point]))

    def location(self, edge: int, fraction: float) -> LatLon:
        points = slice(self.span[edge, 0], self.span[edge, 1] + 1)
        along = self.along_km[points]
        km = along[0] + fraction * self.km[edge]
        lat, lon = (np.interp(km, along, v[points]) for v in (self.extract.lat, self.extract.lon))
        return LatLon(float(lat), float(lon))

    def lines(self, edges: np.ndarray) -> np.ndarray:
        """Shapely lines of these road edges, in lon/lat."""
        points, owner = ranges(self.span[edges, 0], self.span[edges, 1] + 1)
        lon_lat = np.column_stack([self.extract.lon[points], self.extract.lat[points]])
        return shapely.linestrings(lon_lat, indices=owner) if len(edges) else np.empty(0, object)

    def pieces(self, edges: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Shapely lines of these edges, each between two fractions of its length."""
        along, (first, last) = self.along_km, self.span[edges].T
        cuts_km = [along[first] + share * self.km[edges] for share in (start, end)]
        low = along.searchsorted(cuts_km[0], side="right").clip(first + 1, last)
        high = along.searchsorted(cuts_km[1]).clip(low, last)
        indices, owner = ranges(low - 1, high + 1)
        lon_lat = np.column_stack([self.extract.lon[indices], self.extract.lat[indices]])
        lasts = (high - low + 2).cumsum() - 1
        outer = [(lasts - (high - low), low, cuts_km[0]), (lasts, high, cuts_km[1])]
        moved = []
        for row, point, km in outer:
            short = (along[point] - km) / np.maximum(along[point] - along[point - 1], 1e-12)
            moved.append(
                lon_lat[row] + short.clip(0, 1)[:, None] * (lon_lat[row - 1] - lon_lat[row])
            )
        lon_lat[outer[0][0] - 1], lon_lat[lasts] = moved
        return shapely.linestrings(lon_lat, indices=owner) if len(edges) else np.empty(0, object)

    def osm_object(self, edge: int) -> str | None:
        """The edge's source as in an OSM address: `way/12`, or `node/34` for a control edge."""
        if self.is_control[edge]:
            return f"node/{self.extract.node_id[self.span[edge, 0]]}"
        way = self.way_id(edge)
        return f"way/{way}" if way else None

    def link(self, osm_object: str | None) -> str | None:
        # An object with a negative id was drawn in an editor, and is not on the site.
        if not osm_object or "-" in osm_object or self.extract.renumbered:
            return None
        return f"https://www.openstreetmap.org/{osm_object}"


def _is_at_grade(tags: Tags) -> bool:
    apart = tags.get("highway", "").startswith("motorway") or tags.get("route") == "ferry"
    # osmnx tags a whole merged edge as a bridge if any part of it is one.
    raised = MERGED not in tags and any(tags.get(k, "no") != "no" for k in ("bridge", "tunnel"))
    return not (apart or raised or IS_NODE in tags)


def ranges(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All the numbers of several ranges, and for each the range that it is from.

    >>> [part.tolist() for part in ranges(np.array([5, 1]), np.array([7, 2]))]
    [[5, 6, 1], [0, 0, 1]]
    """
    sizes = stops - starts
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owner)) + (starts - sizes.cumsum() + sizes)[owner], owner
