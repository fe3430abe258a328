"""Fields, elevators and other lists of points, from a file, a frame or a list."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import shapely

from georoute._text import fold, read_number
from georoute.errors import InputError
from georoute.ingest import layers
from georoute.ingest.coordinates import LatLon, checked_point, read_angle, read_pair
from georoute.ingest.tables import Row, Table

LIMIT_SITES = 50_000
_COLUMNS = {
    "name": (
        *("name", "название", "наименование", "имя", "field", "field name", "поле", "elevator"),
        *("элеватор", "название поля", "номер поля", "№ поля", "place", "site", "пункт"),
        *("населенный пункт", "title", "label", "id", "номер", "№"),
    ),
    "lat": ("lat", "latitude", "широта", "шир", "y"),
    "lon": ("lon", "longitude", "long", "lng", "долгота", "долг", "x"),
    "point": (
        *("lat lon", "lat long", "lat lng", "latlon", "latitude longitude", "широта долгота"),
        *("coordinates", "coords", "координаты", "point", "location", "position", "gps", "точка"),
    ),
    "reversed point": ("lon lat", "lng lat", "longitude latitude", "долгота широта"),
    "wkt": ("wkt", "geometry", "geom"),
    "tonnes": (
        *("tonnes", "tonne", "tons", "тонн", "тонны", "тоннаж", "t", "т", "tonnage", "weight"),
        *("масса", "вес", "урожай", "валовой сбор"),
    ),
    "capacity": ("capacity", "capacity t", "вместимость", "емкость", "мощность", "лимит"),
    "price": ("price", "price per tonne", "price per t", "цена", "цена за тонну", "цена за т"),
}
_LOCATORS = frozenset({"name", "point", "reversed point", "wkt"})
_WANTED = "name, or lat and lon (also in Russian: название, широта, долгота)"


@dataclass(frozen=True)
class Site:
    """A point or an area to be joined to the roads."""

    name: str
    location: Any  # a LatLon, a shapely geometry, or text to be read as a point
    where: str = ""  # the file and row that it came from
    tonnes: float | None = None
    capacity: float | None = None
    price: float | None = None


@dataclass(frozen=True)
class Sites:
    sites: list[Site]
    source: str
    notes: list[str]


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
    """Read a file, a (Geo)DataFrame, a list of points, or a mapping of names to points."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_file_name(source)):
        table = layers.read_layer(Path(source), _COLUMNS, _can_locate, _WANTED)
        return _from_table(table, str(source), amounts)
    role = f"the {role}"
    if hasattr(source, "to_frame"):
        source = source.to_frame("geometry" if hasattr(source, "crs") else "name")
    if hasattr(source, "itertuples"):
        frame = (
            source
            if source.index.dtype.kind in "iu" or "name" in source
            else source.reset_index(names="name")
        )
        return _from_table(layers.read_frame(frame, _COLUMNS, role), role, amounts)
    if isinstance(source, Mapping):
        sites = [Site(str(name), site_of(point).location) for name, point in source.items()]
    elif is_one_point(source):
        sites = [site_of(source)]
    else:
        sites = [site_of(point) for point in source]
    return _checked(Sites(sites, role, []))


def _is_file_name(text: str) -> bool:
    return text.lower().endswith((*layers.SUFFIXES, ".xls", ".ods")) or os.path.isfile(text)  # noqa: PTH113


def is_one_point(source: Any) -> bool:
    if isinstance(source, str) or not hasattr(source, "__iter__"):
        return True
    return isinstance(source, tuple) and len(source) == 2 and isinstance(source[0], Real)


def _can_locate(columns: frozenset[str]) -> bool:
    return bool(columns & _LOCATORS) or columns >= {"lat", "lon"}


def _from_table(table: Table, source: str, amounts: bool) -> Sites:
    sites, notes = [], []
    named: dict[str, Site] = {}
    for row in table.rows:
        if _is_totals_row(row, table):
            notes.append(f"{row.where} is taken for a totals row and left out.")
            continue
        location = _location(row)
        name = " ".join(row.text("name").split())
        if location is None and not name:
            raise InputError(f"{row.where} has neither coordinates nor a name. Fill or remove it.")
        site = Site(
            name or row.where.removeprefix(source).strip(", "),
            name if location is None else location,
            row.where,
            *(_amount(table, row, c) for c in ("tonnes", "capacity", "price") if amounts),
        )
        first = named.setdefault(fold(site.name), site)
        if first is not site:
            raise InputError(
                f"{row.where}: the name {name!r} is a duplicate of "
                f"{first.where.removeprefix(source).strip(', ')}. Give each row its own name."
            )
        sites.append(site)
    return _checked(Sites(sites, source, notes))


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
        return False
    try:
        location = _location(row)
    except InputError:
        return True
    if isinstance(location, LatLon) and row.text("lat") and len(table.rows) > 2:
        lats = [read_angle(other.text("lat")) for other in table.rows if other is not row]
        return math.isclose(location.lat, sum(lat[0] for lat in lats if lat), abs_tol=0.01)
    return location is None or isinstance(location, str)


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
