"""Fields, elevators and other lists of points, from a file, a frame or a list."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import shapely

from georoute._text import fold, read_number
from georoute.errors import InputError
from georoute.farm_files import layers
from georoute.farm_files.headers import match_headers
from georoute.farm_files.rows import Row, Table
from georoute.farm_files.tables import Wanted
from georoute.geo.coordinates import LatLon, checked_point, read_angle, read_pair
from georoute.wording.about_files import FileNote
from georoute.wording.reason import Reason

LIMIT_SITES = 50_000
_COLUMNS = {
    "name": (
        *(
            "name",
            "название",
            "назва",
            "наименование",
            "имя",
            "field",
            "field name",
            "поле",
            "elevator",
        ),
        *("элеватор", "название поля", "номер поля", "№ поля", "place", "site", "пункт"),
        *("title", "label", "id", "номер", "№"),
    ),
    "lat": ("lat", "latitude", "широта", "широт", "шир", "y"),
    "lon": ("lon", "longitude", "long", "lng", "долгота", "долго", "долг", "x"),
    "point": (
        *("lat lon", "lat long", "lat lng", "latlon", "latitude longitude", "широта долгота"),
        *("coordinates", "coords", "координаты", "point", "location", "position", "gps", "точка"),
        *("village", "settlement", "населенный пункт", "деревня"),
    ),
    "reversed point": ("lon lat", "lng lat", "longitude latitude", "долгота широта"),
    "wkt": ("wkt", "geometry", "geom"),
    "tonnes": (
        *("tonnes", "tonne", "tons", "тонн", "тонны", "тоннаж", "tonnage", "weight", "масса"),
        *(
            "вес",
            "валовой сбор",
            "harvest",
            "урожай",
            "quantity",
            "количество",
            "yield t",
            "t",
            "т",
        ),
    ),
    "capacity": (
        *("capacity", "вместимость", "емкость", "мощность", "лимит", "max tonnes", "limit"),
        *("вмест", "емкос"),  # as a Shapefile cuts them
    ),
    "price": ("price", "цена"),
}
_LOCATORS = frozenset({"name", "point", "reversed point", "wkt"})
_WANTED = "name, or lat and lon (also in Russian: название, широта, долгота)"


@dataclass(frozen=True)
class Site:
    """A point or an area to be joined to the roads."""

    name: str
    location: Any  # a LatLon, a shapely geometry, or text to be read as a point
    where: Reason | str = ""  # the file and row that it came from
    tonnes: float | None = None
    capacity: float | None = None
    price: float | None = None


@dataclass(frozen=True)
class Sites:
    """The sites of one file or list, and what is uncertain in the reading."""

    sites: list[Site]
    source: str
    notes: list[Reason]


def site_of(point: Any) -> Site:
    """A site from text, a (lat, lon) pair or a shapely geometry in lon/lat."""
    if isinstance(point, str | Integral):
        return Site(str(point).strip(), str(point))
    if isinstance(point, shapely.Geometry) and not point.is_empty:
        centre = point.centroid
        return Site(str(checked_point(centre.y, centre.x)), _simplest(point))
    try:
        lat, lon = point
        location = checked_point(float(lat), float(lon))
    except (TypeError, ValueError):
        raise InputError(f"{point!r} is not a point. Give a name or (lat, lon).") from None
    return Site("", location)


def read_sites(source: Any, role: str, *, amounts: bool = False) -> Sites:
    """Read a file, a (Geo)DataFrame, a list of points, or a mapping of names to points.

    With `amounts`, `fields` have tonnes and `elevators` may have a capacity and a price.
    """
    is_origin = role in ("fields", "sources")
    wanted = Wanted(_COLUMNS, _WANTED, _can_locate, lambda found: ("tonnes" in found) == is_origin)
    read: tuple[str, ...] = ("tonnes",) if is_origin else ("capacity", "price")
    if not amounts:
        read = ()
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_file_name(source)):
        return _from_table(layers.read_layer(Path(source), wanted), str(source), read)
    role = f"the {role}"
    if hasattr(source, "to_frame"):
        source = source.to_frame("geometry" if hasattr(source, "crs") else source.name or "name")
    if hasattr(source, "itertuples"):
        return _from_table(layers.read_frame(_with_index(source), wanted, role), role, read)
    if isinstance(source, Mapping):
        sites = [Site(str(name), site_of(point).location, name) for name, point in source.items()]
    elif is_one_point(source):
        sites = [site_of(source)]
    else:
        sites = [site_of(point) for point in source]
    return _checked(Sites(sites, role, []))


def _with_index(frame: Any) -> Any:
    """An index of labels names the rows, unless a column does."""
    if "name" in match_headers(map(str, frame.columns), _COLUMNS).positions:
        return frame
    if any(frame.index.names):
        return frame.reset_index(allow_duplicates=True)
    is_counter = frame.index.dtype.kind in "iu"
    return frame if is_counter else frame.assign(name=[str(label) for label in frame.index])


def _is_file_name(text: str) -> bool:
    return text.lower().endswith((*layers.SUFFIXES, ".xls", ".ods")) or os.path.isfile(text)  # noqa: PTH113


def is_one_point(source: Any) -> bool:
    if isinstance(source, str) or not hasattr(source, "__iter__"):
        return True
    return isinstance(source, tuple) and len(source) == 2 and isinstance(source[0], Real)


def _can_locate(columns: set[str]) -> bool:
    return bool(columns & _LOCATORS) or columns >= {"lat", "lon"}


def _from_table(table: Table, source: str, amounts: tuple[str, ...]) -> Sites:
    sites, notes = [], list(table.notes)
    named: dict[str, Site] = {}
    for row in table.rows:
        if _is_totals_row(row, table):
            notes.append(Reason(FileNote.TOTALS_ROW, row=row.where))
            continue
        location = _location(row)
        name = " ".join(
            (row.text("name") or (location if isinstance(location, str) else "")).split()
        )
        if location is None and not name:
            raise InputError(f"{row.where} has neither coordinates nor a name. Fill or remove it.")
        site = Site(
            name or str(row.where).removeprefix(source).strip(", "),
            name if location is None else location,
            row.where,
            **{column: _amount(table, row, column) for column in amounts},
        )
        first = named.setdefault(fold(site.name), site)
        if first is not site:
            raise InputError(
                f"{row.where}: the name {name!r} is a duplicate of "
                f"{str(first.where).removeprefix(source).strip(', ')}. Give each row its own name."
            )
        sites.append(site)
    notes += _missing_columns(table, source, amounts)
    return _checked(Sites(sites, source, notes))


def _missing_columns(table: Table, source: str, amounts: tuple[str, ...]) -> Iterator[Reason]:
    """Speak up where a column is lacking and one that was not read may have been meant for it."""
    unread = table.unused_numbers + ["tonnes"] * (
        "capacity" in amounts and "tonnes" in table.columns
    )
    listed = f"These columns of numbers are not read: {', '.join(unread)}." if unread else ""
    missing = [column for column in amounts if column not in table.columns]
    if "tonnes" in missing and table.rows:
        raise InputError(
            f"{source} has no tonnes: no column is headed tonnes or тонн. {listed}".strip()
        )
    has_places = table.columns & {"lat", "point", "reversed point", "wkt"}
    if len(unread) > 1 and not has_places and all(row.geometry is None for row in table.rows):
        yield Reason(FileNote.BY_NAME, file=source, headers=tuple(unread))
    elif missing and unread:
        yield Reason(
            FileNote.LACKS, file=source, meaning=" or ".join(missing), headers=tuple(unread)
        )


def _checked(found: Sites) -> Sites:
    if not found.sites:
        raise InputError(f"There are no points in {found.source}.")
    if len(found.sites) > LIMIT_SITES:
        raise InputError(f"There are over {LIMIT_SITES:,} points in {found.source}: split them up.")
    return found


def _amount(table: Table, row: Row, column: str) -> float | None:
    value = table.number(row, column)
    if value is not None and not 0 <= value <= 1e9:
        raise InputError(f"{row.where}: {column} should be from 0 to 1,000,000,000, not {value:g}.")
    return value


def _is_totals_row(row: Row, table: Table) -> bool:
    """A place may be called Total, but then it has coordinates that are not a column's sum."""
    if not table.is_total(row):
        is_bare = row.geometry is None and not any(map(row.text, (*_LOCATORS, "lat", "lon")))
        return is_bare and row is table.rows[-1] and len(table.rows) > 2 and _is_sum(row, table)
    try:
        location = _location(row)
    except InputError:
        return True
    if isinstance(location, LatLon) and row.text("lat") and len(table.rows) > 2:
        lats = [read_angle(other.text("lat")) for other in table.rows if other is not row]
        return math.isclose(location.lat, sum(lat[0] for lat in lats if lat), abs_tol=0.01)
    return location is None or isinstance(location, str)


