"""The one reader of users' files: tables, and GIS layers in any CRS, zipped or not."""

import contextlib
import html
import json
import re
import tempfile
import warnings
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from georoute._files import check_readable
from georoute._text import decode, encoding_of
from georoute.errors import InputError
from georoute.farm_files import tables
from georoute.farm_files.archives import unpack
from georoute.farm_files.headers import Headers, match_headers
from georoute.farm_files.rows import LIMIT_MB, LIMIT_ROWS, Row, Table, cell_text
from georoute.farm_files.tables import Wanted
from georoute.wording.about_files import Where
from georoute.wording.reason import Reason

GIS_SUFFIXES = (".geojson", ".json", ".gpkg", ".kml", ".gpx", ".shp")
ARCHIVE_SUFFIXES = (".zip", ".kmz")
SUFFIXES = (*tables.SUFFIXES, *GIS_SUFFIXES, *ARCHIVE_SUFFIXES)
_NOTE_COLUMNS = ("description", "desc", "cmt")
_NOTE_PAIR = re.compile(r"([^\W\d][\w ]*?)\s*[=:]\s*(.+?)\s*(?=$|[;\n]|,\s*[^\W\d][\w ]*[=:])")


def read_layer(path: Path, wanted: Wanted) -> Table:
    """Read any supported file as rows, with lon/lat geometry if the file has it."""
    check_readable(path, LIMIT_MB)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path} is not a kind of file that can be read: {', '.join(SUFFIXES)}.")
    with tempfile.TemporaryDirectory(prefix="georoute-") as folder:
        file = _member(path, Path(folder)) if path.suffix.lower() in ARCHIVE_SUFFIXES else path
        if file.suffix.lower() in tables.SUFFIXES:
            return tables.read_table(file, wanted, str(path))
        return _read_gis(file, wanted, str(path), Path(folder))


def _member(path: Path, folder: Path) -> Path:
    files = unpack(path, folder)
    for suffixes in (GIS_SUFFIXES, (".csv", ".tsv", ".xlsx")):
        found = [file for file in files if file.suffix in suffixes]
        if len(found) > 1:
            names = ", ".join(file.name for file in found[:5])
            raise InputError(f"{path} holds several layers ({names}). Give one at a time.")
        if found:
            return found[0]
    raise InputError(f"{path} holds no Shapefile, KML, GeoJSON, GeoPackage or table.")


def _read_gis(path: Path, wanted: Wanted, source: str, scratch: Path) -> Table:
    import pyogrio

    suffix = path.suffix.lower()
    if suffix in (".geojson", ".json", ".kml", ".gpx"):
        path = _as_utf8(path, source, scratch)
    elif suffix == ".gpkg":
        with path.open("rb") as file:
            _expect(file.read(15) == b"SQLite format 3", source, "a GeoPackage")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            options = _shapefile_options(path, source) if suffix == ".shp" else {}
            layers = [
                name
                for name, geometry_type in pyogrio.list_layers(path)
                if geometry_type and name not in ("route_points", "track_points")
            ]
            frames = {name: _read_one_layer(path, name, options) for name in layers}
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        cause = str(error).replace(str(path), source).split(";")[0][:160]
        raise InputError(f"{source} is damaged or cut short ({cause}).") from None
    frames = {name: frame for name, frame in frames.items() if len(frame)}
    if suffix == ".gpkg" and len(frames) > 1:
        raise InputError(f"{source} holds several layers ({', '.join(frames)}). Export one alone.")
    parts = [
        read_frame(
            frame,
            wanted,
            Reason(Where.LAYER, file=source, name=name) if len(frames) > 1 else source,
            Where.FEATURE,
        )
        for name, frame in frames.items()
    ]
    rows = [row for part in parts for row in part.rows]
    columns = frozenset[str]().union(*(part.columns for part in parts))
    return Table(rows, columns, notes=[note for part in parts for note in part.notes])


def _read_one_layer(path: Path, layer: str, options: dict[str, str]) -> Any:
    import pyogrio

    read = partial(
        pyogrio.read_dataframe, path, layer=layer, max_features=LIMIT_ROWS + 1, on_invalid="fix"
    )
    try:
        return read(**options)
    except UnicodeDecodeError:  # A Shapefile cuts a long name at ten bytes, even in mid-letter.

        def mended(text: Any) -> Any:
            return text.encode("latin-1").decode(errors="ignore") if isinstance(text, str) else text

        frame = read(encoding="ISO-8859-1").rename(columns=mended)
        return frame.assign(**{c: frame[c].map(mended) for c in frame.columns if c != "geometry"})


def _expect(holds: bool, source: str, kind: str) -> None:
    if not holds:
        raise InputError(f"{source} is not {kind}, whatever its name says.")


