"""Results that can draw and save themselves. Routers make them; their constructors are private."""

import html
from pathlib import Path as FilePath
from typing import Any, Generic, TypeVar

from georoute._files import PathLike
from georoute.costs.rates import Part
from georoute.errors import InputError
from georoute.report import records, writers
from georoute.report.catchment_document import CatchmentDocument
from georoute.report.document import Document, first
from georoute.report.matrix_document import MatrixDocument
from georoute.report.plan_document import HAUL_COLUMNS, PlanDocument
from georoute.report.roads_document import RoadsDocument
from georoute.report.trip_document import TripDocument
from georoute.report.wording import Context
from georoute.report.writers import Sheet
from georoute.routing.path import Path
from georoute.routing.trip import Trip
from georoute.routing.values import Cost, Segment

_Document = TypeVar("_Document", bound=Document)


class Route:
    """One route, priced. Its figures are not rounded."""

    def __init__(self, path: Path, trip: Trip, context: Context) -> None:
        self._path, self._trip, self._context = path, trip, context

    def __repr__(self) -> str:
        return f"<Route: {self.km:.2f} km, {self.cost.total:.2f} {self._context.currency}>"

    @property
    def cost(self) -> Cost:
        return self._path.cost

    @property
    def km(self) -> float:
        return float(self._path.parts[Part.KM])

    @property
    def guessed_km(self) -> float:
        """The length on which the category is a guess."""
        return float(self._path.parts[Part.GUESSED_KM])

    @property
    def km_by_category(self) -> dict[str, float]:
        return dict(self._path.km_by_category)

    @property
    def driving_minutes(self) -> float:
        return float(self._path.parts[Part.DRIVING])

    @property
    def repair_minutes(self) -> float:
        """The repair time that the trip causes on average."""
        return float(self._path.parts[Part.REPAIR])

    @property
    def litres(self) -> float:
        return float(self._path.parts[Part.LITRES])

    @property
    def geometry(self) -> Any:
        """A shapely line in lon/lat; None on an edge table, which has no coordinates."""
        return None if self._context.schematic else self._path.line

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self._path.segments

    @property
    def warnings(self) -> list[str]:
        return self._trip.warnings(self._path)

    def to_geodataframe(self) -> Any:
        """A row for each segment."""
        return writers.geo_frame(Sheet(records.SEGMENT_COLUMNS, records.segment_rows(self._path)))


class _Result(Generic[_Document]):
    def __init__(self, document: _Document) -> None:
        self._document = document

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary}>"

    def _repr_html_(self) -> str:
        page = html.escape(self.to_html())
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 820px; border: 0"></iframe>'

    @property
    def summary(self) -> str:
        """The answer in a sentence."""
        return self._document.headline()

    @property
    def warnings(self) -> list[str]:
        return self._document.warnings()

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return self._document.record()

    def to_html(self) -> str:
        """The report: one page that needs no network."""
        return self._document.html()

    def to_folium(self) -> Any:
        """The report's map, as a `folium.Map` to add to."""
        from georoute.report.folium_map import folium_map

        return folium_map(self._document.scene())

    def to_geodataframe(self) -> Any:
        """What a `.geojson` file holds."""
        if self._document.context.schematic:
            raise InputError("An edge table has no coordinates, so it makes no GeoDataFrame.")
        return writers.geo_frame(first(self._document.layers()))

    def save(self, path: PathLike) -> None:
        """Write a file, whole or not at all. Its extension picks the format."""
        self._document.save(FilePath(path))


class Comparison(_Result[TripDocument]):
    """The three routes of one trip."""

    @property
    def cheapest(self) -> Route:
        return self._route("cheapest")

    @property
    def shortest(self) -> Route:
        return self._route("shortest")

    @property
    def fastest(self) -> Route:
        return self._route("fastest")

    @property
    def saving(self) -> float:
        """What the cheapest route saves over the shortest."""
        return self.shortest.cost.total - self.cheapest.cost.total

    def _route(self, name: str) -> Route:
        trip = self._document.trip
        return Route(getattr(trip, name), trip, self._document.context)


class Trips(_Result[MatrixDocument]):
    """The cheapest trip for each pair of a matrix."""

    def to_dataframe(self) -> Any:
        import pandas as pd

        return pd.DataFrame(self._document.columns)


class Plan(_Result[PlanDocument]):
    """Which field's grain goes to which elevator."""

    @property
    def total(self) -> float:
        """The cost of all the hauls."""
        return self._document.harvest.best.sum("cost")

    @property
    def saving(self) -> float | None:
        """The money kept over habit; None if habit would place less grain."""
        return self._document.harvest.saving

    @property
    def hauls(self) -> Any:
        """A DataFrame with a row for each haul."""
        rows = [self._document.haul_record(haul) for haul in self._document.harvest.best.hauls]
        return writers.data_frame(Sheet(HAUL_COLUMNS, rows))

    @property
    def unplaced(self) -> Any:
        """A DataFrame of the grain that stays, with the reason."""
        return writers.data_frame(self._document.sheets()["Unplaced"])


class Catchment(_Result[CatchmentDocument]):
    """The cost of reaching some points from every road."""


class Roads(_Result[RoadsDocument]):
    """The classified network."""
