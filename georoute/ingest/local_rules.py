"""Read what the farm knows about its roads, from TOML or a GIS file."""

import datetime
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import shapely
from pydantic import BeforeValidator, Field, model_validator

from georoute._files import PathLike
from georoute._text import fold
from georoute.errors import InputError
from georoute.ingest import layers
from georoute.ingest.coordinates import checked_point, read_pair
from georoute.ingest.rows import Row, cell_text
from georoute.ingest.tables import Wanted
from georoute.settings.documents import (
    Document,
    NotNegative,
    Positive,
    Section,
    fold_keys,
    read_toml,
    validated,
)
from georoute.settings.schema import CategoryName

LocalSource = PathLike | Mapping[str, Any]
Day = tuple[int | None, int, int]  # year (None for every year), month, day
LIMIT_RULES = 10_000
_COLUMNS = {
    "category": ("category", "категория"),
    "closed": ("closed", "close", "закрыта", "закрыто"),
    "closed_from": ("closed from", "closed fro", "закрыта с"),  # A Shapefile cuts names at ten.
    "closed_until": ("closed until", "closed unt", "closed to", "закрыта по", "закрыта до"),
    "open": ("open", "открыта", "открыто"),
    "maxweight_t": ("maxweight t", "maxweight", "max weight", "max weight t", "weight limit"),
    "toll": ("toll", "плата"),
    "toll_per_km": ("toll per km", "toll per k"),
    "note": ("note", "name", "название", "примечание"),
}
_OF_THE_FORMAT = ("id", "fid", "tessellate", "extrude", "visibility", "altitudemode")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _flag(value: Any) -> bool:
    word = fold(cell_text(value))
    if word not in ("true", "yes", "y", "1", "да", "false", "no", "n", "0", "нет"):
        raise ValueError("should be true or false (or yes or no)")
    return word in ("true", "yes", "y", "1", "да")


def _day(value: Any) -> Day:
    text = value.isoformat()[:10] if isinstance(value, datetime.date) else str(value).strip()
    found = re.fullmatch(
        r"(?:(?P<year>\d{4})[-/])?(?P<month>\d\d)[-/](?P<day>\d\d)", text
    ) or re.fullmatch(r"(?P<day>\d\d?)\.(?P<month>\d\d)(?:\.(?P<year>\d{4}))?", text)
    try:
        if not found or ("/" in text and not found["year"]) or isinstance(value, float):
            raise ValueError
        year = int(found["year"]) if found["year"] else None
        day = datetime.date(year or 2000, int(found["month"]), int(found["day"]))
    except ValueError:
        raise ValueError('should be a date, 2027-04-01, or "04-01" for every 1 April') from None
    return year, day.month, day.day


def _tonnes(value: Any) -> Any:
    return re.sub(r"\s*[tт]$", "", value) if isinstance(value, str) else value


def _point(value: Any) -> Any:
    pair = read_pair(value) if isinstance(value, str) else value
    try:
        lat, lon = map(float, pair or ())
        return checked_point(lat, lon)
    except (TypeError, ValueError, InputError):
        raise ValueError('should hold points as "lat,lon"') from None


