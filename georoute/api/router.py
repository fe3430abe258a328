"""Ask for routes, matrices, plans and catchments."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from georoute.api.region import Region
from georoute.api.results import Catchment, Comparison, Plan, Roads, Route, Trips
from georoute.errors import InputError
from georoute.ingest.local_rules import LocalSource, read_local_rules
from georoute.ingest.sites import is_one_point, read_sites, site_of
from georoute.network.snapping import Anchor
from georoute.planning.catchment import CatchmentArea
from georoute.planning.harvest import Harvest
from georoute.report.catchment_document import CatchmentDocument
from georoute.report.matrix_document import MatrixDocument
from georoute.report.plan_document import PlanDocument
from georoute.report.roads_document import RoadsDocument
from georoute.report.trip_document import TripDocument
from georoute.report.wording import Context
from georoute.routing.locating import Terminal, anchor_of, terminals_of
from georoute.routing.matrix import Matrix
from georoute.routing.scenario import Scenario, read_amount
from georoute.routing.tariff import Tariff
from georoute.routing.trip import Trip
from georoute.settings.loading import ConfigSource, load_config


class Router:
    """One vehicle, load, day and set of prices on a region. Threads can share it.

    `config` is a settings file, or a dict of the same form. `load` is in tonnes and defaults to
    the full payload; `date` defaults to today. `local` is a file of local rules, a dict of the
    TOML file's form, or a list of those.

    A point is a name, text such as "47.24,9.53", a (lat, lon) pair or a shapely geometry in
    lon/lat. Many points are a list, a dict by name, a (Geo)DataFrame or the path of a file.
    """

    def __init__(
        self,
        region: Region,
        *,
        config: ConfigSource = None,
        vehicle: str | None = None,
        load: float | str | None = None,
        date: datetime.date | str | None = None,
        wet: bool = False,
        local: LocalSource | Sequence[LocalSource] | None = None,
        fuel_price: float | str | None = None,
    ) -> None:
        if not isinstance(region, Region):
            raise InputError("A Router needs a Region. Make one with georoute.load_region(...).")
        loaded = load_config(config)
        if fuel_price is not None:
            price = {"fuel_price": read_amount(fuel_price, "fuel price")}
            loaded = replace(loaded, settings=loaded.settings.model_copy(update=price))
        scenario = Scenario.of(loaded, vehicle, load, date, wet)
        self._tariff = Tariff(
            region._atlas(loaded.settings.roads, read_local_rules(local)), scenario
        )
        self._context = Context(region.name, region._gazetteer, self._tariff)

    def __repr__(self) -> str:
        return f"<Router on {self._context.region}: {self._context.circumstances}>"

    def route(self, start: Any, end: Any, *, via: Any = (), method: str = "exact") -> Route:
        """The cheapest route, through the `via` points in turn."""
        trip = self._trip(start, end, via, method)
        return Route(trip.cheapest, trip, self._context)

    def compare(self, start: Any, end: Any, *, via: Any = (), method: str = "exact") -> Comparison:
        """The cheapest, the shortest and the fastest route, priced alike."""
        return Comparison(TripDocument(self._trip(start, end, via, method), self._context))

    def matrix(self, sources: Any, targets: Any, *, via: Any = (), method: str = "exact") -> Any:
        """A DataFrame with a row for each pair. One with no route has NaNs and a `reason`."""
        return self.trips(sources, targets, via=via, method=method).to_dataframe()

    def trips(self, sources: Any, targets: Any, *, via: Any = (), method: str = "exact") -> Trips:
        """As `matrix`, but as a result that can draw and save itself."""
        (starts, ends), context = self._terminals({"sources": sources, "targets": targets})
        matrix = Matrix(self._tariff, starts, ends, self._stops(via), method)
        return Trips(MatrixDocument(matrix, context))

    def plan(self, fields: Any, elevators: Any, *, via: Any = (), method: str = "exact") -> Plan:
        """Place as much grain as can be placed, and keep the most money.

        Fields have `tonnes`; elevators may have a `capacity` and a `price` a tonne. Only the loaded
        way goes through `via`.
        """
        lists = {"fields": fields, "elevators": elevators}
        (starts, ends), context = self._terminals(lists, amounts=True)
        harvest = Harvest(self._tariff, starts, ends, self._stops(via), method)
        return Plan(PlanDocument(harvest, context))

    def catchment(self, targets: Any, *, up_to: float | Sequence[Any] = ()) -> Catchment:
        """What a trip to the cheapest of the targets costs from every road, in bands of money."""
        given = [up_to] if isinstance(up_to, int | float | str) else up_to
        limits = [read_amount(limit, "limit of a band") for limit in given]
        (ends,), context = self._terminals({"targets": targets})
        area = CatchmentArea(self._tariff, ends, limits, context.gazetteer)
        return Catchment(CatchmentDocument(area, context))

    def roads(self) -> Roads:
        """The classified network, and what of it this vehicle may use."""
        return Roads(RoadsDocument(self._context))

    def _anchor(self, point: Any) -> Anchor:
        return anchor_of(site_of(point), self._context.gazetteer, self._tariff)

    def _stops(self, via: Any) -> list[Anchor]:
        points = [] if via is None else [via] if is_one_point(via) else via
        return [self._anchor(point) for point in points]

    def _trip(self, start: Any, end: Any, via: Any, method: str) -> Trip:
        return Trip(
            self._tariff, [self._anchor(start), *self._stops(via), self._anchor(end)], method
        )

    def _terminals(
        self, lists: dict[str, Any], *, amounts: bool = False
    ) -> tuple[list[list[Terminal]], Context]:
        read = [read_sites(source, role, amounts=amounts) for role, source in lists.items()]
        terminals = [
            terminals_of(each.sites, self._context.gazetteer, self._tariff) for each in read
        ]
        notes = tuple(dict.fromkeys(note for each in read for note in each.notes))
        return terminals, replace(self._context, notes=notes)
