"""Who may drive where. Unless a case says otherwise: a loaded truck of 12.7 t, in July."""

import pytest

import georoute
from tests.support.maps import Map, ways

EMPTY, TRACTOR, WET = {"load": 0}, {"vehicle": "tractor"}, {"wet": True}
NOT_FARMING = {"config": {"trip": {"farm_business": False}}}
SIX_TONNES = {"vehicle": "gaz-3309", "load": 2.3}
LIMITS = [
    *("maxweight=12", "maxweight=3500 kg", "maxweight=3500 кг", "maxweight=7,5"),
    *("maxweight=13 st", "maxweight=20000 lbs", "maxweight=20,000 lbs", "maxweight=3.5t"),
    *("maxweight=20;7.5", "maxweight:hgv=10", "maxheight:physical=3", "maxaxleload=4"),
    *("maxheight=3.2", "maxheight=10'6\"", "maxheight=320 cm", "maxwidth=2.2", "maxlength=6"),
    *("maxheight=5 + maxheight:physical=3", "hgv:max_gvwr=10"),
]


def on(date):
    return {"date": date}


def passes(roads, options):
    """Whether each of the three routes from S to Z takes the short way."""
    both = roads.compare("S", "Z", **options)
    taken = {1 in ways(route) for route in (both.cheapest, both.shortest, both.fastest)}
    assert len(taken) == 1
    return taken.pop()


def cases(*rows):
    return [(row, {}) if isinstance(row, str) else row for row in rows]


@pytest.mark.parametrize(
    ("tags", "options"),
    cases(
        *("access=no", "vehicle=no", "motor_vehicle=no", "hgv=no", "motorcar=no", "goods=no"),
        *("access=forestry", "access=military", "access=No", "access=yes + hgv=no"),
        *("access=no + motorcar=yes", "motor_vehicle=no + agricultural=yes"),
        ("agricultural=no", TRACTOR),
        ("motorcar=no + hgv=yes", TRACTOR),
        ("trailer=no", {"vehicle": "grain-truck"}),
        ("access=agricultural", NOT_FARMING),
        ("motor_vehicle=agricultural;forestry", NOT_FARMING),
        ("highway=motorway", TRACTOR),
        ("motorroad=yes", TRACTOR),
        *("oneway=-1", "hgv:forward=no", "maxweight:forward=5", "oneway=no + oneway:hgv=-1"),
        *LIMITS,
        ("maxweightrating=10", EMPTY),
        ("maxwidth=3.5", {"vehicle": "combine"}),
        "hgv:conditional=no @ (weight>7.5)",
        "hgv:conditional=no @ (weight > 7,5 AND Jun-Aug)",
        ("access:conditional=no @ (Nov-Apr)", on("2026-11-01")),
        ("access:conditional=no @ (Nov-Apr)", on("2027-01-20")),
        ("access:conditional=no @ (Nov-Apr)", on("2027-04-30")),
        ("maxweight:conditional=6 @ (Apr 01-Apr 30)", on("2027-04-01")),
        "access:conditional=no @ (mar 15-Sep 15)",
        "access:conditional=no @ 15.03. bis 15.09.",
        "access:conditional=no @ (2026 Jul 01-2026 Jul 20)",
        "access:conditional=no @ (Jan-Feb, Jul 10-20)",
        "access:conditional=no @ (Mo-Fr)",
        "access:conditional=no @ (Jul 01-10,14-20)",
        "access:conditional=no @ (Sa 08:00-12:00, We)",
        "hgv=no + hgv:conditional=yes @ (We,Fr 06:00-08:00)",
        "access=no + access:conditional=yes @ (Mo-Su; We off)",
        "access=no + access:conditional=yes @ (Nov-Mar Tu,We)",
        "maxweight:hgv=20 + maxweight:conditional=6 @ Jul",
        *("maxweight:goods=3.5", "seasonal=winter;spring"),
        "access:conditional=yes @ Jan; no @ Jul",
        "access=no + access:conditional=yes @ (06:00-08:00)",
        ("access:conditional=no @ wet", WET),
        *("winter_road=yes", "ice_road=yes", "seasonal=winter"),
        ("seasonal=summer", on("2027-01-15")),
        ("ford=yes", WET),
        ("flood_prone=yes", WET),
        *("smoothness=impassable", "smoothness=very_horrible"),
        ("smoothness=impassable", TRACTOR),
    ),
)
def test_a_way_is_closed(fork, tags, options):
    assert not passes(fork(tags), options)


