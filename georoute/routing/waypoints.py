"""From what the user wrote to a place on the roads."""

from collections.abc import Iterator, Sequence

from georoute._lazy import lazy
from georoute.errors import InputError
from georoute.farm_files.sites import Site
from georoute.geo.coordinates import LatLon
from georoute.network.gazetteer import Gazetteer
from georoute.network.snapping import Location, Snap, position
from georoute.routing.costing import Costing
from georoute.routing.values import Pin
from georoute.wording.about_trips import Joining
from georoute.wording.reason import Reason


class Waypoint:
    """A site joined to the roads. One that is too far from any says why in `off_road`."""

    def __init__(self, site: Site, location: Location | int, costing: Costing) -> None:
        """`location` may be the number of an edge table's vertex."""
        self.site, self._snapper = site, costing.snapper
        self._limit_km = costing.settings.trip.max_distance_to_road_km
        self.off_road: Reason | None = None
        self.location: Location
        if isinstance(location, int):
            self.nearest = self._snapper.at_vertex(location)
            self.location, self._limit_km = self.nearest.at, 0.0
            return
        self.location = location
        if nearest := self._snapper.nearest(location, self._limit_km):
            self.nearest = nearest
        else:
            self.off_road = self._snapper.why_off_road(location, self.name, self._limit_km)

    @property
    def name(self) -> str:
        return self.site.name or str(self.position)

    @property
    def position(self) -> LatLon:
        """Where its marker goes."""
        return position(self.location)

    @lazy
    def by_component(self) -> dict[int, Snap]:
        """Its nearest road, and the roads to fall back on if that one leads nowhere."""
        return self._snapper.fallbacks(self.location, self.nearest, self._limit_km)

    def why_moved_to(self, snap: Snap) -> Reason:
        is_shut_off = self._snapper.on_one_island(self.nearest, snap)
        kind = Joining.BEHIND_CLOSURE if is_shut_off else Joining.NOT_CONNECTED
        return Reason(kind, point=self.name, km=snap.km)


def waypoint_of(site: Site, gazetteer: Gazetteer, costing: Costing) -> Waypoint:
    """Join one site to the roads. Being off them is an error."""
    waypoint = _joined(site, gazetteer, costing)
    if waypoint.off_road:
        raise InputError(str(waypoint.off_road))
    return waypoint


def waypoints_of(sites: Sequence[Site], gazetteer: Gazetteer, costing: Costing) -> list[Waypoint]:
    """Join many sites. One off the roads does not stop the rest; one that makes no sense does."""
    waypoints = []
    for site in sites:
        try:
            waypoint = _joined(site, gazetteer, costing)
            if waypoint.off_road and waypoint.off_road.kind is Joining.SWAPPED:
                raise InputError(f"{waypoint.off_road} The coordinates look swapped.")
        except InputError as error:
            raise InputError(f"{site.where}: {error}" if site.where else str(error)) from None
        waypoints.append(waypoint)
    return waypoints


def connect(waypoints: Sequence[Waypoint]) -> list[Snap]:
    """Put all the points on one component of the network if that can be done, moving them least."""
    nearest = [waypoint.nearest for waypoint in waypoints]
    if all(snap.component == nearest[0].component for snap in nearest):
        return nearest
    shared = set.intersection(*(set(waypoint.by_component) for waypoint in waypoints))
    choices = [[each.by_component[component] for each in waypoints] for component in sorted(shared)]
    return min(choices, key=lambda snaps: sum(snap.km for snap in snaps), default=nearest)


def moved_points(waypoints: Sequence[Waypoint], snaps: Sequence[Snap]) -> Iterator[Pin]:
    """Warn of each point that had to pass over its nearest road."""
    for waypoint, snap in zip(waypoints, snaps, strict=True):
        if snap is not waypoint.nearest:
            yield Pin(waypoint.why_moved_to(snap), snap.at)


def _joined(site: Site, gazetteer: Gazetteer, costing: Costing) -> Waypoint:
    location = gazetteer.locate(site.location) if isinstance(site.location, str) else site.location
    if costing.network.extract.schematic and not isinstance(location, int):
        raise InputError("An edge table has no coordinates. Name one of its vertices.")
    return Waypoint(site, location, costing)
