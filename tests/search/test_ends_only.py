import pytest

import georoute
from tests.support.maps import Map, ways

ENDS_ONLY = [
    *(f"access={value}" for value in ["private", "destination", "delivery", "customers"]),
    "hgv=destination",
    "maxweight=5 + maxweight:conditional=none @ destination",
    "hgv=no + hgv:conditional=yes @ delivery",
]


@pytest.mark.parametrize("tags", ENDS_ONLY)
def test_it_is_used_at_either_end_and_never_as_a_shortcut(fork, tags):
    roads = fork(tags)
    assert ways(roads.route("S", "Z")) == [3, 2, 4]
    assert ways(roads.route("S", "M")) == [3, 1]
    assert ways(roads.route("M", "Z")) == [1, 4]


def test_only_private_warns(fork):
    assert "private road" in fork("access=private").route("S", "M").warnings[0]
    assert fork("access=destination").route("S", "M").warnings == []


def test_five_metres_are_still_a_shortcut():
    roads = Map(S=(-1, 0), A=(0, 0), B=(0.005, 0), Z=(1, 0), C=(0, 30))
    for path, tags in (("S A", ""), ("A B", "access=private"), ("B Z", ""), ("A C B", "")):
        roads.way(path, tags)
    assert ways(roads.route("S", "Z")) == [1, 3 + 1, 3]


def test_a_stop_on_it_ends_one_leg_and_starts_the_next(fork):
    assert ways(fork("access=private").route("S", "Z", via=["M"])) == [3, 1, 1, 4]


def farm(drive="access=private", gate=""):
    roads = Map(S=(-9, 0), A=(0, 0), G=(0, 1), Y=(0, 2), B=(1, 2), P=(2, 2), Z=(9, 0))
    roads.way("S A Z")
    roads.way("A G Y", drive)
    roads.way("Y B")
    roads.way("B P", "access=private")
    roads.node("G", gate)
    return roads


@pytest.mark.parametrize("roads", [farm(), farm("", "barrier=gate + access=private")])
def test_the_yard_behind_a_private_drive_or_gate_belongs_to_its_run(roads):
    assert ways(roads.route("S", "B")) == [1, 2, 3]
    assert ways(roads.route("B", "Z")) == [3, 2, 1]
    assert ways(roads.route("S", "P")) == [1, 2, 3, 4]
    assert ways(roads.route("P", "S")) == [4, 3, 2, 1]


def test_a_yard_with_two_drives_is_no_shortcut():
    roads = Map(S=(-1, 0), A=(0, 0), Y=(1, 0), W=(2, 0), B=(3, 0), Z=(4, 0), C=(1, 9))
    for path, tags in (
        ("S A C B Z", ""),
        ("A Y", "access=private"),
        ("Y W", ""),
        ("W B", "access=private"),
    ):
        roads.way(path, tags)
    assert ways(roads.route("S", "Z")) == [1]


def test_a_yard_with_a_public_exit_is_entered_by_its_private_drive():
    roads = farm()
    roads.way("B Z", "oneway=yes")
    assert ways(roads.route("S", "B")) == [1, 2, 3]
    assert ways(roads.route("S", "Z")) == [1]


@pytest.mark.parametrize("node", ["", "barrier=gate"])
def test_a_private_road_is_no_shortcut_in_a_large_area_behind_a_gate(fork, node):
    roads = fork("access=private", node)
    roads.nodes |= {"G": (-3, 0), "far": (-90, 0)}
    roads.way("G S", "access=private")
    roads.way("far G")
    assert ways(roads.route("far", "Z")) == [6, 5, 3, 2, 4]


def test_a_private_road_is_no_way_round_a_one_way_for_through_traffic():
    roads = Map(S=(-2, 0), A=(0, 0), B=(2, 0), C=(1, 1), Z=(4, 0), R=(1, -5))
    for path, tags in (
        ("S A", ""),
        ("A B", "access=private"),
        ("B Z", ""),
        ("A R B", "oneway=yes"),
    ):
        roads.way(path, tags)
    assert ways(roads.route("S", "Z")) == [1, 4, 3]
    # The other way, S can be reached only through the private road, so it belongs to the run.
    assert ways(roads.route("Z", "S")) == [3, 2, 1]


def test_a_closed_drive_is_named(fork):
    with pytest.raises(georoute.NoRouteError, match="Way 2 is closed: hgv=no"):
        farm("hgv=no").route("S", "B")


def test_an_open_gate_on_the_public_road_does_not_cut_a_run_of_private_ones():
    roads = Map(S=(0, -1), X=(0, 0), P=(0, 1), Z=(0, 2), W=(-5, 0), E=(5, 0))
    roads.way("S X P", "access=private")
    roads.way("W X E P Z")
    roads.node("X", "barrier=gate")
    assert ways(roads.route("S", "Z")) == [1, 2]
    assert roads.route("S", "Z").km == pytest.approx(3, abs=0.01)