@pytest.mark.parametrize(
    ("tags", "options"),
    cases(
        *("access=no + hgv=yes", "motorcar=no + hgv=yes", "access=no + motor_vehicle=yes"),
        *("agricultural=no", "trailer=no", "access=permissive", "hgv:backward=no"),
        ("motorcar=no + agricultural=yes", TRACTOR),
        *("access=agricultural", "motor_vehicle=agricultural;forestry"),
        *("highway=motorway", "motorroad=yes", "oneway=yes", "oneway=-1 + oneway:hgv=no"),
        *("maxweight=12.7", "maxweight=12700 kg", "maxweight=15 st", "maxheight=3.4"),
        ("maxweight=10", EMPTY),
        ("maxaxleload=5", EMPTY),
        ("maxaxleload=6.15", {"load": 2.2}),
        ("maxweight:hgv=5", TRACTOR),
        *("maxweight=5 + maxweight:hgv=20", "maxweight:backward=5", "maxweight:bus=5"),
        *("maxheight=default", "maxheight=none", "maxheight=12'0\""),
        "maxweight=5 + maxweight:conditional=none @ agricultural",
        ("hgv:conditional=no @ (weight>7.5)", SIX_TONNES),
        ("access:conditional=no @ (Nov-Apr)", on("2026-10-31")),
        ("access:conditional=no @ (Nov-Apr)", on("2027-05-01")),
        ("maxweight:conditional=6 @ (Apr 01-Apr 30)", on("2027-03-31")),
        "access:conditional=no @ (2025 Jul 01-2025 Jul 20)",
        "access:conditional=no @ (Sa-Su 06:00-20:00)",
        "access:conditional=no @ (Nov-Mar Tu,We)",
        "access:conditional=no @ (Jul 01-10,16-20)",
        "access=no + access:conditional=yes @ (Jun-Sep)",
        *("ford=no", "toll=no", "barrier=guard_rail"),
    ),
)
def test_a_way_is_open_with_nothing_to_say(fork, tags, options):
    assert passes(fork(tags), options)
    assert fork(tags).route("S", "Z", **options).warnings == []


@pytest.mark.parametrize(
    ("tags", "options"),
    cases(
        *("maxweight=heavy", "maxheight=?", "maxheight=below_default", "access=sometimes"),
        *("access:conditional=no @ (22:00-06:00)", "hgv:conditional=no @ (full moon)"),
        *("hgv:conditional=gibberish", "ford=yes", "flood_prone=yes", "toll=yes", "width=2"),
        "oneway=sometimes",
        "access:conditional=no @ (We,Su 08:00-18:00)",
        ("winter_road=yes", on("2027-01-15")),
        ("ice_road=yes", on("2027-01-15")),
        ("seasonal=winter", on("2027-01-15")),
        ("ice_road=yes", {"config": {"trip": {"winter_months_north": [7]}}}),
    ),
)
def test_a_way_is_open_with_a_warning_only_if_it_is_used(fork, tags, options):
    roads = fork(tags)
    assert passes(roads, options)
    (warning,) = roads.route("S", "Z", **options).warnings
    assert tags in warning
    assert "way 1" in warning
    assert roads.route("S", "C", **options).warnings == []


def test_winter_is_in_july_south_of_the_equator(fork):
    roads = fork("ice_road=yes")
    roads.origin = (-50.0, -70.0)
    assert passes(roads, {})
    assert not passes(roads, on("2027-01-15"))


@pytest.mark.parametrize(
    "tags", ["oneway=yes", "oneway=true", "oneway=1", "junction=roundabout", "highway=motorway"]
)
def test_a_one_way_is_driven_as_drawn_only(fork, tags):
    assert ways(fork(tags).route("S", "Z")) == [3, 1, 4]
    assert ways(fork(tags).route("Z", "S")) == [4, 2, 3]


@pytest.mark.parametrize("tags", ["oneway=-1", "highway=motorway + oneway=no"])
def test_these_may_be_driven_against_the_drawing(fork, tags):
    assert ways(fork(tags).route("Z", "S")) == [4, 1, 3]


