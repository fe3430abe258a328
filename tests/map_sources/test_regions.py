import bz2
import gzip
import json
import re
from pathlib import Path

import osmium
import pytest

import georoute
from tests.support.maps import Map, ways, write


@pytest.fixture
def roads(fork):
    roads = fork("name=Süd, 50% = «Мост» @ 1")
    roads.restrict("restriction=no_straight_on", 1, "B", 4)
    roads.node("S", "place=village + name=Start")
    roads.node("C", "ford=yes")
    return roads


def as_pbf(roads, options="pbf"):
    with osmium.SimpleWriter(osmium.io.File("map.osm.pbf", options)) as writer:
        for thing in osmium.FileProcessor(roads.file()).with_locations():
            if "locations" not in options or len(thing.tags):
                writer.add(thing)
    return Path("map.osm.pbf").read_bytes()


def as_json(roads):
    nodes = [
        {
            "type": "node",
            "id": roads.id(n),
            "lat": roads.at(n)[0],
            "lon": roads.at(n)[1],
            "tags": roads.node_tags.get(n, {}),
        }
        for n in roads.nodes
    ]
    lines = [
        {"type": "way", "id": number, "nodes": [*map(roads.id, path)], "tags": tags}
        for number, (path, tags) in enumerate(roads.ways, start=1)
    ]
    relations = [
        {
            "type": "relation",
            "id": 1,
            "tags": tags,
            "members": [dict(zip(("type", "ref", "role"), m, strict=True)) for m in members],
        }
        for members, tags in roads.relations
    ]
    return json.dumps({"elements": relations + lines + nodes}).encode()


def ways_first(roads):
    head, *body, tail = roads.xml().splitlines()[1:]
    return "\n".join([head, *body[::-1], tail]).encode()


FORMS = {
    "map.osm": lambda roads: roads.xml().encode(),
    "MAP.OSM.GZ": lambda roads: gzip.compress(roads.xml().encode()),
    "map.osm.bz2": lambda roads: bz2.compress(roads.xml().encode()),
    "map.osm.pbf": as_pbf,
    "located.osm.pbf": lambda roads: as_pbf(roads, "pbf,locations_on_ways=true"),
    "misnamed.osm": as_pbf,
    "reply.json": as_json,
    "ways-first.osm": ways_first,
    "bom.osm": lambda roads: roads.xml().encode("utf-8-sig"),
    "utf16.osm": lambda roads: roads.xml().replace("UTF-8", "UTF-16").encode("utf-16"),
    "drafts.osm": lambda roads: re.sub(r'(id|ref)="(\d)', r'\1="-\2', roads.xml()).encode(),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_a_map_gives_the_same_routes(roads, name):
    Path(name).write_bytes(FORMS[name](roads))
    router = georoute.Router(georoute.load_region(name))
    route = router.route("Start", roads.at("Z"))
    assert route.km == pytest.approx(roads.km("S A C B Z"))
    assert "ford" in route.warnings[0]
    assert router.route("Start", roads.at("B")).segments[1].name == "Süd, 50% = «Мост» @ 1"


def test_a_way_deleted_in_josm_is_gone(roads):
    path = write("edited.osm", roads.xml().replace('<way id="1"', "<way action='delete' id=\"1\""))
    assert ways(georoute.Router(georoute.load_region(path)).route("Start", roads.at("B"))) == [3, 2]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.osm.pbf", lambda roads: b"", "is empty"),
        ("a.osm.pbf", lambda roads: as_pbf(roads)[:-30], "cut short"),
        ("a.osm.pbf", lambda roads: b"<html>404</html>", "not OpenStreetMap data"),
        ("a.osm", lambda roads: roads.xml().encode()[:-60], "cut short"),
        ("a.osm.gz", lambda roads: gzip.compress(roads.xml().encode())[:-20], "cut short"),
        ("a.osm", lambda roads: Map(A=(0, 0)).xml().encode(), "no roads"),
        (
            "a.osm",
            lambda r: r.xml().replace("</osm>", "<remark>timed out</remark></osm>").encode(),
            "timed out",
        ),
        ("a.json", lambda roads: b'{"elements": [], "remark": "out of memory"}', "out of memory"),
        ("a.json", lambda roads: as_json(roads)[:-9], "cut short"),
        ("a.json", lambda roads: b'{"type": "FeatureCollection"}', "not an Overpass reply"),
        ("a.json", lambda roads: b'{"elements": [1]}', "not in Overpass's form"),
        ("a.graphml", lambda roads: b"<graphml", "cut short"),
        ("a.docx", lambda roads: b"x", "not a kind of region"),
        ("a.toml", lambda roads: b'name = "x"', "needs a file, a bbox or a place"),
        ("a.toml", lambda roads: b'file = "gone.osm"', "gone.osm does not exist"),
        ("a.toml", lambda roads: b'format = 2\nfile = "x.osm"', "upgrade georoute"),
        ("a.csv", lambda roads: b"from,to,km\n1,2,3", "from,to,km,category"),
        ("a.csv", lambda roads: b"from,to,km,category\n1,2,-3,I", "row 2: km should be above 0"),
        ("a.csv", lambda roads: b"from,to,km,category\n1,2,3,I\n1,2,3,VI", "row 3: category 'VI'"),
        ("a.csv", lambda roads: b"from,to,km,category\n1,,3,I", "row 2: to is empty"),
    ],
)
def test_a_bad_region_is_refused_and_leaves_nothing_in_the_cache(
    roads, cache, name, content, cause
):
    Path(name).write_bytes(content(roads))
    with pytest.raises(georoute.InputError, match=f"{name}.*{cause}"):
        georoute.load_region(name)
    assert not list(cache.rglob("*.*"))


