"""Maps whose shape, and not one tag, gives a wrong route or a false refusal."""

import json
import re
import tomllib

import pandas as pd
import pytest

import georoute
from tests.roads.test_rare_tags import CASES, GRAIN, case
from tests.support.checker import RawMap
from tests.support.maps import Map, ways, write


def test_a_ferry_takes_the_limits_of_its_relation():
    with pytest.raises(georoute.NoRouteError, match="Way 2 is closed"):
        case("ferry-relation-limit.osm", end="56,36.06")


def as_overpass_json(path):
    elements = list(RawMap._elements(path))
    for element in elements:
        members = element.get("members", ())
        element["members"] = [{"type": t, "ref": ref, "role": role} for t, ref, role in members]
    return write("map.json", json.dumps({"elements": elements}))


@pytest.mark.parametrize("convert", [lambda path: path, as_overpass_json])
def test_untagged_ways_are_a_ferry_by_their_relation_and_share_its_duration(convert):
    roads = Map(S=(0, 0), A=(1, 0), M=(2, 0), B=(5, 0), Z=(6, 0))
    members = [("way", roads.way(path, base={}), "") for path in ("A M", "M B")]
    roads.way("S A")
    roads.way("B Z")
    tags = {"type": "route", "route": "ferry", "hgv": "yes", "duration": "P0DT0H40M"}
    roads.relations.append((members, tags))
    region = georoute.load_region(convert(roads.file()))
    router = georoute.Router(region, config={"trip": {"ferry_wait_minutes": 0}})
    minutes = [each.driving_minutes for each in router.route(roads.at("S"), roads.at("Z")).segments]
    assert minutes[1:3] == pytest.approx([10, 30], abs=0.01)


def test_left_is_told_from_right_on_a_way_that_is_not_split():
    assert ways(case("unsplit-only-left.osm", end="56.01,36.01")) == [1, 2]
    with pytest.raises(georoute.NoRouteError, match="only_left_turn"):
        case("unsplit-only-left.osm", end="55.99,36.01")


@pytest.mark.parametrize(
    ("start", "end", "is_banned"),
    [("W", "N", True), ("W", "S", False), ("E", "N", False), ("N", "W", False)],
)
def test_a_ban_on_two_ways_that_are_not_split(start, end, is_banned):
    roads = Map(W=(-1, 0), X=(0, 0), E=(1, 0), S=(0, -1), N=(0, 1))
    roads.restrict("restriction=no_left_turn", roads.way("W X E"), "X", roads.way("S X N"))
    trips = roads.router().matrix([roads.at(start)], [roads.at(end)])
    assert trips.total.isna()[0] == is_banned


def test_a_hairpin_gets_a_warning_pin():
    (warning,) = case("hairpin.osm", end="56.0001,36", **GRAIN).warnings
    assert warning.startswith("A turn of 170° at way 2")


@pytest.mark.parametrize(("north", "count"), [(0.3, 1), (0.7, 0)])
@pytest.mark.parametrize("paths", [["A B C"], ["A B", "C B"]])
def test_a_turn_past_150_degrees_is_warned_of_in_a_route_and_a_matrix(paths, north, count):
    roads = Map(A=(0, 0), B=(1, 0), C=(0, north))
    for path in paths:
        roads.way(path)
    assert len(roads.route("A", "C").warnings) == count
    assert len(roads.router().trips([roads.at("C")], [roads.at("A")]).warnings) == count
    assert roads.route("A", (0.5, 0)).warnings == []


@pytest.mark.parametrize("side", [-1, 1])
def test_a_hairpin_at_a_gate_is_seen_whichever_way_it_points(side):
    roads = Map(A=(side, -0.1), B=(0, 0), C=(side, 0.1), D=(0, 1))
    for path in ("A B", "B C", "B D"):
        roads.way(path)
    roads.node("B", "barrier=gate")
    assert [text[:14] for text in roads.route("A", "C").warnings] == ["A turn of 169°"]


@pytest.mark.parametrize("kind", ["turning_circle", "turning_loop"])
def test_a_route_turns_round_only_at_a_turning_circle(kind):
    roads = Map(S=(0, 0), X=(1, 0), T=(1.5, 0), N=(1, 1))
    roads.restrict("restriction=no_left_turn", roads.way("S X"), "X", roads.way("X N"))
    roads.way("X T")
    with pytest.raises(georoute.NoRouteError):
        roads.route("S", "N")
    roads.node("T", f"highway={kind}")
    route = roads.route("S", "N")
    assert (route.km, route.warnings) == (pytest.approx(roads.km("S X T X N")), [])
    assert roads.router().matrix([roads.at("S")], [roads.at("N")]).km[0] == pytest.approx(route.km)


