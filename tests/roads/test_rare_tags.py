"""Tags that few roads have, and that a router must not pass over. `cases/` has whole maps."""

import datetime
from pathlib import Path

import pytest

import georoute
from georoute.costs.scenario import Scenario
from georoute.roads.access import deciding_tags, judge
from georoute.roads.calendar import on_day
from georoute.roads.quantities import read_minutes, read_tonnes
from georoute.roads.tags import IS_NODE, tags_of_node, tags_of_way
from georoute.roads.verdict import Access
from georoute.settings.loading import load_config
from tests.support.maps import read_tags, ways

CASES = Path(__file__).parent / "cases"
GRAIN, GAZ, TRACTOR = ({"vehicle": name} for name in ("grain-truck", "gaz-3309", "tractor"))
WET = {"wet": True}
OPEN, ENDS_ONLY, CLOSED = Access


def case(name, start="56,36", end="56,36.04", **options):
    region = georoute.load_region(CASES / name)
    return georoute.Router(region, date="2027-07-14", **options).route(start, end)


@pytest.fixture(scope="module")
def verdict():
    """What the rules say of a way or a node, for the default truck on 14 July 2027."""
    config = load_config()

    def of(text, options=None, on_node=False):
        tags = read_tags(text)
        kept = (
            tags_of_node(tags) | {IS_NODE: "yes"}
            if on_node
            else tags_of_way({"highway": "tertiary"} | tags)
        )
        user = Scenario.of(config, **{"date": "2027-07-14"} | (options or {})).road_user(56)
        return judge(dict(deciding_tags(kept)), user, config.settings.roads)[0]

    return of


def rows(access, *entries):
    return [(access, *((e, {}) if isinstance(e, str) else e)) for e in entries]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("impassable.osm", {}),
        ("emergency-access.osm", {}),
        ("maxheight-lanes.osm", GRAIN),
        ("4wd-only.osm", GRAIN),
        ("low-water-bridge-wet.osm", WET),
        ("deep-ford.osm", {}),
        ("oneway-reversible.osm", {}),
        ("unknown-access-list.osm", {}),
    ],
)
def test_a_road_that_cannot_be_driven_is_gone_round(name, options):
    assert ways(case(name, **options)) == [1, 3, 4]


def test_a_lowered_kerb_is_crossed_in_silence():
    route = case("kerb-lowered.osm")
    assert (ways(route), route.warnings) == ([1, 2, 4], [])


def test_a_limit_with_an_exemption_is_for_ends_only():
    assert ways(case("weight-except-destination.osm", end="56,36.02")) == [1, 2]
    assert ways(case("weight-except-destination.osm")) == [1, 3, 4]


def test_a_road_for_all_wheel_drive_is_at_best_category_four():
    assert case("4wd-only.osm", end="56,36.02").segments[-1].category == "IV"


@pytest.mark.parametrize(
    ("access", "tags", "options"),
    [
        *rows(
            CLOSED,
            *("impassable=Yes", "status=impassable", "passable=no", "disused=yes", "closed=yes"),
            *("abandoned=yes", "destroyed=yes", "ruins=yes", "abandoned:highway=tertiary"),
            *("bridge=collapsed", "bridge=yes;destroyed", "bridge=yes + destroyed:bridge=yes"),
            *("bridge:status=destroyed", "operational_status=closed", "bridge:collapsed=yes"),
            *("tunnel=collapsed", "service=emergency_access + access=private", "hov=designated"),
            *("hgv:lanes=no|no", "access:lanes:forward=no|no", "maxweight:lanes=7|12"),
            *("hgv:lanes=yes|no + maxheight:lanes=3|5", "hgv:lanes:conditional=no|no @ (Jul)"),
            *("motor_vehicle=taxi;hunting", "access=wardens;beekeepers", "access=taxi"),
            *("ford=yes + depth=150 cm", "ford=yes + depth=0.5-2", "maxbogieweight=7"),
            *("oneway=reversible + oneway:conditional=yes @ (Sa-Su)", "maxweight=13 tons"),
            *("maxweight=5 + hgv=destination", "maxunladenweight=8", "maxaxles=1"),
            "maxweight=10 + hgv:conditional=destination @ (weight>3.5)",
            *("hgv:conditional=no @ (2026 Apr 01+)", "hgv:conditional=no @ (2026-2028)"),
            *(("4wd_only=yes", GAZ), ("4x4_only=yes", GRAIN), ("hgv:trailer=no", GRAIN)),
            *(("maxweight:trailer=20", GRAIN), ("maxlength:hgv:trailer=12", GRAIN)),
            *(("maxbogieweight=16", GRAIN), ("maxaxles=3", GRAIN), ("minspeed=40", TRACTOR)),
            *(("bridge=low_water_crossing", WET), ("seasonal=dry_season;summer", WET)),
            ("ford=yes + depth=0.7", GAZ),
            *("temporary:access=no @ (2027 Jul 01-2027 Aug 01)", "temporary:maxweight=5"),
            "temporary:hgv=no + temporary:date_on=2027-07-01 + temporary:date_off=2027-07-20",
            *("smoothness:forward=impassable", "road_closed=yes", "blocked=yes", "ford=boat"),
            *("damage=destroyed", "surface=impassable", "tracktype=impassable"),
            *(("bridge:structure=low_water_crossing", WET), ("hazard=flooding", WET)),
            *(("dry_weather_only=yes", WET), ("access:conditional=no @ flood", WET)),
        ),
        *rows(
            ENDS_ONLY,
            *("service=driveway", "service=parking_aisle", "service=drive-through", "hgv=local"),
            *("maxweight=5 + maxweight:destination=none", "maxweight=5 + except=destination"),
            *("maxweight=5 + maxweight:except=delivery", "maxweight=5 t except destination"),
            "maxweight=5 + maxweight:conditional=none @ (access=destination)",
            "maxweightrating=5 + motor_vehicle:conditional=delivery @ (weight>5)",
            "maxlength=6 + maxlength:hgv:destination=12",
            "maxweight=5 + maxweight:conditional=destination",
        ),
        *rows(
            OPEN,
            *("temporary:hgv=no + temporary:date_off=2027-07-01", "smoothness:backward=impassable"),
            *("disused=no", "abandoned=rail", "highway=track + abandoned:highway=primary"),
            *("destroyed:bridge=yes + ford=yes", "service=driveway + access=yes", "service=alley"),
            *("maxheight:lanes=3|4", "maxheight:lanes=3|", "maxheight=3 + maxheight:lanes=3|4"),
            *("hgv:lanes=no|yes", "access:lanes:backward=no|no", "access=taxi;agricultural"),
            *("4wd_only=yes", "ford=yes + depth=0.7", "depth=5", "bridge=low_water_crossing"),
            *("hgv:trailer=no", "maxweight:trailer=3", "maxlength:hgv:trailer=5"),
            *("oneway=reversible + oneway:conditional=yes @ (Mo-Fr)", "maxbogieweight=10"),
            ("seasonal=spring;autumn;winter", {"date": "2027-05-01"}),
            *("maxweight:bus=3", "maxweight=13 tonnes"),
            *(("4wd_only=yes", TRACTOR), ("4wd_only=recommended", GRAIN)),
        ),
    ],
)
def test_a_way(verdict, access, tags, options):
    assert verdict(tags, options).access == access