def test_a_file_past_the_limit_is_refused_unread(roads, monkeypatch):
    monkeypatch.setattr("georoute.map_sources.source.OSM_LIMIT_MB", 0)
    with pytest.raises(georoute.InputError, match="the limit for this kind of file"):
        georoute.load_region(roads.file())


def test_an_unknown_sample_gets_the_nearest_spelling():
    with pytest.raises(georoute.InputError, match="Did you mean liechtenstein"):
        georoute.load_region("lichtenstein")


def test_a_box_clips_a_file():
    roads = Map(A=(0, 0), B=(1, 0), C=(5, 0), D=(9, 0), E=(20, 0))
    roads.way("A B C D")
    roads.way("D E")
    region = georoute.load_region(roads.file(), bbox=(35.9, 55.9, 36.03, 56.1))
    assert georoute.Router(region).roads().to_dict()["km"] == pytest.approx(
        roads.km("A B C"), abs=1e-3
    )


@pytest.mark.parametrize(
    ("bbox", "cause"),
    [
        ("36.1,56.1,35.9,55.9", "reversed.*did you mean 35.9,55.9,36.1,56.1"),
        ("55.9,35.9,56.1,36.1", "no roads.*did you mean 35.9,55.9,36.1,56.1"),
        ("40,120,41,121", "did you mean 120,40,121,41"),
        ("179,60,-179,61", "antimeridian"),
        ("1,2,3", "not four numbers"),
        ("1,2,nan,4", "not on Earth"),
        ("36,56,36,57", "no area"),
    ],
)
def test_a_wrong_box_is_explained(roads, bbox, cause):
    with pytest.raises(georoute.InputError, match=cause):
        georoute.load_region(roads.file(), bbox=bbox)


def test_an_edge_table_as_a_russian_spreadsheet_saves_it():
    text = "Дороги;;;\n\nОт;До;Длина, км;Категория\nТок;Склад;1 234,5;iv\n;;;\nИтого;;1 234,5;\n"
    Path("roads.csv").write_bytes(text.replace("\n", "\r\n").encode("cp1251"))
    route = georoute.Router(georoute.load_region("roads.csv")).route("ток", "Склад")
    assert (route.km, route.segments[0].category, route.geometry) == (1234.5, "IV", None)


def test_a_vertex_saved_with_a_decimal_point_is_the_same_vertex():
    region = georoute.load_region(write("a.csv", "from,to,km,category\n1,2.0,3,I\n2,3.0,4,1.0"))
    assert georoute.Router(region).route(1, 3).km == 7