@pytest.mark.parametrize(
    ("tags", "options"),
    cases(
        *(
            f"barrier={name}"
            for name in ["bollard", "block", "chain", "yes", "kissing_gate", "new"]
        ),
        *("barrier=gate + locked=yes", "barrier=gate + locked=yes + access=private"),
        *("motor_vehicle=no", "barrier=gate + access=no", "barrier=gate + access=private"),
        *LIMITS,
        ("ford=yes", WET),
        ("highway=ford", WET),
        "barrier=bollard + motorcar=yes",
    ),
)
def test_a_node_stops_through_traffic(fork, tags, options):
    assert not passes(fork(node=tags), options)


@pytest.mark.parametrize(
    "tags",
    [
        *(f"barrier={name}" for name in ["gate", "lift_gate", "swing_gate", "farm_gate"]),
        *(f"barrier={name}" for name in ["cattle_grid", "toll_booth", "entrance"]),
        *("barrier=bollard + motor_vehicle=yes", "barrier=chain + access=agricultural"),
        *("barrier=gate + locked=yes + hgv=yes", "barrier=gate + locked=no", "maxheight=4"),
    ],
)
def test_a_node_lets_it_pass(fork, tags):
    assert passes(fork(node=tags), {})


def test_a_ford_at_a_node_is_warned_of(fork):
    assert fork(node="ford=yes").route("S", "Z").warnings == ["A ford (ford=yes) at node 3."]


def test_a_barrier_at_a_junction_stops_every_arm():
    roads = Map(X=(0, 0), N=(0, 3), E=(3, 0), W=(-3, 0))
    for arm in "NEW":
        roads.way(f"X {arm}")
    roads.node("X", "barrier=block")
    for start, end in ("NE", "EW", "WN"):
        with pytest.raises(georoute.NoRouteError, match="barrier=block"):
            roads.route(start, end)


def ferry(tags, **options):
    roads = Map(S=(-2, 0), A=(0, 0), M=(1, 0), B=(2, 0), Z=(4, 0))
    roads.way("S A")
    roads.way("B Z")
    for path in options.pop("ways", ["A M B"]):
        roads.way(path, tags, base={"route": "ferry"})
    return roads.km("S A") + roads.km("B Z"), roads.route("S", "Z", load=0, **options)


def test_a_ferry_takes_its_duration_and_one_wait_and_no_fuel_or_wear():
    config = {"trip": {"ferry_wait_minutes": 7}}
    km, route = ferry("motor_vehicle=yes + duration=00:10", config=config)
    assert route.driving_minutes == pytest.approx(km + 10 + 7)
    assert (route.cost.fuel, route.cost.wear) == pytest.approx((km * 12, km * 7.6896))
    assert route.repair_minutes == pytest.approx(km * 0.51)
    assert [segment.category for segment in route.segments] == ["I", None, "I"]


def test_a_ferry_drawn_as_two_ways_has_one_wait():
    km, route = ferry("motor_vehicle=yes + duration=5", ways=["A M", "M B"])
    assert route.driving_minutes == pytest.approx(km + 10 + 15)


@pytest.mark.parametrize(
    "tags", ["motor_vehicle=yes + maxweight=5", "foot=yes", "access=permissive", "motor_vehicle=no"]
)
def test_a_ferry_that_does_not_take_the_truck_is_no_route(tags):
    with pytest.raises(georoute.NoRouteError, match="Way 3"):
        ferry(tags)


def test_the_wait_counts_in_the_choice_of_a_ferry(fork):
    roads = fork({"highway": "", "route": "ferry", "hgv": "yes", "duration": "00:02"})
    waits = ({"config": {"trip": {"ferry_wait_minutes": minutes}}} for minutes in (0, 90))
    assert [1 in ways(roads.route("S", "Z", **options)) for options in waits] == [True, False]


def test_a_word_for_cars_does_not_let_a_truck_past_a_bollard(fork):
    roads = fork(node="barrier=bollard + motorcar=destination")
    assert ways(roads.route((0.9, 0), (1.1, 0))) == [1, 2, 1]


def test_a_road_that_some_clause_opens_can_be_joined(fork):
    roads = fork("access=no + access:conditional=no @ (Nov-Apr); yes @ (May-Oct)")
    assert ways(roads.route("M", "Z")) == [1, 4]
