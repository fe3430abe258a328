"""Made-up heights, as the files that users bring."""

import gzip
import io
import zipfile
from pathlib import Path

import numpy as np

from tests.support.maps import Map

ORIGIN = (56.4, 36.4)  # well inside the tile N56E036
VOID = -32768


def tile_grid(height_at, corner=(56, 36), side=1201, origin=ORIGIN):
    """`height_at` takes arrays of km east and north of the origin."""
    lat, lon = np.linspace(1, 0, side)[:, None] + corner[0], np.linspace(0, 1, side) + corner[1]
    east, north = np.broadcast_arrays(*Map(origin).km_of((lat, lon)))
    return np.round(np.broadcast_to(height_at(east, north), east.shape)).astype(">i2")


def write_tile(name, grid):
    """The name's ending picks the packing."""
    path, content = Path(name), grid.tobytes()
    path.parent.mkdir(exist_ok=True, parents=True)
    if path.suffix == ".zip":
        content = zipped({path.stem: content})
    path.write_bytes(gzip.compress(content, 1) if path.suffix == ".gz" else content)
    return path


def zipped(members):
    with zipfile.ZipFile(
        buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ramp(percent):
    """Rising to the east, near the origin."""
    return lambda east, north: 2000 + 10 * percent * east.clip(-4, 8)


def straight_road(tags=None, origin=ORIGIN):
    """From W to E. A and B lie 3 km apart, too far from its ends for smoothing to level them."""
    roads = Map(origin, W=(-2, 0), A=(0, 0), B=(3, 0), E=(5, 0))
    roads.way("W A B E", tags)
    return roads
