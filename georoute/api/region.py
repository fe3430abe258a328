"""Load a region's roads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from georoute._files import PathLike
from georoute._lazy import RecentValues, lazy
from georoute.language.catalogue import spoken
from georoute.language.choice import keeps_its_language, speaking
from georoute.map_sources.source import Source, find_source
from georoute.network.classified import ClassifiedNetwork
from georoute.network.gazetteer import Gazetteer
from georoute.network.loader import load_network
from georoute.network.osmnx_export import to_osmnx
from georoute.roads.local_rules import LocalRule
from georoute.routing.prepared import PreparedGraph
from georoute.settings.loading import ConfigSource, language_for, load_config
from georoute.settings.schema import RoadTables
from georoute.terrain.elevation import Elevation

if TYPE_CHECKING:
    import networkx as nx
    import pyproj

_PREPARED_GRAPHS_KEPT = 4


def load_region(
    region: PathLike | nx.MultiDiGraph | None = None,
    *,
    bbox: str | Sequence[float] | None = None,
    place: str | None = None,
    config: ConfigSource = None,
    refresh: bool = False,
    elevation: PathLike | None = None,
    lang: str | None = None,
) -> Region:
    """Load a road network from a sample, a file or an osmnx graph, or download one.

    What is built from a file or a download is cached, so a second load takes a moment.

    Parameters
    ----------
    region
        A sample's name, such as "liechtenstein"; an osmnx graph; or the path of an OSM file, a
        saved Overpass reply, a GraphML file, an edge table or a region file.
    bbox
        West, south, east and north, in degrees. It clips `region`; with none, it is downloaded.
    place
        A name to look up. Its box is used as `bbox`.
    config
        Settings, as for `Router`. They matter here only if they change which classes are roads.
    refresh
        Download again what the cache holds.
    elevation
        Heights: a file or a folder of .hgt tiles or GeoTIFFs, or "none". Default: the region
        file's; with none there, the full model downloads them when a router first needs them.
    lang
        "en" or "ru": the language of errors, and of the routers on this region. Default: the
        variable GEOROUTE_LANG, or else the settings' `language`, or else English.

    Returns
    -------
    Region

    Raises
    ------
    InputError
        If the file is missing, damaged or has no roads, or the box, the place or a file of heights
        is wrong.
    DownloadError
        If a server cannot be reached, or gives no whole answer.

    Examples
    --------
    >>> import georoute
    >>> georoute.load_region("liechtenstein", bbox=(9.49, 47.12, 9.54, 47.18)).name
    'Liechtenstein'
    """
    with speaking(language_for(lang, config)):
        tables = load_config(config).settings.roads
        # A wrong file of heights is refused before any roads are downloaded.
        given = None if elevation is None else Elevation(elevation)
        source = find_source(region, bbox, place, refresh=refresh)
        return Region(source, tables, given or Elevation(source.elevation, refresh=refresh), lang)


@keeps_its_language
class Region:
    """A road network. `load_region` makes one, and any number of routers can share it.

    Examples
    --------
    >>> import georoute
    >>> georoute.load_region("liechtenstein").crs.name
    'WGS 84 / UTM zone 32N'
    """

    def __init__(
        self, source: Source, tables: RoadTables, elevation: Elevation, lang: str | None = None
    ) -> None:
        self._language, self._lang_given = spoken(), lang
        self._source, self._tables, self._elevation = source, tables, elevation
        self._network = load_network(source, tuple(tables.classes))
        self._prepared_graphs = RecentValues[PreparedGraph](_PREPARED_GRAPHS_KEPT)

    def __repr__(self) -> str:
        return f"<Region {self.name}: {self._network.vertices:,} vertices>"

    @property
    def name(self) -> str:
        """What reports call the region."""
        return self._source.name

    @property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north, in degrees; None for an edge table."""
        west, south, east, north = self._network.bounds
        return None if self._network.extract.schematic else (west, south, east, north)

    @property
    def crs(self) -> pyproj.CRS | None:
        """The UTM zone of the region's centre, in metres; None for an edge table.

        It is for your own GIS work. georoute measures on the ellipsoid, in no one projection.
        """
        return None if self._network.extract.schematic else self._network.utm_zone

    @property
    def data_date(self) -> str | None:
        """The day of the map, as YYYY-MM-DD, if its file gives it."""
        return self._network.extract.data_date

    def to_osmnx(self, *, projected: bool = False) -> nx.MultiDiGraph:
        """Give the roads as an osmnx graph.

        Each edge has its OSM tags, its `length` in metres, and its `category`, `guessed` and
        `why`. If you change a `category` and pass the graph to `load_region`, routes use yours.

        Parameters
        ----------
        projected
            Give coordinates in `crs`, not in lon/lat.

        Returns
        -------
        networkx.MultiDiGraph
            An edge for each direction that one-ways allow. It has no turn restrictions.

        Raises
        ------
        InputError
            If the region is an edge table, which has no coordinates.

        Examples
        --------
        >>> import georoute
        >>> graph = georoute.load_region("liechtenstein").to_osmnx(projected=True)
        >>> graph.graph["crs"].to_epsg()
        32632
        """
        return to_osmnx(ClassifiedNetwork(self._network, self._tables, ()), projected=projected)

    @lazy
    def _gazetteer(self) -> Gazetteer:
        return Gazetteer(self._network, self._source.points)

    def _prepared(self, tables: RoadTables, rules: Sequence[LocalRule]) -> PreparedGraph:
        def prepare() -> PreparedGraph:
            network = self._network
            if tables.classes.keys() != self._tables.classes.keys():
                network = load_network(self._source, tuple(tables.classes))
            return PreparedGraph(
                network, tables, rules, self._elevation, on_disk=self._source.digest is not None
            )

        return self._prepared_graphs.get((tables.fingerprint, *rules), prepare)
