import pytest

import georoute
from tests.support.maps import Map, ways


def crossing():
    """Way 1 comes from the south to X. 2 goes west, 3 north, 4 east; 5 loops from north to west."""
    roads = Map(S=(0, -2), X=(0, 0), W=(-2, 0), N=(0, 2), E=(2, 0), L=(-3, 3))
    for path in ("S X", "X W", "X N", "X E", "N L W"):
        roads.way(path)
    return roads


@pytest.mark.parametrize(
    ("tags", "options", "obeyed"),
    [
        ("restriction=no_left_turn", {}, True),
        ("restriction:hgv=no_left_turn", {}, True),
        ("type=restriction:hgv + restriction=no_left_turn", {}, True),
        ("restriction=no_left_turn + except=bicycle", {}, True),
        ("restriction=no_left_turn + except=hgv", {"vehicle": "tractor"}, True),
        ("restriction:conditional=no_left_turn @ (weight>7.5)", {}, True),
        ("restriction=no_left_turn + except=hgv", {}, False),
        ("restriction=no_left_turn + except=psv;hgv", {}, False),
        ("restriction:hgv=no_left_turn", {"vehicle": "tractor"}, False),
        ("type=restriction:hgv + restriction=no_left_turn", {"vehicle": "tractor"}, False),
        ("restriction:bicycle=no_left_turn", {}, False),
        ("restriction=no_right_turn_on_red", {}, False),
    ],
)
def test_a_banned_turn(tags, options, obeyed):
    roads = crossing()
    roads.restrict(tags, 1, "X", 2)
    assert ways(roads.route("S", "W", **options)) == ([1, 3, 5] if obeyed else [1, 2])
    assert ways(roads.route("E", "W", **options)) == [4, 2]


def test_a_ban_by_the_hour_is_a_warning():
    roads = crossing()
    roads.restrict("restriction:conditional=no_left_turn @ (07:00-09:00)", 1, "X", 2)
    route = roads.route("S", "W")
    assert ways(route) == [1, 2]
    assert "07:00-09:00" in route.warnings[0]


def test_only_forbids_every_other_exit():
    roads = crossing()
    roads.restrict("restriction=only_straight_on", 1, "X", 3)
    assert ways(roads.route("S", "W")) == [1, 3, 5]
    assert ways(roads.route("S", "E")) == [1, 3, 5, 2, 4]


def test_a_ban_is_not_dodged_by_turning_round_at_a_gate_a_side_road_or_a_dead_end():
    roads = Map(S=(0, -2), X=(0, 0), W=(-2, 0), G=(0, 0.01), J=(0, 0.02), D=(0.01, 0.02), L=(-3, 3))
    for path in ("S X", "X W", "X G J L W", "J D"):
        roads.way(path)
    roads.node("G", "barrier=gate")
    roads.restrict("restriction=no_left_turn", 1, "X", 2)
    assert ways(roads.route("S", "W")) == [1, 3]
    frame = roads.router().matrix([roads.at("S")], [roads.at("W"), roads.at("D")])
    assert frame.km.tolist() == pytest.approx([roads.km("S X J L W"), roads.km("S X J D")])


def test_a_ban_holds_through_a_gate_on_its_node():
    roads = crossing()
    roads.node("X", "barrier=gate")
    roads.restrict("restriction=no_left_turn", 1, "X", 2)
    assert ways(roads.route("S", "W")) == [1, 3, 5]


def test_a_ban_binds_a_trip_that_starts_on_its_from_way_or_stops_at_its_node():
    roads = crossing()
    roads.restrict("restriction=no_left_turn", 1, "X", 2)
    assert ways(roads.route((0, -0.1), (-0.1, 0))) == [1, 3, 5, 2]
    assert ways(roads.route("S", "W", via=["X"])) == [1, 3, 5]


def test_a_ban_via_ways_binds_only_the_whole_run():
    roads = Map(S=(0, -2), A=(0, 0), M=(0.1, 0), B=(0.2, 0), T=(0.2, -2), N=(0, 2), L=(5, 1))
    for path in ("S A", "A M", "B M", "B T", "A N", "N L B"):
        roads.way(path)
    roads.restrict("restriction=no_u_turn", 1, [2, 3], 4)
    assert ways(roads.route("S", "T")) == [1, 5, 6, 4]
    assert ways(roads.route("N", "T")) == [5, 2, 3, 4]
    assert ways(roads.route("S", "B")) == [1, 2, 3]


def test_no_u_turn_on_an_unsplit_way_does_not_ban_going_straight():
    roads = Map(S=(0, -2), X=(0, 0), N=(0, 2), E=(2, 0))
    roads.way("S X N")
    roads.way("X E")
    roads.restrict("restriction=no_u_turn", 1, "X", 1)
    assert ways(roads.route("S", "N")) == [1]


@pytest.mark.parametrize("members", [(1, "X", 77), (77, "X", 2), (1, "N", 2), (1, [77], 2)])
@pytest.mark.parametrize("kind", ["no_left_turn", "only_straight_on"])
def test_a_restriction_with_missing_or_distant_members_is_passed_over(kind, members):
    roads = crossing()
    roads.restrict(f"restriction={kind}", *members)
    assert ways(roads.route("S", "W")) == [1, 2]


def test_no_route_names_the_relation():
    roads = crossing()
    roads.ways.pop()
    roads.restrict("restriction=no_left_turn", 1, "X", 2)
    with pytest.raises(georoute.NoRouteError, match=r"no_left_turn.*org/relation/1"):
        roads.route("S", "W")
