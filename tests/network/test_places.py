import pytest

import georoute
from georoute.geo.coordinates import read_pair
from tests.support.maps import write


@pytest.fixture
def roads(fork):
    roads = fork()
    roads.nodes |= {"V": (-2, 0.1), "a": (3.9, 0.1), "b": (4.1, 0.1), "c": (4, 0.3)}
    roads.node("V", {"place": "village", "name": "Берёзово", "name:en": "Birch Hill"})
    roads.way("a b c a", base={"place": "hamlet", "name": "Area Only"})
    return roads


@pytest.mark.parametrize("name", ["Берёзово", "БЕРЕЗОВО", " birch  hill "])
def test_a_settlement_is_found_by_any_name_as_a_node_or_an_area(roads, name):
    assert roads.router().route(name, "area only").km == pytest.approx(roads.km("S Z"), abs=0.01)


def test_a_settlement_mapped_only_as_a_multipolygon_is_found(roads):
    roads.ways[-1] = (roads.ways[-1][0], {})
    roads.relations.append(
        ([("way", 5, "outer")], {"type": "multipolygon", "place": "village", "name": "Ring"})
    )
    assert roads.router().route("Birch Hill", "Ring").km == pytest.approx(roads.km("S Z"), abs=0.01)


def test_an_unknown_name_gets_the_nearest_spelling(roads):
    with pytest.raises(georoute.InputError, match="Did you mean Birch Hill"):
        roads.router().route("Brich Hil", "Area Only")


def test_namesakes_close_together_are_one_place(roads):
    roads.nodes["twin"] = (-1.5, 0.1)
    roads.node("twin", {"place": "hamlet", "name": "BIRCH HILL"})
    assert roads.router().route("Birch Hill", roads.at("A")).km == pytest.approx(2, abs=0.01)


def test_namesakes_far_apart_get_a_list(roads):
    roads.node("Z", {"place": "hamlet", "name": "Birch Hill"})
    with pytest.raises(georoute.InputError, match=r"2 places .*\(village\); .*\(hamlet\)"):
        roads.router().route("Birch Hill", roads.at("A"))


def test_a_region_file_names_points_and_finds_its_data_beside_itself(roads, tmp_path):
    (tmp_path / "farm").mkdir()
    roads.file("farm/roads.osm")
    text = f'file = "roads.osm"\n[points]\nBarn = "{roads.text("A")}"\nSilo = {list(roads.at("B"))}'
    router = georoute.Router(georoute.load_region(write("farm/region.toml", text)))
    assert router.route("barn", "Silo").km == pytest.approx(roads.km("A M B"))


@pytest.mark.parametrize(
    "text",
    [
        *("-33.5,18.25", " -33.5 , 18.25 ", "-33.5 18.25", "(-33.5, 18.25)", "−33,5; 18,25"),
        *("-33,5 18,25", "-33,5, 18,25", "33.5S 18.25E", "S 33.5, E 18.25", "18.25°E, 33.5°S"),
        *("33°30'00\"S 18°15'00\"E", "33°30′S, 18°15′E", "33 30 00 S 18 15 00 E"),
        "33°30′ ю. ш. 18°15′ в. д.",
    ],
)
def test_coordinates_as_people_copy_them(text):
    assert read_pair(text) == pytest.approx((-33.5, 18.25))


@pytest.mark.parametrize(
    "text", ["", "12", "Route 66", "1,2,3", "10°70'N 5°E", "10N 20N", "nan,nan"]
)
def test_these_are_not_coordinates(text):
    assert read_pair(text) is None
