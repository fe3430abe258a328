import datetime
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from georoute.roads.access import deciding_tags, judge
from georoute.roads.category import classify
from georoute.roads.quantities import read_kmh, read_metres, read_minutes, read_tonnes
from georoute.roads.road_user import RoadUser
from georoute.roads.speed import legal_kmh
from georoute.roads.turns import turn_rule
from georoute.settings.loading import load_config

TABLES = load_config().settings.roads
TRUCK = RoadUser(
    "truck",
    True,
    True,
    weight_t=12.7,
    rated_t=12.7,
    axle_t=7.3,
    height_m=3.4,
    width_m=2.55,
    length_m=7.6,
    date=datetime.date(2028, 2, 29),
)
SCRAPS = [
    *"@;|(),.:-'\" <>=",
    *("no", "yes", "none", " AND ", "weight", "Jan", "Feb 30", "Mo", "2026", "31", "7", "00:10"),
    *("kg", "ft", "mph", "zone", "RU:", "destination", "²", "٣", "1e999", "nan", "inf", "motorway"),
    *("horrible", "ferry", "roundabout", "gate", "-1", "unpaved"),
]
VALUES = st.one_of(st.text(max_size=30), st.lists(st.sampled_from(SCRAPS), max_size=9).map("".join))
KEYS = [
    *("highway", "surface", "tracktype", "smoothness", "access", "hgv", "motorcar", "barrier"),
    *("maxweight", "maxheight", "maxspeed", "oneway", "seasonal", "ford", "toll", "width", "route"),
    *("access:conditional", "maxweight:conditional", "maxspeed:conditional", "oneway:conditional"),
    *("restriction", "restriction:conditional", "except", "type", "locked", "junction", "@node"),
]


@given(VALUES)
@settings(max_examples=500)
def test_a_quantity_is_a_number_of_zero_or_more_or_is_unread(text):
    values = read_tonnes(text), read_metres(text), read_minutes(text), read_kmh(text, {})
    assert all(value is None or value >= 0 for value in values)


@given(st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=6))
@settings(max_examples=800)
def test_any_tags_get_a_category_a_speed_and_a_verdict(tags):
    assert classify(tags, TABLES, {}).category in range(5)
    assert legal_kmh(tags, TRUCK, "forward", TABLES) >= 1
    rule = turn_rule(tags, TRUCK)
    assert rule is None or rule.effect in ("no", "only", "undecided")
    assert judge(tags, TRUCK, TABLES) == judge(dict(deciding_tags(tags)), TRUCK, TABLES)


@given(st.lists(st.sampled_from(SCRAPS), max_size=12).map("".join))
@settings(max_examples=800)
def test_any_condition_closes_a_road_or_leaves_it_open(condition):
    tag = f"no @ {condition}"
    verdict, _ = judge({"access:conditional": tag}, TRUCK, TABLES)
    assert verdict.cause is None or verdict.cause.values == {"tag": f"access:conditional={tag}"}


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (read_tonnes, "13 st", 13 * 0.90718474),
        (read_tonnes, "20000 lbs", 9.0718474),
        (read_tonnes, "3.500 kg", 3.5),
        (read_tonnes, "3 500 кг", 3.5),
        (read_tonnes, "3,500", 3.5),
        (read_tonnes, "10 Т", 10),
        (read_tonnes, "default", math.inf),
        (read_metres, "10'6\"", 3.2004),
        (read_metres, "10′ 6″", 3.2004),
        (read_metres, "10 ft 6 in", 3.2004),
        (read_metres, "10'", 3.048),
        (read_metres, "3,2 м", 3.2),
        (read_minutes, "1:05", 65),
    ],
)
def test_units(read, text, expected):
    assert read(text) == pytest.approx(expected)