Id = Annotated[int, BeforeValidator(lambda value: str(value)), Field(gt=-(2**62), lt=2**62)]
Ids = Annotated[tuple[Id, ...], BeforeValidator(_listed)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Text = Annotated[str, BeforeValidator(lambda v: str(v) if isinstance(v, int | float) else v)]


class Entry(Section):
    """One `[[rule]]`: which roads, and what holds for them."""

    ways: Ids = ()
    nodes: Ids = ()
    name: Text = ""
    ref: Text = ""
    line: tuple[Annotated[tuple[float, float], BeforeValidator(_point)], ...] = ()
    category: CategoryName | None = None
    closed: Flag = False
    closed_from: Annotated[Day, BeforeValidator(_day)] | None = None
    closed_until: Annotated[Day, BeforeValidator(_day)] | None = None
    open: Flag = False
    maxweight_t: Annotated[Positive, Field(le=500), BeforeValidator(_tonnes)] | None = None
    toll: NotNegative | None = None
    toll_per_km: NotNegative | None = None
    note: Text = ""

    @model_validator(mode="after")
    def _check_sense(self) -> Self:
        first, last = self.closed_from, self.closed_until
        if self.open and self.closed_always:
            raise ValueError("it both opens and closes; choose one")
        yearly = [day[0] is None for day in (first, last) if day]
        if any(yearly) and yearly != [True, True]:
            raise ValueError(
                "a yearly closure needs closed_from and closed_until, both with no year"
            )
        if first and last and first[0] and last < first:
            raise ValueError("closed_until is before closed_from")
        if len(self.line) == 1:
            raise ValueError("line needs two points or more")
        return self

    @property
    def closed_always(self) -> bool:
        return self.closed and not (self.closed_from or self.closed_until)

    @property
    def acts(self) -> bool:
        values = (self.category, self.closed_from, self.closed_until, self.maxweight_t)
        tolls = self.toll is not None or self.toll_per_km is not None
        return self.closed or self.open or tolls or any(values)

    def closed_on(self, date: datetime.date) -> bool:
        first, last = self.closed_from, self.closed_until
        if first and last and first[0] is None:
            start, today, end = first[1:], (date.month, date.day), last[1:]
            return start <= today <= end if start <= end else not end < today < start
        if first or last:
            day = (date.year, date.month, date.day)
            return (first or day) <= day <= (last or day)
        return self.closed


class _File(Document):
    rule: Annotated[list[Any], BeforeValidator(_listed)] = Field(default_factory=list)


@dataclass(frozen=True)
class LocalRule:
    entry: Entry
    where: str  # the file and the entry, for messages
    geometry: Any = None
    unread: tuple[str, ...] = ()  # a GIS feature's other columns


def read_local_rules(sources: LocalSource | Sequence[LocalSource] | None) -> tuple[LocalRule, ...]:
    """Read files, or mappings in the form of the TOML file. Later rules win over earlier ones."""
    if sources is None:
        return ()
    if isinstance(sources, Mapping):
        rules = _from_toml(sources, "your edits")
    elif not isinstance(sources, str | os.PathLike):
        rules = [rule for source in sources for rule in read_local_rules(source)]
    elif (path := Path(sources)).suffix.lower() == ".toml":
        rules = _from_toml(read_toml(path), str(path))
    elif path.suffix.lower() in (*layers.GIS_SUFFIXES, *layers.ARCHIVE_SUFFIXES):
        rules = [
            _from_feature(row)
            for row in layers.read_layer(path, Wanted(_COLUMNS, strict=True)).rows
        ]
    else:
        raise InputError(f"{path}: local rules are .toml, .geojson, .gpkg, .kml, .gpx or .shp.")
    if len(rules) > LIMIT_RULES:
        raise InputError(f"There are {len(rules):,} local rules; the limit is {LIMIT_RULES:,}.")
    return tuple(rules)


def _from_toml(values: Mapping[str, Any], source: str) -> list[LocalRule]:
    rules = []
    entries = validated(_File, fold_keys(values, _File.model_fields), source).rule
    for number, keys in enumerate(entries, start=1):
        where = f"{source}, rule {number}"
        keys = fold_keys(keys, Entry.model_fields) if isinstance(keys, Mapping) else keys
        entry = validated(Entry, keys, where)
        by_tags = entry.ways or entry.nodes or entry.name or entry.ref
        if bool(by_tags) == bool(entry.line):
            raise InputError(f"{where}: pick roads either by ways, nodes, name or ref, or by line.")
        line = shapely.LineString([(lon, lat) for lat, lon in entry.line]) if entry.line else None
        rules.append(_checked(LocalRule(entry, where, line)))
    return rules


def _from_feature(row: Row) -> LocalRule:
    if row.geometry is None:
        raise InputError(f"{row.where} has no geometry.")
    keys = {
        column: value if isinstance(value, datetime.date) or type(value) is float else text
        for column, value in row.cells.items()
        if (text := row.text(column))
    }
    entry = validated(Entry, keys, row.where)
    texts = {
        h: fold(cell_text(c)) for h, c in row.unused.items() if h.lower() not in _OF_THE_FORMAT
    }
    # Otherwise `status=closed` on a line would draw a new road.
    for header, text in [*texts.items(), ("its name", fold(entry.note))] if not entry.acts else ():
        if re.search(r"\bclosed\b|закрыт", text):
            raise InputError(
                f"{row.where}: {header} is no rule. To close a road, write closed=yes."
            )
    return _checked(LocalRule(entry, row.where, row.geometry, tuple(h for h in texts if texts[h])))


def _checked(rule: LocalRule) -> LocalRule:
    is_line = rule.geometry is not None and shapely.get_dimensions(rule.geometry) == 1
    if not (rule.entry.acts or is_line):
        raise InputError(
            f"{rule.where} says nothing about its roads. Give category, closed, closed_from and "
            "closed_until, open, maxweight_t, toll or toll_per_km."
        )
    return rule
