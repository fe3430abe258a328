"""Made-up tiles, and what a route makes of them."""

import numpy as np
import pytest

from tests.support.maps import Map, ways
from tests.support.tiles import ORIGIN, VOID, ramp, straight_road, tile_grid, write_tile

LEVEL_L_PER_KM = 0.3072


def route(roads, height_at, start="A", end="B", **options):
    tile = write_tile("N56E036.hgt", tile_grid(height_at))
    return roads.route(start, end, **{"model": "full", "elevation": tile} | options)


@pytest.mark.parametrize(
    ("percent", "litres", "kmh"),
    [(4, 0.6394, 60), (10, 1.1378, 46.05), (-2, 0.1411, 60), (-4, 0.0333, 60)],
)
def test_a_ramp_matches_arithmetic(percent, litres, kmh):
    found = route(straight_road(), ramp(percent))
    assert found.litres / found.km == pytest.approx(litres, rel=0.005)
    assert 60 * found.km / found.driving_minutes == pytest.approx(kmh, rel=0.005)
    assert found.climb_m == pytest.approx(max(30 * percent, 0), abs=0.5)
    split = found.litres_by_cause
    assert split["level"] == pytest.approx(LEVEL_L_PER_KM * found.km)
    assert split["hills"] == pytest.approx(found.litres - split["level"])


def test_noise_on_a_plain_changes_the_litres_by_under_two_percent():
    noise = np.random.default_rng(1).normal(0, 3, (1201, 1201))
    found = route(straight_road(), lambda east, north: 200 + noise, "W", "E")
    assert found.litres == pytest.approx(LEVEL_L_PER_KM * found.km, rel=0.02)
    assert 0 < found.climb_m < 4 * found.km


@pytest.mark.parametrize(("tags", "depth_m"), [("bridge=yes", 80), ("tunnel=yes", -80)])
def test_a_bridge_over_a_gorge_and_a_tunnel_stay_level(tags, depth_m):
    def across(middle):
        roads = Map(ORIGIN, A=(0, 0), P=(1, 0), Q=(2, 0), B=(3, 0))
        roads.way("A P")
        roads.way("P Q", middle)
        roads.way("Q B")
        return route(roads, lambda east, north: 500 - depth_m * (abs(east - 1.5) < 0.4))

    assert across(tags).climb_m == pytest.approx(0, abs=0.01)
    assert across("").climb_m > 60


def test_a_ferry_does_not_sail_along_the_sea_bed():
    roads = Map(ORIGIN, A=(0, 0), P=(1, 0), Q=(2, 0), B=(3, 0))
    roads.way("A P")
    roads.way("P Q", "route=ferry + hgv=yes", base={})
    roads.way("Q B")
    found = route(roads, lambda east, north: 5 - 90 * (abs(east - 1.5) < 0.4))
    assert (found.climb_m, found.litres) == pytest.approx((0, 2 * LEVEL_L_PER_KM), abs=0.01)


def test_a_road_across_two_tiles_has_no_step():
    origin = (56.4, 36.98)
    for corner in ((56, 36), (56, 37)):
        write_tile(f"tiles/N56E0{corner[1]}.hgt", tile_grid(ramp(3), corner, origin=origin))
    found = straight_road(origin=origin).route("A", "B", model="full", elevation="tiles")
    assert found._path.pieces.grade == pytest.approx(0.03, abs=0.002)
    assert found.warnings == []


def test_heights_that_cover_a_part_give_its_share_and_no_cliff():
    origin = (56.4, 37 - 1.5 / 61.6)  # The tile ends half-way along the road.
    tile = write_tile("N56E036.hgt", tile_grid(lambda east, north: 900, origin=origin))
    found = straight_road(origin=origin).route("E", "W", model="full", elevation=tile)
    assert found.climb_m == pytest.approx(0, abs=0.01)
    assert [warning[:36] for warning in found.warnings] == ["The heights cover 50% of the roads. "]


