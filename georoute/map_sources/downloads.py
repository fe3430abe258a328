"""What the Overpass and Nominatim clients share: bounded retries and a cache of whole replies."""

import gzip
import hashlib
import logging
import time
import zlib
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

import requests

from georoute._files import MB, cache_folder, whole_file
from georoute.errors import DownloadError, InputError

WAITS_S = (2.0, 6.0, 20.0)
LONGEST_WAIT_S = 60.0
Reply = TypeVar("Reply")


class TryAgain(Exception):
    """A failure that may pass."""

    def __init__(self, cause: str, wait_s: float = 0.0) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


def user_agent() -> str:
    return f"georoute/{version('georoute')} (farm route planner)"


def check_status(response: requests.Response, **_: object) -> None:
    if response.status_code == 429 or response.status_code >= 500:
        asked = response.headers.get("Retry-After", "")
        state = "is rate-limiting us" if response.status_code == 429 else "is busy"
        wait_s = float(asked) if asked.isdecimal() else 0.0
        raise TryAgain(f"{state} (HTTP {response.status_code})", wait_s)
    response.raise_for_status()


def with_retries(attempt: Callable[[], Reply], url: str, way_out: str) -> Reply:
    """Call `attempt` until it works, a few times at most."""
    host = urlsplit(url).netloc.rpartition("@")[2] or url
    for number, wait_s in enumerate((*WAITS_S, None)):
        try:
            return attempt()
        except TryAgain as failure:
            cause, asked_s = str(failure), failure.wait_s
        except requests.HTTPError as failure:
            cause = f"refused the request ({str(failure).partition(' for url')[0]})"
            break
        except (requests.exceptions.ChunkedEncodingError, requests.ReadTimeout):
            cause, asked_s = "broke off or timed out", 0.0
        except requests.RequestException:
            cause, asked_s = "cannot be reached; check the network connection", 0.0
            if number:  # Waiting longer does not mend a missing network.
                break
        if wait_s is not None:
            wait_s = min(max(wait_s, asked_s), LONGEST_WAIT_S)
            logging.getLogger("georoute").info("%s %s. Trying again in %g s.", host, cause, wait_s)
            time.sleep(wait_s)
    raise DownloadError(f"The download failed: {host} {cause}.\n{way_out}")


def cache_path(request: str, suffix: str) -> Path:
    name = hashlib.sha256(request.encode(errors="replace")).hexdigest()[:32]
    return cache_folder("downloads") / f"{name}{suffix}.gz"


def is_cached(path: Path) -> bool:
    """Whether a reply is there and whole, by gzip's own checksum."""
    try:
        with gzip.open(path) as file:
            while file.read(4 * MB):
                pass
            return file.tell() > 0
    except (OSError, EOFError, zlib.error):
        return False


def keep(path: Path, reply: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as scratch:
            scratch.write_bytes(gzip.compress(reply, compresslevel=3, mtime=0))
    except (OSError, InputError):
        raise InputError(
            f"Cannot keep the download in {path.parent}. Set GEOROUTE_CACHE to a writable folder."
        ) from None
