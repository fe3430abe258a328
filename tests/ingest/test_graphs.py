import osmnx as ox
import pytest

import georoute
from tests.support.maps import Map, ways


@pytest.fixture
def roads(fork):
    roads = fork("oneway=-1 + maxweight:backward=10", "barrier=gate + access=agricultural")
    roads.ways[1][1].update(surface="gravel", name="Loop")
    return roads


@pytest.mark.parametrize("form", ["graph", "graphml", "projected"])
@pytest.mark.parametrize("load", [0, 4])
def test_a_network_survives_the_trip_through_osmnx(roads, form, load):
    graph = georoute.load_region(roads.file()).to_osmnx()
    if form == "graphml":
        roads.router().roads().save("roads.graphml")
    source = {"graph": graph, "graphml": "roads.graphml", "projected": ox.project_graph(graph)}[
        form
    ]
    router = georoute.Router(georoute.load_region(source), load=load)
    for start, end in ("SZ", "ZS"):
        route, expected = (
            router.route(roads.at(start), roads.at(end)),
            roads.route(start, end, load=load),
        )
        assert ways(route) == ways(expected)
        assert route.cost.total == pytest.approx(expected.cost.total)


def test_osmnx_can_route_on_the_exported_graph(roads):
    roads.router().roads().save("roads.graphml")
    graph = ox.load_graphml("roads.graphml")
    path = ox.shortest_path(graph, roads.id("S"), roads.id("Z"))
    edges = ox.routing.route_to_gdf(graph, path)
    assert list(edges.category) == ["I", "III", "I"]
    assert edges["length"].sum() == pytest.approx(1000 * roads.km("S A C B Z"))


def test_a_graph_that_osmnx_simplified_takes_the_worst_value_and_warns(monkeypatch):
    monkeypatch.setattr(ox.settings, "useful_tags_way", [*ox.settings.useful_tags_way, "surface"])
    roads = Map(A=(0, 0), B=(1, 0), C=(2, 1))
    roads.way("A B")
    roads.way("B C", "surface=dirt + highway=track")
    graph = ox.graph_from_xml(roads.file())
    ox.save_graphml(graph, "merged.graphml")
    for source in (graph, "merged.graphml", ox.convert.to_undirected(graph)):
        route = georoute.Router(georoute.load_region(source)).route(roads.at("C"), roads.at("A"))
        assert [(s.category, s.guessed) for s in route.segments] == [("V", True)]
        assert route.km == pytest.approx(roads.km("A B C"))
        assert "no weight and size limits, barriers, turn restrictions" in route.warnings[0]
