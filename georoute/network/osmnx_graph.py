"""The classified network as an osmnx graph."""

from typing import Any

import numpy as np

from georoute.errors import InputError
from georoute.network.roadmap import Profile, RoadMap
from georoute.roads.passage import judge
from georoute.roads.traveller import Traveller
from georoute.settings.schema import CATEGORIES

_DIRECTION_KEYS = (
    "highway",
    "junction",
    "oneway",
    "oneway:vehicle",
    "oneway:motor_vehicle",
    "oneway:hgv",
)


def to_osmnx(roads: RoadMap) -> Any:
    """Every road with its tags and category, an edge for each direction that one-ways allow."""
    import networkx as nx

    network, extract = roads.network, roads.network.extract
    if extract.schematic:
        raise InputError("An edge table has no coordinates, so it makes no osmnx graph.")
    graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True, created_with="georoute")
    controls = dict(zip(extract.control_id.tolist(), extract.control_tagset.tolist(), strict=True))
    edges = np.flatnonzero(~network.is_control)
    ends = extract.node_id[network.span[edges]]
    nodes, first, streets = np.unique(ends, return_index=True, return_counts=True)
    for node, point, count in zip(
        nodes.tolist(), network.span[edges].ravel()[first], streets.tolist(), strict=True
    ):
        tags = _osm_tags(extract.tagsets[controls[node]]) if node in controls else {}
        graph.add_node(
            node,
            x=float(extract.lon[point]),
            y=float(extract.lat[point]),
            street_count=count,
            **tags,
        )

    described = [_describe(profile, roads) for profile in roads.profiles]
    for edge, (tail, head), line in zip(
        edges.tolist(), ends.tolist(), network.lines(edges), strict=True
    ):
        data, forward, backward = described[roads.profile[edge]]
        names = zip(
            ("name", "ref"), extract.labels[extract.way_label[network.way[edge]]], strict=True
        )
        data = data | {key: name for key, name in names if name}
        data |= {"osmid": network.way_id(edge) or 0, "length": float(network.km[edge]) * 1000}
        if forward:
            graph.add_edge(tail, head, **data, reversed=False, geometry=line)
        if backward:
            graph.add_edge(head, tail, **data, reversed=True, geometry=line.reverse())
    return graph


def _describe(profile: Profile, roads: RoadMap) -> tuple[dict[str, Any], bool, bool]:
    tags = {key: profile.tags[key] for key in _DIRECTION_KEYS if key in profile.tags}
    forward, backward = (
        not v.wrong_way for v in judge(tags, Traveller("truck", True), roads.tables)
    )
    data = _osm_tags(profile.tags) | {"oneway": not (forward and backward)}
    grade = profile.grade
    if grade.category >= 0:
        data |= {"category": CATEGORIES[grade.category], "guessed": grade.guessed, "why": grade.why}
    return data, forward, backward


def _osm_tags(tags: Any) -> dict[str, Any]:
    return {key: value for key, value in tags.items() if not key.startswith("@")}