@pytest.mark.parametrize(
    ("tags", "access", "warns"),
    [
        ("barrier=kerb + kerb=flush", OPEN, False),
        ("barrier=kerb + height=0.03", OPEN, False),
        ("barrier=kerb", OPEN, True),
        ("barrier=kerb + kerb=raised", CLOSED, False),
        ("barrier=gate + locked:conditional=yes @ (Jun-Aug)", CLOSED, False),
        ("barrier=gate + locked=yes + locked:conditional=no @ (Jun-Aug)", OPEN, False),
        ("barrier=gate + locked:conditional=yes @ (22:00-06:00)", OPEN, True),
        ("barrier=gate + opening_hours=Mo-Fr 08:00-17:00", OPEN, True),
        ("barrier=gate + disused=yes", OPEN, False),
        ("impassable=yes", CLOSED, False),
        ("hazard=washout", OPEN, True),
        ("hazard=curve", OPEN, False),
        ("obstacle=fallen_tree", OPEN, True),
    ],
)
def test_a_node(verdict, tags, access, warns):
    found = verdict(tags, on_node=True)
    assert (found.access, bool(found.notices)) == (access, warns)


@pytest.mark.parametrize(
    ("tags", "options", "text"),
    [
        ("hgv=no", TRACTOR, "also bans tractors"),
        ("4wd_only=recommended", GRAIN, "may need all-wheel drive"),
        ("max_load=5", {}, "looks like a restriction"),
        ("construction=yes", {}, "Roadworks"),
        ("hazard=landslide", {}, "looks like a restriction"),
    ],
)
def test_a_doubt_is_a_warning(fork, tags, options, text):
    assert text in fork(tags).route("S", "M", **options).warnings[0]


@pytest.mark.parametrize(
    "tags", ["maxweight:signed=no", "hgv:national_network=yes", "oneway:bicycle=no", "toll=false"]
)
def test_a_tag_that_bars_no_farm_vehicle_is_no_warning(verdict, tags):
    assert verdict(tags).notices == []


def test_roads_lists_the_keys_that_are_not_understood(fork):
    listed = fork("truck=no", "maxwieght=3").router().roads().to_dict()["not_understood"]
    assert {row["tag"] for row in listed} == {"truck=no", "maxwieght=3"}


def test_a_farm_may_reopen_a_road_that_it_knows_is_there(fork):
    local = {"rule": [{"ways": [1], "open": True}]}
    assert 1 in ways(fork("disused=yes").route("S", "Z", local=local))


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        *((text, True) for text in ("2026 apr 01+", "2026-2028", "2027", "2026+", "apr 01+")),
        *((text, True) for text in ("week 27-29", "week 14,28", "2027-07-14", "2026-2028 jul")),
        *((text, True) for text in ("2027-07-01 - 2027-07-31", "01.07.2027-31.07.2027")),
        *((text, False) for text in ("2027 aug 01+", "2028-2030", "week 14-18", "week 1-53/2")),
        *((text, False) for text in ("2027-04-01/2027-04-30", "2026-2028 apr-may", "2027 sa")),
    ],
)
def test_a_condition_by_year_week_or_date(text, holds):
    assert on_day(text, datetime.date(2027, 7, 14)) is holds


def test_short_tons_and_iso_durations():
    assert read_tonnes("13 tons") == pytest.approx(11.793, abs=1e-3)
    assert [read_minutes(text) for text in ("P0DT0H45M", "P1D", "PT90S")] == [45, 1440, 1.5]
    assert [read_minutes(text) for text in ("1 ч 45 мин", "00:30-00:45")] == [105, 45]


def test_a_ferry_of_a_road_class_sails_and_a_time_that_cannot_be_read_is_spoken_of(fork):
    roads = fork("highway= + surface= + route=ferry + ferry=tertiary + duration=short")
    roads.ways[1][1]["access"] = "no"
    warnings = " ".join(roads.route("S", "Z").warnings)
    assert "may not take trucks (ferry=tertiary)" in warnings
    assert "time could not be read (duration=short)" in warnings