def _as_utf8(path: Path, source: str, scratch: Path) -> Path:
    """GDAL reads only UTF-8, and picks its driver by content, so both are settled here."""
    raw = path.read_bytes()
    if declared := re.match(rb"<\?xml[^>]*encoding=.(?!utf|UTF)([\w-]+)", raw):
        with contextlib.suppress(LookupError, UnicodeError):
            raw = raw.decode(declared[1].decode()).encode()
    text = decode(raw, source).lstrip()
    suffix = path.suffix.lower()
    if suffix in (".kml", ".gpx"):
        _expect(text[:1] == "<" and suffix[1:] in text[:5000], source, suffix[1:].upper())
        text = '<?xml version="1.0" encoding="UTF-8"?>\n' + re.sub(r"^<\?xml.*?\?>", "", text)
    else:
        _expect(text[:1] == "{" and '"type"' in text, source, "GeoJSON")
        _check_features(text, source)
    copy = scratch / f"layer{suffix}"
    copy.write_text(text, "utf-8")
    return copy


def _check_features(text: str, source: str) -> None:
    """GDAL passes over a malformed feature in silence."""
    try:
        features = json.loads(text).get("features")
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is damaged, cut short or not JSON ({error}).") from None
    for number, feature in enumerate(features if isinstance(features, list) else (), start=1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise InputError(f'{source}, feature {number}: its "type" should be "Feature".')


def _shapefile_options(path: Path, source: str) -> dict[str, str]:
    parts = {file.suffix.lower(): file for file in path.parent.iterdir() if file.stem == path.stem}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise InputError(
            f"{source} lacks its {missing[0]} file. Keep a Shapefile's files together."
        )
    check_readable(parts[".dbf"], LIMIT_MB * 3)
    raw = parts[".dbf"].read_bytes()
    if ".cpg" in parts or raw[29:30] not in (b"\0", b"\x57"):  # It declares its code page.
        return {}
    return {
        "encoding": encoding_of(raw[int.from_bytes(raw[8:10], "little") :].replace(b"\0", b" "))
    }


def read_frame(frame: Any, wanted: Wanted, source: Reason | str, unit: Where = Where.ROW) -> Table:
    """Bring a DataFrame or GeoDataFrame to rows."""
    if len(frame) > LIMIT_ROWS:
        raise InputError(f"{source} has over {LIMIT_ROWS:,} rows, which is the limit.")
    geometries = _in_degrees(frame, source, unit)
    plain = frame.astype(object).where(frame.notna(), None)
    headers = [cell_text(header) for header in plain.columns]
    notes: dict[Reason, None] = {}

    @cache  # Features need not all have the same keys.
    def matched(keys: tuple[str, ...]) -> Headers:
        return match_headers(keys, wanted.columns)

    rows = []
    for index, cells in enumerate(plain.itertuples(index=False, name=None)):
        where = Reason(unit, file=source, number=index + 1)
        own = [
            (h, c)
            for h, c in zip(headers, cells, strict=True)
            if c is not None and not isinstance(c, shapely.Geometry)
        ]
        values, unused = dict[str, Any](), dict[str, Any]()
        for pairs in (_pairs_in_notes(own), own):
            found = matched(tuple(key for key, _ in pairs)).checked(where, strict=wanted.strict)
            values |= {name: pairs[at][1] for name, at in found.positions.items()}
            unused |= dict(
                pair for at, pair in enumerate(pairs) if at not in found.positions.values()
            )
            notes |= dict.fromkeys(note.given(file=source) for note in found.notes)
        rows.append(Row(where, values, geometries[index], unused))
    return Table(rows, frozenset(name for row in rows for name in row.cells), notes=list(notes))


def _pairs_in_notes(cells: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """KML and GPX have no columns of the user's own, so `tonnes=120` may stand in a description."""
    note = "\n".join(cell_text(cell) for header, cell in cells if header.lower() in _NOTE_COLUMNS)
    note = re.sub(r"(?i):?\s*</t[dh]>\s*<td[^>]*>", "=", note[:5000])
    return list(dict.fromkeys(_NOTE_PAIR.findall(html.unescape(re.sub(r"<[^>]*>", "\n", note)))))


def _in_degrees(frame: Any, source: Reason | str, unit: Where) -> list[Any]:
    if not getattr(frame, "active_geometry_name", None):
        return [None] * len(frame)
    geometry = frame.geometry
    if geometry.crs is not None and (geometry.crs.is_projected or geometry.crs.is_geographic):
        geometry = geometry.to_crs(4326)
    shapes = shapely.force_2d(geometry.to_numpy())
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    stray = np.flatnonzero(~(np.abs(points) <= (180, 90)).all(axis=1))
    if len(stray):
        x, y = points[stray[0]]
        where = Reason(unit, file=source, number=owners[stray[0]] + 1)
        raise InputError(
            f"{where}: {x:.6g}, {y:.6g} is not longitude and "
            "latitude. If the numbers are projected, save the file with its CRS."
        )
    return [None if shape is None or shape.is_empty else shape for shape in shapes]
