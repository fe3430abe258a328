"""Read what the farm knows about its roads, from TOML or a GIS file."""

import datetime
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import shapely
from pydantic import BeforeValidator, Field

from georoute._files import PathLike
from georoute._text import fold
from georoute.errors import InputError
from georoute.farm_files import layers
from georoute.farm_files.rows import Row, cell_text
from georoute.farm_files.tables import Wanted
from georoute.roads.local_rules import Entry, LocalRule, as_list
from georoute.settings.toml_files import (
    StoredFile,
    fold_keys,
    read_toml,
    validated,
)
from georoute.wording.about_files import Where
from georoute.wording.reason import Reason

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

LocalSource: TypeAlias = "PathLike | Mapping[str, Any] | GeoDataFrame"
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


class _File(StoredFile):
    """A TOML file of local rules."""

    rule: Annotated[list[Any], BeforeValidator(as_list)] = Field(default_factory=list)


def read_local_rules(
    sources: "LocalSource | Sequence[LocalSource] | None",
) -> tuple[LocalRule, ...]:
    """Read files, GeoDataFrames, or mappings in the form of the TOML file, in their order."""
    if sources is None:
        return ()
    if isinstance(sources, Mapping):
        rules = _from_toml(sources, Reason(Where.EDITS))
    elif hasattr(sources, "itertuples"):
        table = layers.read_frame(sources, Wanted(_COLUMNS, strict=True), "local")
        rules = [_from_feature(row) for row in table.rows]
    elif not isinstance(sources, str | os.PathLike):
        if not isinstance(sources, Iterable):
            raise InputError(f"local should be a file, a dict or a GeoDataFrame, not {sources!r}.")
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


def _from_toml(values: Mapping[str, Any], source: str | Reason) -> list[LocalRule]:
    rules = []
    entries = validated(_File, fold_keys(values, _File.model_fields), str(source)).rule
    for number, keys in enumerate(entries, start=1):
        where = Reason(Where.RULE, file=source, number=number)
        keys = fold_keys(keys, Entry.model_fields) if isinstance(keys, Mapping) else keys
        entry = validated(Entry, keys, str(where))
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
    entry = validated(Entry, keys, str(row.where))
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
