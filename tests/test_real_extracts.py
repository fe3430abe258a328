import random

import pytest

import georoute
from tests.support.checker import RawMap, Truck

DISTRICTS = [
    "ru-tver-kozlovo.osm.pbf",
    "ru-leningrad-volosovo.overpass.json",
    "de-north-bayreuth.osm.gz",
    "li-liechtenstein.osm.pbf",
    "us-kansas.overpass.json",
    "us-ca-imperial.osm.pbf",
]
TRUCKS = {
    "kamaz-43502": Truck(12.7, 7.3, 3.4, 2.55, 7.6, month=4),
    "grain-truck": Truck(39, 9, 3.6, 2.55, 17, month=4),
}


def stretches(route):
    return [(segment.way, list(segment.geometry.coords)) for segment in route.segments]


@pytest.mark.parametrize("name", DISTRICTS)
def test_seeded_trips_break_no_rule(extracts, name):
    raw, region, rng = (
        RawMap(extracts / name),
        georoute.load_region(extracts / name),
        random.Random(1),
    )
    nodes = raw.road_nodes()
    for vehicle, truck in TRUCKS.items():
        router, driven = georoute.Router(region, vehicle=vehicle, date="2027-04-15"), 0
        for _ in range(1000):
            start, end = (
                (lat / 1e7, lon / 1e7) for lon, lat in map(raw.spots.get, rng.sample(nodes, 2))
            )
            try:
                both = router.compare(start, end)
            except (georoute.NoRouteError, georoute.InputError):
                continue
            for route in (both.cheapest, both.shortest, both.fastest):
                assert list(raw.faults(stretches(route), truck)) == [], (start, end)
                assert both.cheapest.cost.total <= route.cost.total + 1e-6
            if (driven := driven + 1) == 200:
                break
        assert driven == 200


@pytest.mark.parametrize(
    ("way", "node", "fault"),
    [
        ("hgv=no", "", "way 1: closed"),
        ("oneway=-1", "", "way 1: wrong way"),
        ("maxweight=5", "", "way 1: maxweight=5"),
        ("access=private", "", "an ends-only way is a shortcut"),
        ("", "barrier=block", "node 3: barrier=block"),
        ("", "", "relation 1: no_straight_on"),
    ],
)
def test_the_checker_finds_each_kind_of_fault(fork, way, node, fault):
    straight = stretches(fork().route("S", "Z"))
    roads = fork(way, node)
    roads.restrict("restriction=no_straight_on", 3, "A", 1)
    assert fault in list(RawMap(roads.file()).faults(straight, TRUCKS["kamaz-43502"]))