def _is_sum(row: Row, table: Table) -> bool:
    column = "tonnes" if row.text("tonnes") else "capacity"
    *others, own = (table.number(each, column) or 0.0 for each in table.rows)
    return own > 0 and math.isclose(own, sum(others), rel_tol=1e-3)


def _location(row: Row) -> Any:
    if row.geometry is not None:
        return _simplest(row.geometry)
    if row.text("lat") or row.text("lon"):
        return _in_range(_degrees(row, "lat"), _degrees(row, "lon"), row)
    for column in ("point", "reversed point"):
        if text := row.text(column):
            if (pair := read_pair(text)) is None:
                return text
            return _in_range(*(pair if column == "point" else pair[::-1]), row)
    if text := row.text("wkt"):
        shape = shapely.from_wkt(text, on_invalid="ignore")
        if shape is None or shape.is_empty:
            raise InputError(f"{row.where}: {text[:40]!r} is not a geometry in WKT.")
        _in_range(shape.centroid.y, shape.centroid.x, row)
        return _simplest(shape)
    return None


def _degrees(row: Row, column: str) -> float:
    text = row.text(column)
    plain = read_number(text.replace(",", "."), ".")
    angle = read_angle(text) if plain is None else (plain, "")
    if angle is None:
        problem = f"{text!r} is not a coordinate" if text else "is empty"
        raise InputError(f"{row.where}: {column} {problem}.")
    if angle[1] and (angle[1] in "NS") != (column == "lat"):
        raise InputError(f"{row.where}: {column} is {text}. The lat and lon columns look swapped.")
    return angle[0]


def _in_range(lat: float, lon: float, row: Row) -> LatLon:
    if max(abs(lat), abs(lon)) > 360:
        raise InputError(
            f"{row.where}: {lat:.10g}, {lon:.10g} look like projected coordinates, and a table has "
            "no CRS. Give degrees, or a GIS file that names its CRS."
        )
    try:
        return checked_point(lat, lon)
    except InputError as error:
        raise InputError(f"{row.where}: {error}") from None


def _simplest(shape: Any) -> Any:
    return LatLon(shape.y, shape.x) if shape.geom_type == "Point" else shape
