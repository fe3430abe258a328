"""Check a driven line against the raw OSM tags. It shares no code with georoute.

It reads only the plain forms of tags, and finds the nodes driven from the route's coordinates.
"""

import json
import re
from collections import defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

import osmium

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
PASSABLE = {
    "cattle_grid",
    "toll_booth",
    "entrance",
    "border_control",
    "height_restrictor",
    "sliding_beam",
    "no",
}
ENDS_ONLY = {"private", "destination", "delivery", "customers"}
NEVER = {"no", "forestry", "military", "emergency"}


class Truck(NamedTuple):
    maxweight: float
    maxaxleload: float
    maxheight: float
    maxwidth: float
    maxlength: float
    month: int


def spot(lon, lat):
    return round(lon * 1e7), round(lat * 1e7)


class RawMap:
    def __init__(self, path):
        self.ways, self.node_tags, self.spots, self.restrictions = {}, {}, {}, []
        for element in self._elements(path):
            tags = element.get("tags", {})
            if element["type"] == "node":
                self.spots[element["id"]] = spot(element["lon"], element["lat"])
                self.node_tags[element["id"]] = tags
            elif element["type"] == "way":
                self.ways[element["id"]] = element["nodes"], tags
            elif tags.get("type") == "restriction":
                self.restrictions.append((element["id"], tags, element["members"]))
        self.hops = defaultdict(list)
        for way, (nodes, tags) in self.ways.items():
            for a, b in pairwise(nodes) if "highway" in tags or "route" in tags else ():
                if a in self.spots and b in self.spots:
                    self.hops[way, self.spots[a], self.spots[b]].append((a, b, "forward"))
                    self.hops[way, self.spots[b], self.spots[a]].append((b, a, "backward"))

    @staticmethod
    def _elements(path):
        if path.suffix == ".json":
            yield from json.loads(path.read_text("utf-8"))["elements"]
            return
        for thing in osmium.FileProcessor(path):
            element = {"id": thing.id, "tags": dict(thing.tags) if len(thing.tags) else {}}
            if thing.is_node():
                yield element | {"type": "node", "lon": thing.lon, "lat": thing.lat}
            elif thing.is_way():
                yield element | {"type": "way", "nodes": [node.ref for node in thing.nodes]}
            else:
                yield element | {
                    "type": "relation",
                    "members": [(m.type, m.ref, m.role) for m in thing.members],
                }

    def road_nodes(self):
        classes = ("primary", "secondary", "tertiary", "unclassified", "residential", "track")
        roads = (nodes for nodes, tags in self.ways.values() if tags.get("highway") in classes)
        return sorted({node for nodes in roads for node in nodes if node in self.spots})

    def faults(self, segments, truck):
        """What is wrong with a drive, given as (way id, lon/lat points) for each stretch."""
        pieces = [
            (way, spot(*a), spot(*b))
            for way, points in segments
            for a, b in pairwise(points)
            if spot(*a) != spot(*b)
        ]
        drive = []
        for position, piece in enumerate(pieces):
            if piece in self.hops:
                drive.append((piece[0], *self.hops[piece][0]))
            elif 0 < position < len(pieces) - 1:  # Only the ends may lie in mid-segment.
                yield f"way {piece[0]} does not go there"
        for way, _, _, direction in drive:
            yield from (
                f"way {way}: {fault}" for fault in way_faults(self.ways[way][1], direction, truck)
            )
        for (_, before, node, _), (_, again, after, _) in pairwise(drive):
            if self.spots[node] != self.spots[again]:
                yield f"jumps at node {node}"
            if before == after:
                yield f"turns round at node {node}"
            yield from (
                f"node {node}: {fault}" for fault in node_faults(self.node_tags[node], truck)
            )
        yield from self._turn_faults(drive)
        yield from self._shortcuts(drive)

    def _turn_faults(self, drive):
        runs = [(way, list(hops)[-1][2]) for way, hops in groupby(drive, key=lambda hop: hop[0])]
        driven = [way for way, _ in runs]
        for relation, tags, members in self.restrictions:
            kind = tags.get("restriction:hgv") or tags.get("restriction", "")
            starts, ends = ([ref for _, ref, r in members if r == role] for role in ("from", "to"))
            via_nodes, via_ways = (
                [ref for t, ref, r in members if (t, r) == (kind_of, "via")] for kind_of in "nw"
            )
            if "hgv" in tags.get("except", "") or not all(way in self.ways for way in ends):
                continue
            for index, (way, node) in enumerate(runs[: -1 - len(via_ways)]):
                through = set(driven[index + 1 :][: len(via_ways)]) == set(via_ways)
                if way in starts and (through if via_ways else node in via_nodes):
                    takes_it = driven[index + 1 + len(via_ways)] in ends
                    if kind.startswith("no_" if takes_it else "only_"):
                        yield f"relation {relation}: {kind}"

    def _shortcuts(self, drive):
        """An ends-only way between two stretches of through road."""
        through = ("motorway", "trunk", "primary", "secondary")
        kinds = "".join(
            "e" if access(tags) in ENDS_ONLY else "t" if tags.get("highway") in through else "."
            for tags in (self.ways[way][1] for way, *_ in drive)
        )
        if re.search("t.*e.*t", kinds):
            yield "an ends-only way is a shortcut"


