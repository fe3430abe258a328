"""Read `.osm.pbf` and `.osm` files, compressed or not, through pyosmium."""

import bz2
import gzip
import html
import re
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import EmptyTagFilter, IdFilter, KeyFilter
from osmium.osm import NODE, RELATION, WAY

from georoute._files import MB
from georoute._progress import task
from georoute.errors import InputError
from georoute.map_sources.extract import Extract, ExtractBuilder
from georoute.map_sources.opl import OplReader

UNPACKED_LIMIT_MB = 100_000
_OPL = "opl,add_metadata=false,locations_on_ways=true"
_OPENERS: dict[str, Any] = {"osm": open, "osm.gz": gzip.open, "osm.bz2": bz2.open}
_LIBOSMIUM_ERRORS = (RuntimeError, ValueError, IndexError, OverflowError)
_DELETED = re.compile(rb"<(n|w|r)(?:ode|ay|elation)\s([^>]*action=.delete[^>]*)>")


@dataclass
class _Survey:
    """What an XML file says that libosmium passes over."""

    date: str | None = None
    deleted: set[bytes] = field(default_factory=set)
    inline_locations: bool = False


def read_osm_files(paths: Sequence[Path], classes: Sequence[str]) -> Extract:
    """Read one file, or the tiles of one download."""
    builder = ExtractBuilder(classes)
    reader = OplReader(builder)
    dates = []
    for path in paths:
        with _explained(path), tempfile.TemporaryDirectory(prefix="georoute-") as folder:
            file, scratch = _OsmFile(path), Path(folder) / "roads.opl"
            with task(f"Reading {path.name}"):
                file.copy(scratch, NODE | WAY | RELATION, _road_filters())
            with task("Sorting out the roads", scratch.stat().st_size) as advance:
                reader.read(scratch, file.survey.deleted, advance)
            if ways := reader.outlines_wanted():
                file.copy(scratch, WAY, [IdFilter(ways)])
                reader.read_outlines(scratch)
            dates.append(file.survey.date)
    extract = replace(builder.finish(), data_date=min(filter(None, dates), default=None))
    with _explained(path):
        file.locate_stragglers(extract)
    return extract


def _road_filters() -> list[Any]:
    ways, relations = KeyFilter("highway", "route", "place"), KeyFilter("type")
    ways.enable_for(WAY)
    relations.enable_for(RELATION)
    return [EmptyTagFilter(), ways, relations]


class _OsmFile:
    """An open file, and the node locations seen in it so far."""

    def __init__(self, path: Path) -> None:
        self._file, self.survey = _open(path)
        self._locations = osmium.index.create_map("flex_mem")
        self._locator = osmium.NodeLocationsForWays(self._locations)
        self._locator.ignore_errors()

    def copy(self, target: Path, entities: Any, filters: list[Any]) -> None:
        """Write what passes the filters as OPL, with coordinates on the ways."""
        locators = [] if self.survey.inline_locations else [self._locator]
        with (
            osmium.io.Reader(self._file, entities) as reader,
            osmium.SimpleWriter(osmium.io.File(str(target), _OPL), overwrite=True) as writer,
        ):
            osmium.apply(reader, *locators, *filters, writer)

    def locate_stragglers(self, extract: Extract) -> None:
        """Fill in what libosmium cannot attach: nodes after their way, or with negative ids."""
        missing = np.flatnonzero(np.isnan(extract.lon))
        # The index must be sorted for look-ups, which libosmium does on meeting a way.
        osmium.apply(osmium.io.FileBuffer(b"w1\n", "opl"), self._locator)
        ids = extract.node_id[missing].tolist()
        drafts = {}
        if min(ids, default=0) < 0:
            nodes: Any = osmium.FileProcessor(self._file, NODE)
            drafts = {n.id: (n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}
        for index, node in zip(missing.tolist(), ids, strict=True):
            try:
                if node < 0:
                    extract.lon[index], extract.lat[index] = drafts[node]
                elif (location := self._locations.get(node)).valid():
                    extract.lon[index], extract.lat[index] = location.lon, location.lat
            except KeyError:
                continue  # The file lacks the node, so the way is cut there.


def _open(path: Path) -> tuple[Any, _Survey]:
    """Tell the format from the content, since downloads are often misnamed."""
    with path.open("rb") as raw:
        start = raw.read(32)
    if b"OSMHeader" in start:
        file = osmium.io.File(str(path.resolve()), "pbf")
        with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
            header = reader.header()
        features = [header.get(f"pbf_optional_feature_{index}") for index in range(4)]
        date = header.get("osmosis_replication_timestamp")[:10] or None
        return file, _Survey(date, inline_locations="LocationsOnWays" in features)
    packing = ".gz" if start[:2] == b"\x1f\x8b" else ".bz2" if start[:3] == b"BZh" else ""
    with _OPENERS["osm" + packing](path, "rb") as stream:
        survey = _survey_xml(stream, path)
    return osmium.io.File(str(path.resolve()), "osm" + packing), survey


def _survey_xml(stream: Any, path: Path) -> _Survey:
    survey, tail, size, wide = _Survey(), b"", 0, False
    while block := stream.read(4 * MB):
        if not size:
            wide = b"\0" in block[:4]
            if b"<osm" not in block[:100_000].replace(b"\0", b""):
                raise InputError(
                    f"{path} is not OpenStreetMap data. Download an .osm.pbf or .osm extract."
                )
        size += len(block)
        if size > UNPACKED_LIMIT_MB * MB:
            raise InputError(f"{path} unpacks to over {UNPACKED_LIMIT_MB:,} MB. Use an .osm.pbf.")
        text = tail + (block.replace(b"\0", b"") if wide else block)
        tail = text[-2000:]
        if remark := re.search(rb"<remark\b[^>]*>([^<]*)<", text):
            raise partial_reply(path, html.unescape(remark[1].decode(errors="replace")))
        if not survey.date and (date := re.search(rb'osm_base="(\d{4}-\d\d-\d\d)', text[:9999])):
            survey.date = date[1].decode()
        if b"delete" in text:  # JOSM keeps deleted objects in the files that it saves.
            for kind, attributes in _DELETED.findall(text):
                survey.deleted.update(kind + n for n in re.findall(rb"\bid=.(-?\d+)", attributes))
        if re.search(rb"<nd ref=.\d+. lat=", text[:1_000_000]):
            survey.inline_locations = True
    return survey


def partial_reply(path: Path, remark: str) -> InputError:
    return InputError(
        f"{path} is a partial Overpass reply, with the remark: {' '.join(remark.split())[:200]} "
        "Download it again, or use an .osm.pbf extract."
    )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (
        *_LIBOSMIUM_ERRORS,
        osmium.InvalidLocationError,
        EOFError,
        OSError,
        zlib.error,
    ) as error:
        if "No space left" in str(error):
            raise InputError(f"The temporary folder is too full to read {path}.") from None
        raise InputError(
            f"{path} is damaged or cut short ({str(error)[:120]}). Download it again."
        ) from None
