"""Join points and fields to the roads."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from georoute._text import distance_text
from georoute.errors import InputError
from georoute.ingest.coordinates import LatLon
from georoute.network.geodesy import Plane, plane_at
from georoute.network.graph import Network
from georoute.network.index import HIT, Index, find_edges, level_starts

_AT_A_VERTEX_KM = 1e-5
_PAST_A_CLOSURE_KM = 0.25
_HALF_THE_EARTH_KM = 41_000.0


class Snap(NamedTuple):
    """Where a point joins the roads: in mid-edge, or at a vertex (then `edge` is -1)."""

    edge: int
    fraction: float
    tail: int
    head: int
    km: float  # from the point to the road
    at: LatLon
    piece: int  # which connected piece of the network it is on


class OffRoadError(InputError):
    """A point is too far from any road."""

    def __init__(self, message: str, *, looks_swapped: bool) -> None:
        super().__init__(message)
        self.looks_swapped = looks_swapped


class Snapper:
    """The choice of road ignores the vehicle, so a weak bridge is reported, not hopped over."""

    def __init__(
        self, network: Network, usable: np.ndarray, piece: np.ndarray, island: np.ndarray
    ) -> None:
        """`piece` numbers the vertices by what hangs together by roads open to some vehicle;
        `island` numbers the pieces by what hangs together at all."""
        self.network, self._piece, self.island = network, piece, island
        extract = network.extract
        starts = level_starts(len(network.km))
        self._index = Index(
            network.boxes, starts, network.span, extract.lon, extract.lat, network.along_km, usable
        )

    @cached_property
    def piece_km(self) -> np.ndarray:
        """The length of road in each connected piece."""
        km = self.network.km * self._index.usable
        return np.bincount(self._piece[self.network.ends[:, 0]], km, self._piece.max() + 1)

    def anchor(self, location: Any, name: str, limit_km: float) -> "Anchor":
        """Join a LatLon, a shapely geometry or a vertex to its nearest road."""
        if isinstance(location, int):
            at = self.network.vertex_location(location)
            snap = Snap(-1, 0.0, location, location, 0.0, at, int(self._piece[location]))
            return Anchor(self, at, name, snap, 0.0)
        is_point = isinstance(location, LatLon)
        nearest = (
            self.nearest(location, limit_km) if is_point else self._nearest_to(location, limit_km)
        )
        if nearest is None:
            raise self._off_road(location, name, limit_km)
        return Anchor(self, location, name, nearest, limit_km)

    def nearest(self, point: LatLon, limit_km: float) -> Snap | None:
        plane, hits = plane_at(*point), np.empty(1, HIT)
        # The tree is walked in a fixed order, so a small radius first saves most of the walk.
        for radius_km in (min(limit_km, 0.1), limit_km):
            if find_edges(self._index, plane, float(radius_km), hits):
                return self._snap(plane, *hits.item(0))
        return None

    def nearest_of_any(self, point: LatLon, limit_km: float) -> int | None:
        """The nearest road edge, even one that no point may join."""
        index, hits = self._index._replace(usable=~self.network.is_control), np.empty(1, HIT)
        found = find_edges(index, plane_at(*point), float(limit_km), hits)
        return int(hits["edge"][0]) if found else None

    def per_piece(self, location: Any, limit_km: float) -> dict[int, Snap]:
        """The nearest road of each connected piece within the limit."""
        if isinstance(location, LatLon):
            plane = plane_at(*location)
            hits = self._within(plane, limit_km)
            hits = hits[self._nearest_of_each_piece(hits["edge"], hits["km"])]
            snaps = [self._snap(plane, *hit) for hit in hits.tolist()]
        else:
            snaps = self._snaps_to_shape(location, limit_km)
        return {snap.piece: snap for snap in snaps}

    def _nearest_to(self, shape: Any, limit_km: float) -> Snap | None:
        lon, lat = shapely.get_coordinates(shape)[0]
        corner = self.nearest(LatLon(lat, lon), limit_km)
        snaps = self._snaps_to_shape(shape, corner.km + 1e-3 if corner else limit_km)
        return min((s for s in snaps if s.km <= limit_km), key=lambda s: s.km, default=None)

    def _snaps_to_shape(self, shape: Any, limit_km: float) -> list[Snap]:
        """A field joins the road nearest its edge; of the roads that touch it, the most central."""
        centre = shape.centroid
        plane = plane_at(centre.y, centre.x)
        flat = shapely.transform(shape, plane.project)
        outline = flat.boundary if flat.geom_type.endswith("Polygon") else flat
        reach_km = float(np.hypot(*shapely.get_coordinates(flat).T).max())
        hits = self._within(plane, reach_km + limit_km)
        if not len(hits):
            return []
        edges = hits["edge"][np.argsort(hits["km"], kind="stable")]
        lines = shapely.transform(self.network.lines(edges), plane.project)
        km = shapely.distance(outline, lines)
        snaps = []
        for best in self._nearest_of_each_piece(edges, km):
            if km[best] <= limit_km:
                at = shapely.get_point(shapely.shortest_line(outline, lines[best]), 1)
                fraction = float(np.nan_to_num(lines[best].project(at, normalized=True)))
                snaps.append(
                    self._snap(plane, int(edges[best]), float(km[best]), fraction, at.x, at.y)
                )
        return snaps

    def _nearest_of_each_piece(self, edges: np.ndarray, km: np.ndarray) -> np.ndarray:
        order = np.argsort(km, kind="stable")
        pieces = self._piece[self.network.ends[edges[order], 0]]
        return order[np.unique(pieces, return_index=True)[1]]

    def _within(self, plane: Plane, radius_km: float) -> np.ndarray:
        hits = np.empty(256, HIT)
        while (count := find_edges(self._index, plane, float(radius_km), hits)) > len(hits):
            hits = np.empty(count, HIT)
        return hits[:count]

    def _snap(
        self, plane: Plane, edge: int, km: float, fraction: float, x: float, y: float
    ) -> Snap:
        tail, head = self.network.ends[edge].tolist()
        at = LatLon(plane.lat + y / plane.km_per_lat, plane.lon + x / plane.km_per_lon)
        if min(fraction, 1 - fraction) * self.network.km.item(edge) < _AT_A_VERTEX_KM:
            tail = head = tail if fraction < 0.5 else head
            edge, fraction = -1, 0.0
        return Snap(edge, fraction, tail, head, km, at, self._piece.item(tail))

    def _off_road(self, location: Any, name: str, limit_km: float) -> OffRoadError:
        point = position(location)
        start = f"No road within {distance_text(limit_km)} of {name or point}"
        nearest = self.nearest(point, _HALF_THE_EARTH_KM)
        if nearest is None:
            return OffRoadError(
                f"{start}: every road of the region is closed.", looks_swapped=False
            )
        km = point.km_to(nearest.at) if nearest.km > 50 else nearest.km
        start += f": the nearest is {distance_text(km)} away."
        swapped = LatLon(point.lon, point.lat)
        if abs(swapped.lat) <= 90 and self.nearest(swapped, max(limit_km, km / 50)):
            return OffRoadError(
                f"{start} Points are lat,lon: did you mean {swapped}?", looks_swapped=True
            )
        way_out = "Move the point, or raise trip.max_distance_to_road_km in the settings."
        if km > 20:
            way_out = f"The region covers {self.network.bounds} (west,south,east,north)."
        return OffRoadError(f"{start} {way_out}", looks_swapped=False)


class Anchor:
    """A point, its nearest road, and the roads to fall back on if that one leads nowhere."""

    def __init__(self, snapper: Snapper, location: Any, name: str, nearest: Snap, limit_km: float):
        self._snapper, self._name, self._limit_km = snapper, name, limit_km
        self.location, self.nearest = location, nearest

    @property
    def name(self) -> str:
        return self._name or str(position(self.location))

    @cached_property
    def options(self) -> dict[int, Snap]:
        snapper, own = self._snapper, self.nearest
        others = snapper.per_piece(self.location, self._limit_km) if self._limit_km else {}
        # A point steps round a bollard to the next street, but not across a closed bridge.
        return {own.piece: own} | {
            piece: snap
            for piece, snap in others.items()
            if snapper.piece_km[piece] > snapper.piece_km[own.piece]
            and (snap.km <= own.km + _PAST_A_CLOSURE_KM or not self.is_shut_off_from(snap))
        }

    def is_shut_off_from(self, snap: Snap) -> bool:
        """Whether the nearest road does lead to another, but only through something closed."""
        return bool(self._snapper.island[snap.piece] == self._snapper.island[self.nearest.piece])


def position(location: Any) -> LatLon:
    if isinstance(location, LatLon):
        return location
    centre = location.representative_point()
    return LatLon(centre.y, centre.x)


def connect(anchors: Sequence[Anchor]) -> list[Snap]:
    """Put all the points on one piece of the network if that can be done, moving them least."""
    nearest = [anchor.nearest for anchor in anchors]
    if all(snap.piece == nearest[0].piece for snap in nearest):
        return nearest
    shared = set(anchors[0].options).intersection(*(anchor.options for anchor in anchors[1:]))
    choices = [[anchor.options[piece] for anchor in anchors] for piece in sorted(shared)]
    return min(choices, key=lambda snaps: sum(snap.km for snap in snaps), default=nearest)
