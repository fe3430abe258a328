import pytest

import georoute
from tests.support.maps import Map

SURFACES = {
    "I": "asphalt concrete paved sett paving_stones",
    "II": "chipseal concrete:plates concrete:lanes compacted fine_gravel",
    "III": "gravel pebblestone cobblestone unhewn_cobblestone wood metal ice snow",
    "V": "ground dirt earth grass sand mud clay",
}
CLASSES = {
    "I": "motorway trunk primary secondary motorway_link trunk_link primary_link secondary_link",
    "II": "tertiary tertiary_link",
    "III": "unclassified residential living_street service road",
    "V": "track",
}


def drive(tags, backwards=False, **options):
    roads = Map(Z=(-1, 0), A=(0, 0), B=(1, 0), C=(2, 0))
    roads.way("A B", tags, base={"highway": "tertiary"})
    roads.way("Z A")
    roads.way("B C")
    return roads.route(*("BA" if backwards else "AB"), **options)


@pytest.mark.parametrize(
    ("tags", "category", "guessed"),
    [
        *((f"surface={s}", c, False) for c, words in SURFACES.items() for s in words.split()),
        *((f"highway={h}", c, True) for c, words in CLASSES.items() for h in words.split()),
        ("tracktype=grade1", "II", False),
        ("tracktype=grade2", "III", False),
        ("tracktype=grade3", "IV", False),
        ("tracktype=grade4", "V", False),
        ("tracktype=grade5", "V", False),
        ("surface=unpaved", "IV", True),
        ("surface=unpaved + tracktype=grade2", "III", False),
        ("surface=gravel + tracktype=grade4", "V", False),
        ("surface=ground + tracktype=grade1", "V", False),
        ("surface=asphalt + tracktype=grade1", "I", False),
        ("surface=asphalt + smoothness=bad", "II", False),
        ("surface=asphalt + smoothness=very_bad", "III", False),
        ("surface=asphalt + smoothness=horrible", "IV", False),
        ("surface=ground + smoothness=excellent", "V", False),
        ("surface=asphalt;ground", "V", False),
        ("surface= Asphalt ", "I", False),
        ("surface=Fine Gravel", "II", False),
        ("surface=грунт", "V", False),
        ("surface=dirt/sand", "V", False),
        ("surface=cheese + tracktype=grade3", "IV", False),
        ("surface=cheese", "II", True),
    ],
)
def test_tags_give_the_category(tags, category, guessed):
    route = drive(tags)
    assert (route.segments[0].category, route.segments[0].guessed) == (category, guessed)
    assert route.guessed_km == (route.km if guessed else 0)


def test_a_stretch_says_why():
    assert drive("surface=gravel").segments[0].why == "surface=gravel"
    assert "highway=track" in drive("highway=track").segments[0].why
    assert "smoothness=bad" in drive("surface=asphalt + smoothness=bad").segments[0].why


def test_an_unknown_surface_is_listed_in_a_warning():
    assert "surface=cheese" in " ".join(drive("surface=cheese").warnings)


def test_very_horrible_is_category_five_for_the_tractor_that_may_use_it():
    route = drive("surface=asphalt + smoothness=very_horrible", vehicle="tractor")
    assert route.segments[0].category == "V"


@pytest.mark.parametrize(
    "tags",
    [
        *(
            f"highway={name}"
            for name in ["path", "footway", "pedestrian", "raceway", "construction"]
        ),
        "highway=service + area=yes",
    ],
)
def test_these_are_not_roads(tags):
    with pytest.raises(georoute.NoRouteError):
        drive(tags, config={"trip": {"max_distance_to_road_km": 0.1}})


def test_the_user_can_change_the_tables_and_add_a_class():
    config = {"roads": {"surface": {"gravel": "II"}, "classes": {"path": "V"}}}
    assert drive("surface=gravel", config=config).segments[0].category == "II"
    assert drive("highway=path", config=config).segments[0].category == "V"


@pytest.mark.parametrize(
    ("tags", "kmh"),
    [
        ("maxspeed=40", 40),
        ("maxspeed=90", 60),
        ("maxspeed=25 mph", 40.2336),
        ("maxspeed=RU:rural", 60),
        ("maxspeed=RU:living_street", 20),
        ("maxspeed=DE:urban", 50),
        ("maxspeed=DE:zone30", 30),
        ("maxspeed=DE:zone:20", 20),
        ("maxspeed=walk", 6),
        ("maxspeed=none", 60),
        ("maxspeed=0", 60),
        ("maxspeed=30;40", 30),
        ("maxspeed=50 + maxspeed:hgv=30", 30),
        ("maxspeed=50 + maxspeed:forward=20", 20),
        ("maxspeed=50 + maxspeed:backward=20", 50),
        ("maxspeed=50 + maxspeed:conditional=30 @ (Jul-Aug)", 30),
        ("highway=service", 15),
        ("highway=living_street", 15),
        ("highway=residential", 30),
        ("highway=track", 30),
    ],
)
def test_speed_is_the_least_of_all_limits(tags, kmh):
    route = drive(f"surface=asphalt + {tags}")
    assert route.km / route.driving_minutes * 60 == pytest.approx(kmh)


def test_a_backward_limit_binds_the_other_way():
    route = drive("surface=asphalt + maxspeed:backward=20", backwards=True)
    assert route.km / route.driving_minutes * 60 == pytest.approx(20)


def guess(surfaces, **options):
    """The segment of an untagged track, in a region whose other tracks are (surface, km)."""
    roads = Map(A=(0, 0), B=(1, 0))
    roads.way("A B", base={"highway": "track"})
    for index, (surface, km) in enumerate(surfaces):
        roads.nodes |= {f"a{index}": (0, 5 + index), f"b{index}": (km, 5 + index)}
        roads.way(f"a{index} b{index}", {"highway": "track", "surface": surface})
    return roads.route("A", "B", **options).segments[0]


def test_an_untagged_road_takes_the_length_weighted_median_of_its_class():
    segment = guess([("ground", 1)] * 7 + [("asphalt", 1), ("compacted", 5), ("compacted", 5)])
    assert (segment.category, segment.guessed) == ("II", True)
    assert "10 tagged roads" in segment.why


def test_nine_roads_teach_nothing():
    assert guess([("asphalt", 1)] * 9).category == "V"


@pytest.mark.parametrize(
    ("roads", "category"), [({"learn": False}, "V"), ({"fixed": {"track": "IV"}}, "IV")]
)
def test_learning_can_be_switched_off_or_overruled(roads, category):
    assert guess([("asphalt", 1)] * 10, config={"roads": roads}).category == category
