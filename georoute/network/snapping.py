"""Join points and fields to the roads."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely

from georoute._lazy import lazy
from georoute.geo.coordinates import LatLon
from georoute.geo.geodesy import Plane, plane_at
from georoute.network.road_network import Network
from georoute.network.rtree import HIT, RTree, find_edges, level_starts
from georoute.wording.about_trips import Joining
from georoute.wording.reason import Reason

Location: TypeAlias = LatLon | shapely.Geometry  # a point, or a shape in lon/lat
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
    component: int  # which component of the network it is on


class Snapper:
    """Finds the roads near a point.

    The choice of road ignores the vehicle, so a weak bridge is reported, not hopped over.
    """

    def __init__(
        self, network: Network, usable: np.ndarray, component: np.ndarray, island: np.ndarray
    ) -> None:
        """`component` numbers the vertices by what hangs together by roads open to some vehicle.

        `island` numbers those components by what hangs together at all.
        """
        self.network, self._component, self._island = network, component, island
        extract = network.extract
        starts = level_starts(len(network.km))
        self._tree = RTree(
            network.boxes, starts, network.span, extract.lon, extract.lat, network.along_km, usable
        )

    @lazy
    def component_km(self) -> np.ndarray:
        """The length of road in each component."""
        km = self.network.km * self._tree.usable
        return np.bincount(self._component[self.network.ends[:, 0]], km, self._component.max() + 1)

    def at_vertex(self, vertex: int) -> Snap:
        at = self.network.vertex_location(vertex)
        return Snap(-1, 0.0, vertex, vertex, 0.0, at, self._component.item(vertex))

    def nearest(self, location: Location, limit_km: float) -> Snap | None:
        """Where a point or a shape joins its nearest road, if there is one within the limit."""
        if not isinstance(location, LatLon):
            return self._nearest_to_shape(location, limit_km)
        plane, hits = plane_at(*location), np.empty(1, HIT)
        # The tree is walked in a fixed order, so a small radius first saves most of the walk.
        for radius_km in (min(limit_km, 0.1), limit_km):
            if find_edges(self._tree, plane, float(radius_km), hits):
                return self._snap(plane, *hits.item(0))
        return None

    def fallbacks(self, location: Location, own: Snap, limit_km: float) -> dict[int, Snap]:
        """By component: a point's own snap, and its nearest on each larger component nearby."""
        others = self._by_component(location, limit_km) if limit_km else {}
        # A point steps round a bollard to the next street, but not across a closed bridge.
        return {own.component: own} | {
            component: snap
            for component, snap in others.items()
            if self.component_km[component] > self.component_km[own.component]
            and (snap.km <= own.km + _PAST_A_CLOSURE_KM or not self.on_one_island(own, snap))
        }

    def on_one_island(self, first: Snap, second: Snap) -> bool:
        """Whether roads join the two, if closed ones are counted."""
        return bool(self._island[first.component] == self._island[second.component])

    def nearest_of_any(self, point: LatLon, limit_km: float) -> int | None:
        """The nearest road edge, even one that no point may join."""
        tree, hits = self._tree._replace(usable=~self.network.is_control), np.empty(1, HIT)
        found = find_edges(tree, plane_at(*point), float(limit_km), hits)
        return int(hits["edge"][0]) if found else None

    def _by_component(self, location: Any, limit_km: float) -> dict[int, Snap]:
        """The nearest road of each component within the limit."""
        if isinstance(location, LatLon):
            plane = plane_at(*location)
            hits = self._within(plane, limit_km)
            hits = hits[self._nearest_of_each_component(hits["edge"], hits["km"])]
            snaps = [self._snap(plane, *hit) for hit in hits.tolist()]
        else:
            snaps = self._snaps_to_shape(location, limit_km)
        return {snap.component: snap for snap in snaps}

    def _nearest_to_shape(self, shape: Any, limit_km: float) -> Snap | None:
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
        for best in self._nearest_of_each_component(edges, km):
            if km[best] <= limit_km:
                at = shapely.get_point(shapely.shortest_line(outline, lines[best]), 1)
                fraction = float(np.nan_to_num(lines[best].project(at, normalized=True)))
                snaps.append(
                    self._snap(plane, int(edges[best]), float(km[best]), fraction, at.x, at.y)
                )
        return snaps

    def _nearest_of_each_component(self, edges: np.ndarray, km: np.ndarray) -> np.ndarray:
        order = np.argsort(km, kind="stable")
        components = self._component[self.network.ends[edges[order], 0]]
        return order[np.unique(components, return_index=True)[1]]

    def _within(self, plane: Plane, radius_km: float) -> np.ndarray:
        hits = np.empty(256, HIT)
        while (count := find_edges(self._tree, plane, float(radius_km), hits)) > len(hits):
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
        return Snap(edge, fraction, tail, head, km, at, self._component.item(tail))

    def why_off_road(self, location: Location, name: str, limit_km: float) -> Reason:
        point, asked = position(location), {"point": name, "limit_km": limit_km}
        nearest = self.nearest(point, _HALF_THE_EARTH_KM)
        if nearest is None:
            return Reason(Joining.ALL_CLOSED, **asked)
        km = point.km_to(nearest.at) if nearest.km > 50 else nearest.km
        swapped = LatLon(point.lon, point.lat)
        if abs(swapped.lat) <= 90 and self.nearest(swapped, max(limit_km, km / 50)):
            return Reason(Joining.SWAPPED, **asked, km=km, swapped=swapped)
        if km > 20:
            return Reason(Joining.OUTSIDE, **asked, km=km, bounds=self.network.bounds)
        return Reason(Joining.TOO_FAR, **asked, km=km)


def position(location: Location) -> LatLon:
    """A point itself, or a point within a shape."""
    if isinstance(location, LatLon):
        return location
    centre = location.representative_point()
    return LatLon(centre.y, centre.x)
