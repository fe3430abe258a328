"""Find the box of a place by name, through osmnx's geocoder."""

import gzip
import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from georoute._progress import task
from georoute._text import fold
from georoute.errors import InputError
from georoute.geo.coordinates import Box, box_round
from georoute.map_sources import downloads

DEFAULT_URL = "https://nominatim.openstreetmap.org/"
POINT_PADDING_KM = 10.0
_settings_lock = threading.Lock()


def find_box(place: str, *, refresh: bool) -> tuple[Box, str]:
    """Give the place's box, and its name as the geocoder knows it."""
    if not place.strip():
        raise InputError("The place is empty. Give a name such as 'Volosovsky District'.")
    url = os.environ.get("GEOROUTE_NOMINATIM_URL") or DEFAULT_URL
    path = downloads.cache_path(fold(place), ".json")
    if refresh or not downloads.is_cached(path):
        with task(f"Looking up {place}"):
            way_out = "Try later, or give the area as --bbox west,south,east,north."
            found = downloads.with_retries(lambda: _ask(place, url), url, way_out)
        downloads.keep(path, json.dumps(found).encode())
    box, name = json.loads(gzip.decompress(path.read_bytes()))
    return Box(*box), name


def _ask(place: str, url: str) -> tuple[Box, str]:
    import osmnx
    from osmnx._errors import InsufficientResponseError, ResponseStatusCodeError

    with _osmnx_settings(
        nominatim_url=url,
        use_cache=False,  # It would write into the working folder.
        http_user_agent=downloads.user_agent(),
        requests_timeout=30,
        # Raising from a hook stops osmnx from retrying a busy server without end.
        requests_kwargs={"hooks": {"response": downloads.check_status}},
    ):
        try:
            try:
                area = osmnx.geocode_to_gdf(place)
                return Box(*area.total_bounds.tolist()), str(
                    area.iloc[0].get("display_name", place)
                )
            except TypeError:  # osmnx's way of saying that the place has no outline
                return box_round([osmnx.geocode(place)]).padded(POINT_PADDING_KM), place
        except (InsufficientResponseError, ResponseStatusCodeError, KeyError) as error:
            if isinstance(error, KeyError) or error.__cause__:
                raise downloads.TryAgain("sent a reply that cannot be read") from None
            raise InputError(
                f"No place is called {place!r}. Check the spelling, add the country, or use --bbox."
            ) from None


@contextmanager
def _osmnx_settings(**values: Any) -> Iterator[None]:
    from osmnx import settings

    with _settings_lock:
        before = {key: getattr(settings, key) for key in values}
        vars(settings).update(values)
        try:
            yield
        finally:
            vars(settings).update(before)
