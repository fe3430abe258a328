import pytest

from tests.support.maps import Map
from tests.support.servers import serving
from tests.support.tiles import ORIGIN, ramp, tile_grid, write_tile


@pytest.fixture(scope="session")
def district(tmp_path_factory, only_loopback):
    """West to East over a 10 t bridge, or round by the north; and a ford on the way to South."""
    roads = Map(ORIGIN, W=(-2, 0), A=(0, 0), B=(2, 0), C=(1, 1), E=(4, 0), S=(4, -2))
    roads.way("A B", {"maxweight": "10", "name": "<b>Weak</b> bridge"})
    roads.way("A C B", "name=North Road")
    roads.way("W A")
    roads.way("B E")
    roads.way("E S", "ford=yes")
    for node, name in (("W", "West"), ("E", "East"), ("S", "South")):
        roads.node(node, {"place": "village", "name": name})
    roads.path = roads.file(tmp_path_factory.mktemp("district") / "district.osm")
    roads.heights = write_tile(roads.path.with_name("N56E036.hgt"), tile_grid(ramp(3)))
    roads.temporary = tmp_path_factory.mktemp("temporary")
    with serving(roads.path, "--elevation", roads.heights, TMPDIR=roads.temporary) as roads.address:
        yield roads