def access(tags, direction="forward"):
    for key in ("hgv", "motor_vehicle", "vehicle", "access"):
        if key != "hgv" and tags.get("motorcar") == "no":
            return "no"
        if value := tags.get(f"{key}:{direction}") or tags.get(key):
            return value
    return ""


def shared_faults(tags, direction, truck):
    if access(tags, direction) in NEVER:
        yield "closed"
    for key in Truck._fields[:5]:
        value = tags.get(f"{key}:hgv") or tags.get(f"{key}:{direction}") or tags.get(key, "")
        limit = None
        if feet := re.fullmatch(r"(\d+)'(\d+)\"", value):
            limit = (12 * int(feet[1]) + int(feet[2])) * 0.0254
        elif plain := re.fullmatch(r"([\d.]+)( ?[tm])?", value):
            limit = float(plain[1])
        if limit is not None and getattr(truck, key) > limit and f"{key}:conditional" not in tags:
            yield f"{key}={value}"
    for key in ("hgv", "motor_vehicle", "vehicle", "access"):
        value = tags.get(f"{key}:conditional", "").lower()
        if (heavy := re.fullmatch(r"no @ \(weight>([\d.]+)\)", value)) and truck.maxweight > float(
            heavy[1]
        ):
            yield value
        if months := re.fullmatch(r"no @ \((\w{3})-(\w{3})\)", value):
            first, last = (MONTHS.index(name) + 1 for name in months.groups())
            if (truck.month - first) % 12 <= (last - first) % 12:
                yield value


def way_faults(tags, direction, truck):
    yield from shared_faults(tags, direction, truck)
    implied = tags.get("junction") == "roundabout" or tags.get("highway") == "motorway"
    one_way = tags.get("oneway", "yes" if implied else "no")
    if one_way in (("yes", "true", "1") if direction == "backward" else ("-1",)):
        yield "wrong way"
    if tags.get("smoothness") in ("impassable", "very_horrible"):
        yield "too rough"
    if tags.get("highway") in (
        "footway",
        "path",
        "cycleway",
        "steps",
        "pedestrian",
        "construction",
    ):
        yield "not a road"


def node_faults(tags, truck):
    yield from shared_faults(tags, "forward", truck)
    barrier = tags.get("barrier", "no")
    blocks = tags.get("locked") == "yes" or not (barrier in PASSABLE or barrier.endswith("gate"))
    if blocks and not access(tags):
        yield f"barrier={barrier}"
