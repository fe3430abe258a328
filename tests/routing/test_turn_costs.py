"""What the full model charges for a turn."""

import pytest

from tests.support.maps import Map, ways

FULL = {"model": "full"}
RIGHT_ANGLE = (0.1049, 9.39)  # litres and seconds, between two roads of 60 km/h


def crossroads(from_the_west=None):
    roads = Map(W=(-1, 0), X=(0, 0), E=(1, 0), N=(0, 1), S=(0, -1), V=(-1, 0.2))
    roads.way("W X", from_the_west)
    roads.way("X E")
    roads.way("S X N")
    return roads


def lost(roads, start, end, via=(), **options):
    """The litres and the seconds beyond the paper model's, on level asphalt."""
    full, paper = (roads.route(start, end, via, **options | model) for model in (FULL, {}))
    assert full.litres_by_cause["turns"] == pytest.approx(full.litres - paper.litres)
    seconds = 60 * (full.driving_minutes - paper.driving_minutes)
    return round(full.litres - paper.litres, 4), round(seconds, 2)


def test_a_right_angle_and_straight_on():
    assert [lost(crossroads(), "W", end) for end in "NSE"] == [RIGHT_ANGLE, RIGHT_ANGLE, (0, 0)]


def test_giving_way_costs_even_straight_on():
    roads = crossroads("highway=tertiary + maxspeed=30")
    assert lost(roads, "W", "N") == lost(roads, "W", "E") == (0.1143, 9.55)


def test_a_bend_between_junctions_is_free():
    roads = Map(W=(-1, 0), X=(0, 0), N=(0, 1))
    roads.way("W X")
    roads.way("X N")
    assert (lost(roads, "W", "N"), roads.route("W", "N").turns) == ((0, 0), 0)


@pytest.mark.parametrize("tags", ["barrier=gate", "highway=turning_circle"])
def test_a_node_at_the_junction_does_not_hide_the_turn(tags):
    roads = crossroads()
    roads.node("X", tags)
    assert (lost(roads, "W", "N"), lost(roads, "W", "E")) == (RIGHT_ANGLE, (0, 0))
    assert [roads.route("W", end).turns for end in "NE"] == [1, 0]


@pytest.mark.parametrize(("vehicle", "minutes"), [("kamaz-43502", 1), ("grain-truck", 3)])
def test_a_hairpin_takes_manoeuvring(vehicle, minutes):
    roads = crossroads()
    roads.way("X V")
    assert 60 * minutes + 10 < lost(roads, "W", "V", vehicle=vehicle)[1] < 60 * minutes + 21


def test_setting_off_from_a_stop_at_the_junction_is_no_turn():
    assert lost(crossroads(), "W", "N", via=["X"]) == (0, 0)


def test_going_on_round_a_roundabout_is_no_turn():
    ring = {"A": (-0.02, 0), "B": (0, -0.02), "C": (0.02, 0), "D": (0, 0.02)}
    roads = Map(W=(-1, 0), S=(0, -1), E=(1, 0), N=(0, 1), **ring)
    roads.way("A B C D A", "junction=roundabout")
    for arm in ("W A", "S B", "E C", "N D"):
        roads.way(arm)
    assert lost(roads, "W", "S") == pytest.approx(lost(roads, "W", "N"), abs=0.02)
    assert [roads.route("W", end).turns for end in "SEN"] == [1, 1, 1]


def test_the_route_keeps_to_the_main_road_to_spare_two_turns():
    roads = Map(S=(-1, 0), A=(0, 0), M=(0.5, 0.05), B=(1, 0), Z=(2, 0), P=(0, -0.02), Q=(1, -0.02))
    roads.nodes |= {"M": (0.5, 0.17), "a": (0.05, 0), "b": (0.95, 0)}
    roads.way("S A a M b B Z")
    roads.way("A P Q B")
    assert (ways(roads.route("S", "Z")), ways(roads.route("S", "Z", **FULL))) == ([1, 2, 1], [1])


def test_the_segments_add_up_to_the_trip():
    roads = crossroads("highway=tertiary")
    roads.node("X", "barrier=gate")
    route = roads.route("W", "N", **FULL)
    assert sum(s.driving_minutes for s in route.segments) == pytest.approx(route.driving_minutes)
