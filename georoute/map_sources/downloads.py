"""What the Overpass and Nominatim clients share: bounded retries and a cache of whole replies."""

import contextlib
import gzip
import hashlib
import logging
import math
import time
import zlib
from collections.abc import Callable, Collection
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

import requests

from georoute._files import MB, cache_folder, whole_file
from georoute._progress import task
from georoute.errors import DownloadError, InputError
from georoute.language import tr

WAITS_S = (5.0, 20.0)  # Overpass refuses a fourth try at one query.
RATE_LIMIT_WAIT_S = 30.0  # It sends no Retry-After, and blocks whoever comes back sooner.
OLD_DAYS = 90
KEPT_DAYS = 365
_DAY_S = 86_400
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
        state = tr("is rate-limiting us") if response.status_code == 429 else tr("is busy")
        wait_s = float(asked) if asked.isdecimal() else 0.0
        wait_s = max(wait_s, RATE_LIMIT_WAIT_S * (response.status_code == 429))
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
            cause = tr(
                "refused the request ({status})", status=str(failure).partition(" for url")[0]
            )
            break
        except (requests.exceptions.ChunkedEncodingError, requests.ReadTimeout):
            cause, asked_s = tr("broke off or timed out"), 0.0
        except requests.RequestException:
            cause, asked_s = tr("cannot be reached; check the network connection"), 0.0
            if number:  # Waiting longer does not mend a missing network.
                break
        if wait_s is not None:
            wait_s = min(max(wait_s, asked_s), LONGEST_WAIT_S)
            logging.getLogger("georoute").info(
                tr(
                    "{host} {cause}. Trying again in {wait_s:g} s.",
                    host=host,
                    cause=cause,
                    wait_s=wait_s,
                )
            )
            _count_down(wait_s)
    raise DownloadError(
        tr(
            "The download failed: {host} {cause}.\n{way_out}",
            host=host,
            cause=cause,
            way_out=way_out,
        )
    )


def _count_down(wait_s: float) -> None:
    for left_s in range(math.ceil(wait_s), 0, -1):
        with task(tr("Trying again in {left_s} s", left_s=left_s)):
            time.sleep(1)


def age_days(path: Path) -> int:
    return int((time.time() - path.stat().st_mtime) / _DAY_S)


def prune(in_use: Collection[Path]) -> None:
    """Delete the old downloads of other regions."""
    for path in cache_folder("downloads").glob("*.gz"):
        with contextlib.suppress(OSError):
            if path not in in_use and age_days(path) > KEPT_DAYS:
                path.unlink()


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


def packed(reply: bytes) -> bytes:
    return gzip.compress(reply, compresslevel=3, mtime=0)


def keep(path: Path, content: bytes) -> None:
    """`content` is a reply that has been `packed`."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as scratch:
            scratch.write_bytes(content)
    except (OSError, InputError):
        raise InputError(
            tr(
                "Cannot keep the download in {parent}. Set GEOROUTE_CACHE to a writable folder.",
                parent=path.parent,
            )
        ) from None
