"""Download a box of roads from Overpass.

osmnx's downloader is not used: it retries for ever, accepts partial replies and fetches no turn
restrictions.
"""

import datetime
import itertools
import math
import os
from functools import partial
from pathlib import Path
from xml.parsers import expat

import numpy as np
import requests

from georoute._files import MB
from georoute._progress import task
from georoute.errors import DownloadError, InputError
from georoute.geo.coordinates import Box
from georoute.map_sources import downloads

DEFAULT_URL = "https://overpass-api.de/api/interpreter"
TILE_KM = 75
MAX_TILES = 25
REPLY_LIMIT_MB = 1000
_WAY_OUT = (
    "Try later, or download an .osm.pbf of the area (download.geofabrik.de) and give it as REGION."
)
_QUERY = """[out:xml][timeout:180][bbox:{box}];
(way[highway]; way[route=ferry];)->.roads;
way[place][name]->.places;
(
  .roads; node(w.roads);
  rel(bw.roads)[type~"^restriction"];
  node[place][name];
  .places; node(w.places);
);
out body;
"""


def download(box: Box, *, refresh: bool) -> list[Path]:
    """Fetch the tiles that the cache lacks, and give the paths of all."""
    url = os.environ.get("GEOROUTE_OVERPASS_URL") or DEFAULT_URL
    # Overpass wants south, west, north, east.
    queries = [_QUERY.format(box=tile.swapped) for tile in tiles(box)]
    paths = {query: downloads.cache_path(query, ".osm") for query in queries}
    wanted = [query for query in queries if refresh or not downloads.is_cached(paths[query])]
    if wanted:
        with task(f"Downloading the roads of {box}", len(wanted)) as advance:
            for query in wanted:
                reply = downloads.with_retries(partial(_fetch, url, query), url, _WAY_OUT)
                downloads.keep(paths[query], reply)
                advance(1)
    return list(paths.values())


def tiles(box: Box) -> list[Box]:
    width_km, height_km = box.size_km
    columns, rows = (max(1, math.ceil(km / TILE_KM)) for km in (width_km, height_km))
    if columns * rows > MAX_TILES:
        side_km = TILE_KM * math.isqrt(MAX_TILES)
        raise InputError(
            f"The box {box} is too large to download: {width_km:,.0f} × {height_km:,.0f} km, and "
            f"the limit is about {side_km} × {side_km} km.\n"
            "Download an .osm.pbf of the area (download.geofabrik.de) and give it as REGION."
        )
    across = itertools.pairwise(np.linspace(box.west, box.east, columns + 1).tolist())
    up = itertools.pairwise(np.linspace(box.south, box.north, rows + 1).tolist())
    return [Box(w, s, e, n) for (w, e), (s, n) in itertools.product(across, up)]


def _fetch(url: str, query: str) -> bytes:
    headers = {"User-Agent": downloads.user_agent()}
    reply = bytearray()
    with requests.post(
        url, data={"data": query}, headers=headers, timeout=(15, 200), stream=True
    ) as response:
        downloads.check_status(response)
        for block in response.iter_content(MB):
            reply += block
            if len(reply) > REPLY_LIMIT_MB * MB:
                raise DownloadError(f"The reply is over {REPLY_LIMIT_MB} MB.\n{_WAY_OUT}")
    _check_whole(bytes(reply))
    # A server that does not date its data has it dated by the download.
    today = f'osm_base="{datetime.date.today()}"'.encode()
    return bytes(reply).replace(b'osm_base=""', today, 1)


def _check_whole(reply: bytes) -> None:
    try:
        expat.ParserCreate().Parse(reply, True)
    except expat.ExpatError:
        raise downloads.TryAgain("sent a reply that is cut short or not XML") from None
    if b"<osm" not in reply[:1000]:
        raise downloads.TryAgain("sent something other than OpenStreetMap data")
    # A query that runs out of time or memory still answers 200; only the remark tells.
    if b"<remark" in reply:
        remark = reply.partition(b"<remark")[2].partition(b">")[2].partition(b"<")[0]
        text = " ".join(remark.decode(errors="replace").split())[:160]
        raise downloads.TryAgain(f"sent a partial reply, with the remark: {text.rstrip('.')}")