def test_a_void_takes_the_line_between_its_sides():
    found = route(straight_road(), lambda e, n: np.where(abs(e - 1.5) < 0.5, VOID, ramp(4)(e, n)))
    assert found._path.pieces.grade == pytest.approx(0.04, abs=0.003)


def test_heights_of_another_place_leave_hills_out_and_say_so():
    tile = write_tile("N10E010.hgt", tile_grid(ramp(4), side=11))
    found = straight_road().route("A", "B", model="full", elevation=tile)
    assert found.climb_m is None
    assert "N10E010.hgt cover none of the roads" in found.warnings[0]


def test_an_island_with_no_heights_is_level():
    roads = straight_road()
    roads.nodes |= {"P": (60, 0), "Q": (61, 0)}
    roads.way("P Q")
    found = route(roads, ramp(4), "P", "Q")
    assert (found.climb_m, found.litres) == pytest.approx((0, LEVEL_L_PER_KM * found.km))


def test_a_part_of_an_edge_is_priced_by_its_own_profile():
    def hill(east, north):
        return 500 - 40 * abs(east.clip(-9, 9) - 1.5)

    up, down = (route(straight_road(), hill, *ends) for ends in (((-1, 0), "A"), ("B", (4, 0))))
    assert (up.litres, down.litres) == pytest.approx((0.6394, 0.0333), rel=0.01)


def test_a_loop_gains_nothing():
    roads = Map(ORIGIN, A=(0, 0), P=(2, 0), Q=(2, 2), R=(0, 2))
    roads.way("A P Q R A", "oneway=yes")
    noise = np.random.default_rng(2).normal(0, 9, (1201, 1201))
    pieces = route(roads, lambda e, n: ramp(3)(e, n) + noise, "A", "A", via=["Q"])._path.pieces
    assert 1000 * pieces.km @ pieces.grade == pytest.approx(0, abs=0.001)


def test_the_laden_truck_goes_round_the_hill_and_the_paper_model_over_it():
    roads = Map(ORIGIN, A=(0, 0), B=(3, 0), C=(1.5, 1.2))
    roads.way("A B")
    roads.way("A C B")

    def hill(east, north):
        return 300 + 150 * np.exp(-((east - 1.5) ** 2 + north**2) / 0.3)

    full, paper = route(roads, hill), route(roads, hill, model="paper")
    assert (ways(full), ways(paper)) == ([2], [1])
    assert paper.cost == roads.route("A", "B").cost
    assert (paper.climb_m > 100, roads.route("A", "B").climb_m) == (True, None)


@pytest.mark.parametrize(
    ("percent", "tags", "wet", "warning"),
    [
        (12, "", False, "A climb of about 12% at way 1."),
        (-12, "", False, "A descent of about 12% at way 1."),
        (9, "", True, None),
        (7, "surface=ground", False, None),
        (7, "surface=ground", True, "A climb of about 7% on wet soil at way 1."),
        (5, "surface=ground", True, None),
        (40, "", False, "A climb of about 25% at way 1."),
    ],
)
def test_a_steep_grade_is_a_warning_and_never_a_closure(percent, tags, wet, warning):
    roads = straight_road(tags)
    tile = write_tile("N56E036.hgt", tile_grid(ramp(percent)))
    router = roads.router(model="full", elevation=tile, wet=wet)
    ends = roads.at("A"), roads.at("B")
    expected = [warning] if warning else []
    assert router.route(*ends).warnings == router.trips(*ends).warnings == expected


def test_one_hill_gets_one_warning_however_many_ways_it_has():
    roads = Map(ORIGIN, A=(0, 0), P=(0.5, 0), Q=(1, 0), B=(6, 0))
    for path in ("A P", "P Q", "Q B"):
        roads.way(path)
    found = route(roads, lambda east, n: 140 * (east.clip(0.1, 1.6) + 1.5 * east.clip(3, 5)))
    assert found.warnings == ["A climb of about 14% at way 2.", "A climb of about 21% at way 3."]
