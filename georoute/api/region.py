"""Load a region's roads."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from georoute._progress import task
from georoute.errors import InputError
from georoute.ingest.coordinates import box_round
from georoute.ingest.extract import Extract
from georoute.ingest.local_rules import LocalRule
from georoute.ingest.sources import Source, find_source
from georoute.network import store
from georoute.network.build import build_network
from georoute.network.graph import Network
from georoute.network.osmnx_graph import to_osmnx
from georoute.network.places import Gazetteer
from georoute.network.roadmap import RoadMap
from georoute.routing.atlas import Atlas
from georoute.settings.loading import ConfigSource, load_config
from georoute.settings.schema import RoadTables

_ATLASES_KEPT = 4


def load_region(
    region: Any = None,
    *,
    bbox: str | Sequence[float] | None = None,
    place: str | None = None,
    config: ConfigSource = None,
    refresh: bool = False,
) -> "Region":
    """Load a sample by name, a file or an osmnx graph; or download a box or a place.

    `bbox` is west, south, east, north. With a region, `bbox` or `place` clips it. `config` matters
    only if it changes which classes are roads. `refresh` downloads again what the cache holds.
    """
    tables = load_config(config).settings.roads
    return Region(find_source(region, bbox, place, refresh=refresh), tables)


class Region:
    """A road network, from `load_region`. Any number of routers can share one."""

    def __init__(self, source: Source, tables: RoadTables) -> None:
        self._source, self._tables = source, tables
        self._network = _load_network(source, tuple(tables.classes))
        self._atlases: dict[Any, Atlas] = {}
        self._lock = threading.Lock()

    def __repr__(self) -> str:
        return f"<Region {self.name}: {self._network.vertices:,} vertices>"

    @property
    def name(self) -> str:
        return self._source.name

    @property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east, north; None for an edge table."""
        west, south, east, north = self._network.bounds
        return None if self._network.extract.schematic else (west, south, east, north)

    @property
    def data_date(self) -> str | None:
        """The day of the map, as YYYY-MM-DD, if its file gives it."""
        return self._network.extract.data_date

    def to_osmnx(self) -> Any:
        """The roads as an osmnx graph, each edge with its `category`, `guessed` and `why`."""
        return to_osmnx(RoadMap(self._network, self._tables, ()))

    @cached_property
    def _gazetteer(self) -> Gazetteer:
        return Gazetteer(self._network, self._source.points)

    def _atlas(self, tables: RoadTables, rules: Sequence[LocalRule]) -> Atlas:
        key = (tables.fingerprint, *rules)
        with self._lock:
            atlas = self._atlases.pop(key, None)
            if atlas is None:
                network = self._network
                if tables.classes.keys() != self._tables.classes.keys():
                    network = _load_network(self._source, tuple(tables.classes))
                atlas = Atlas(network, tables, rules, keep=self._source.digest is not None)
            self._atlases[key] = atlas
            if len(self._atlases) > _ATLASES_KEPT:
                del self._atlases[next(iter(self._atlases))]
        return atlas


def _load_network(source: Source, classes: tuple[str, ...]) -> Network:
    def build() -> Network:
        whole = extract = source.read(classes)
        if source.clip and whole.schematic:
            raise InputError(f"{source.name} is an edge table, which has no coordinates to clip.")
        if source.clip and whole.segments().any():
            extract = whole.clipped(source.clip)
        with task("Building the road graph"):
            network = build_network(replace(extract, renumbered=source.renumbered))
        if network is None:
            raise _no_roads(source, whole)
        return network

    key = (
        store.key_of(source.digest, source.clip, source.renumbered, classes)
        if source.digest
        else None
    )
    return store.cached_network(key, build)


def _no_roads(source: Source, whole: Extract) -> InputError:
    order = "Boxes are west,south,east,north"
    if source.download:
        box, tiles = source.download
        for tile in tiles:  # An empty answer may be the server's fault, so it is not kept.
            tile.unlink(missing_ok=True)
        hint = f": did you mean {box.swapped}?" if max(abs(box.west), abs(box.east)) <= 90 else "."
        return InputError(f"There are no roads in the box {box}. {order}{hint}")
    known = whole.segments()
    if source.clip and known.any():
        lat, lon = whole.lat[known], whole.lon[known]
        covered = box_round([(lat.min(), lon.min()), (lat.max(), lon.max())])
        swapped = source.clip.swapped
        hint = (
            f": did you mean {swapped}?"
            if swapped.overlaps(covered)
            else f", and it covers {covered}."
        )
        return InputError(f"{source.name} has no roads in the box {source.clip}. {order}{hint}")
    lacking = " Its ways name nodes that it lacks." if len(whole.way_id) else ""
    return InputError(
        f"{source.name} has no roads that a truck can drive.{lacking} Use another extract."
    )