@pytest.mark.parametrize("name", ["history-limit.osm", "history-limit-pbf.osh.pbf"])
def test_the_newest_version_counts(name):
    assert ways(case(name)) == [1, 3, 4]


@pytest.mark.parametrize("small_mb", [1, 0])
def test_the_newest_version_counts_in_a_merged_file(monkeypatch, small_mb):
    monkeypatch.setattr("georoute.map_sources.osm_file.SMALL_MB", small_mb)
    assert ways(case("merged.osm.pbf", "56,35.995", "56,36.023")) == [1, 4, 3]


@pytest.mark.parametrize(
    ("newer", "expected"),
    [
        ('<way id="1" version="2" visible="false"/>', [3, 2, 4]),
        ('<way id="1" version="2"><nd ref="2"/><nd ref="4"/></way>', [3, 2, 4]),
        ('<node id="3" version="2" lat="56" lon="36.016"/>', [3, 1, 4]),
    ],
)
def test_a_newer_version_may_take_a_road_or_a_barrier_away(fork, newer, expected):
    roads = fork(node="barrier=block" if "<node" in newer else None)
    path = write("a.osh", roads.xml().replace('<node id="1"', f'{newer}<node id="1"'))
    router = georoute.Router(georoute.load_region(path))
    assert ways(router.route(roads.at("S"), roads.at("Z"))) == expected


def test_roads_counts_the_ways_that_lack_a_node():
    region = georoute.load_region(CASES / "missing-node.osm")
    assert georoute.Router(region).roads().to_dict()["cut_ways"] == 1
    clipped = georoute.load_region(CASES / "impassable.osm", bbox="35.9,55.9,36.005,56.1")
    assert georoute.Router(clipped).roads().to_dict()["cut_ways"] == 0


@pytest.mark.parametrize("gap_km", [0.002, 0.015, 0.04, 0.07, 0.3])
@pytest.mark.parametrize("is_end_on", [False, True])
def test_a_map_in_two_parts_says_where_and_its_rule_joins_them(gap_km, is_end_on):
    roads = Map(S=(-3, 0), A=(0, 0), B=(gap_km, -3), C=(gap_km, 2), Z=(3, 2))
    if is_end_on:
        roads.nodes |= {"B": (gap_km, 0), "C": (3, 0)}
    roads.way("S A")
    roads.way("B C Z")
    with pytest.raises(georoute.NoRouteError, match="nearest at 56,36 and") as refusal:
        roads.route("S", "Z")
    local = tomllib.loads(re.search(r"\[\[rule.*", str(refusal.value), re.DOTALL)[0])
    assert roads.route("S", "Z", local=local).km == pytest.approx(8, abs=0.04)


@pytest.fixture
def trap():
    """A main road from A to Z, and 12 m beside it a one-way from B that ends at D."""

    def make(path="B C D", bridge=None):
        roads = Map(A=(0, 0), B=(2, 0), C=(2.1, 0.012), D=(3, 0.012), E=(4, 0), Z=(5, 0))
        roads.way("A B", bridge)
        roads.way("B E Z")
        roads.way(path, "oneway=yes")
        return roads

    return make


BESIDE = (2.5, 0.013)


@pytest.mark.parametrize(("path", "ends"), [("B C D", (BESIDE, "A")), ("D C B", ("A", BESIDE))])
def test_a_point_leaves_a_one_way_that_is_no_use_to_it(trap, path, ends):
    roads = trap(path)
    route = roads.route(*ends)
    assert (route.km, 3 in ways(route)) == (pytest.approx(2.5, abs=0.01), False)
    assert "so the route uses one 13 m away" in route.warnings[0]
    start, end = ([roads.at(each)] for each in ends)
    assert roads.router().matrix(start, end).km[0] == pytest.approx(route.km)
    back = roads.route(*ends[::-1])
    assert (3 in ways(back), back.warnings) == (True, [])


def test_a_stop_a_field_and_an_elevator_leave_a_trap_too(trap):
    roads = trap()
    assert 3 not in ways(roads.route("A", "Z", via=[BESIDE]))
    fields = pd.DataFrame([(roads.text(BESIDE), 4)], columns=["name", "tonnes"])
    assert roads.router().plan(fields, [roads.at("A")]).hauls.tonnes.sum() == 4
    roads = trap("D C B")
    bands = roads.router().catchment([roads.at(BESIDE)]).to_dict()["bands"]
    assert sum(band["km"] for band in bands) > 5


def test_a_weak_bridge_past_a_trap_is_reported_and_not_hopped_over(trap):
    with pytest.raises(georoute.NoRouteError, match="maxweight=3"):
        trap(bridge="maxweight=3").route(BESIDE, "A")
    with pytest.raises(georoute.NoRouteError, match="maxweight=3"):
        trap(bridge="maxweight=3").route((2.05, 0), (1.95, 0))
