"""Check a driven line against the raw OSM tags. It shares no code with georoute.

It reads only the plain forms of tags, and finds the nodes driven from the route's coordinates.
"""

import functools
import json
import re
from collections import defaultdict
from itertools import groupby, pairwise, starmap
from typing import NamedTuple

import numpy as np
import osmium
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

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
ROADS = {
    *("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"),
    *("living_street", "service", "track", "road"),
}
ENDS_ONLY = {"private", "destination", "delivery", "customers"}
NEVER = {"no", "forestry", "military", "emergency", "taxi", "hunting", "bus", "psv"}
GONE = {"impassable", "disused", "abandoned", "destroyed", "collapsed", "ruins", "closed"}
SIDE_ROADS = {"driveway", "parking_aisle", "drive-through"}


class Truck(NamedTuple):
    maxweight: float
    maxaxleload: float
    maxheight: float
    maxwidth: float
    maxlength: float
    month: int
    all_wheels: bool = False
    wading_m: float = 0.5
    trailer: bool = False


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
        self.faults_of_way = functools.cache(
            lambda way, direction, truck: list(way_faults(self.ways[way][1], direction, truck))
        )
        self.rules_from = defaultdict(list)
        for rule in self.restrictions:
            for way in (ref for _, ref, role in rule[2] if role == "from"):
                self.rules_from[way].append(rule)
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
        """Untagged nodes of ordinary roads at grade, where a trip can start or end."""
        classes = ("primary", "secondary", "tertiary", "unclassified", "residential", "track")
        plain, raised = set(), set()
        for nodes, tags in self.ways.values():
            if tags.get("highway") in classes:
                (raised if "bridge" in tags or "tunnel" in tags else plain).update(nodes)
        return sorted(n for n in plain - raised if n in self.spots and not self.node_tags[n])

    def faults(self, segments, truck):
        """What is wrong with a drive, given as (way id, lon/lat points) for each stretch."""
        pieces = [
            (way, a, b)
            for way, points in segments
            for a, b in pairwise(starmap(spot, points))
            if a != b
        ]
        drive = []
        for position, piece in enumerate(pieces):
            if piece in self.hops:
                drive.append((piece[0], *self.hops[piece][0]))
            elif 0 < position < len(pieces) - 1:  # Only the ends may lie in mid-segment.
                yield f"way {piece[0]} does not go there"
        for way, direction in dict.fromkeys((hop[0], hop[3]) for hop in drive):
            yield from (
                f"way {way}: {fault}" for fault in self.faults_of_way(way, direction, truck)
            )
        for (_, before, node, _), (_, again, after, _) in pairwise(drive):
            if self.spots[node] != self.spots[again]:
                yield f"jumps at node {node}"
            if before == after and not can_turn_at(self.node_tags[node]):
                yield f"turns round at node {node}"
            yield from (
                f"node {node}: {fault}" for fault in node_faults(self.node_tags[node], truck)
            )
        yield from self._turn_faults(drive)
        yield from self._shortcuts(drive)

    def bans(self, kind, to_ways, nodes, ways):
        """Whether a rule at the middle of three nodes bans going on to the second of two ways."""
        takes_it = ways[1] in to_ways
        if (
            takes_it
            and kind.endswith(("left_turn", "right_turn"))
            and nodes[1] in self.ways[ways[1]][0][1:-1]
        ):
            (ax, ay), (bx, by), (cx, cy) = map(self.spots.get, nodes)
            takes_it = ((bx - ax) * (cy - by) > (by - ay) * (cx - bx)) == ("left" in kind)
        return kind.startswith("no_" if takes_it else "only_")

    def _turn_faults(self, drive):
        hops_of_runs = [list(hops) for _, hops in groupby(drive, key=lambda hop: hop[0])]
        runs = [(hops[0][0], hops[-1][2]) for hops in hops_of_runs]
        driven = [way for way, _ in runs]
        for relation, tags, members in (r for way in set(driven) for r in self.rules_from[way]):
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
                    onward = hops_of_runs[index + 1 + len(via_ways)][0]
                    nodes = hops_of_runs[index + len(via_ways)][-1][1], *onward[1:3]
                    if self.bans(kind, ends, nodes, (way, onward[0])):
                        yield f"relation {relation}: {kind}"

    def _shortcuts(self, drive):
        """An ends-only way between two stretches of through road."""
        through = ("motorway", "trunk", "primary", "secondary")
        kinds = "".join(
            "e" if is_ends_only(tags) else "t" if tags.get("highway") in through else "."
            for tags in (self.ways[way][1] for way, _ in groupby(hop[0] for hop in drive))
        )
        if re.search("t.*e.*t", kinds):
            yield "an ends-only way is a shortcut"


class RawSearch:
    """Whether a truck can get from one node to another at all, by the raw tags.

    It is a breadth-first search over hops between nodes. It takes ends-only ways for open, and
    shuns every turn that begins a restriction through other ways.
    """

    def __init__(self, raw, truck):
        hops, self._leaving, self._entering = [], defaultdict(list), defaultdict(list)
        for way, (nodes, tags) in raw.ways.items():
            if tags.get("highway", "").removesuffix("_link") not in ROADS or "area" in tags:
                continue
            for direction, ordered in (("forward", nodes), ("backward", nodes[::-1])):
                if not any(way_faults(tags, direction, truck)):
                    hops += [
                        (way, a, b)
                        for a, b in pairwise(ordered)
                        if a in raw.spots and b in raw.spots
                    ]
        for number, (_, tail, head) in enumerate(hops):
            self._leaving[tail].append(number)
            self._entering[head].append(number)
        rules = self._turn_rules(raw)
        turns = [
            (number, onward)
            for number, (way, tail, head) in enumerate(hops)
            if not any(node_faults(raw.node_tags[head], truck))
            for onward in self._leaving[head]
            if (hops[onward][2] != tail or can_turn_at(raw.node_tags[head]))
            and not any(
                raw.bans(kind, ends, (tail, head, hops[onward][2]), (way, hops[onward][0]))
                for kind, ends in rules.get((way, head), ())
            )
        ]
        self._turns = csr_array((np.ones(len(turns)), np.array(turns).T), (len(hops),) * 2)

    @staticmethod
    def _turn_rules(raw):
        """By the way and the node that a truck arrives on: the kind of rule, and its `to` ways."""
        rules = defaultdict(list)
        for _, tags, members in raw.restrictions:
            rule = tags.get("restriction:hgv") or tags.get("restriction", "no_")
            starts, ends = ([ref for _, ref, r in members if r == role] for role in ("from", "to"))
            for way in starts if all(end in raw.ways for end in ends) else ():
                for kind, via, _ in (member for member in members if member[2] == "via"):
                    if kind == "n":
                        rules[way, via].append((rule, ends))
                    for node in raw.ways.get(via, [()])[0] if kind == "w" else ():
                        rules[way, node].append(("no_entry", [via]))
        return rules

    def joins(self, start, end):
        reached = np.zeros(self._turns.shape[0], bool)
        for hop in self._leaving[start]:
            if not reached[hop]:
                reached[breadth_first_order(self._turns, hop, return_predecessors=False)] = True
        return bool(reached[self._entering[end]].any())


def access(tags, direction="forward"):
    for key in ("hgv", "motor_vehicle", "vehicle", "access"):
        if key != "hgv" and tags.get("motorcar") == "no":
            return "no"
        if value := tags.get(f"{key}:{direction}") or tags.get(key):
            return value
    return ""


def is_ends_only(tags):
    return access(tags) in ENDS_ONLY or (tags.get("service") in SIDE_ROADS and not access(tags))


def can_turn_at(tags):
    return tags.get("highway") in ("turning_circle", "turning_loop")


def shared_faults(tags, direction, truck):
    if set(access(tags, direction).split(";")) <= NEVER or tags.get("impassable") == "yes":
        yield "closed"
    if truck.trailer and "no" in (tags.get("trailer"), tags.get("hgv:trailer")):
        yield "no trailers"
    depth = re.fullmatch(r"[\d.]+", tags.get("depth", ""))
    if tags.get("ford", "no") != "no" and depth and float(depth[0]) > truck.wading_m:
        yield "too deep"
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
    if one_way == "reversible":
        yield "reversible"
    states = {tags.get(key) for key in ("status", "bridge")}
    if GONE & states or any(tags.get(word) == "yes" for word in GONE):
        yield "gone"
    if tags.get("service") == "emergency_access" and access(tags) != "yes":
        yield "for emergencies"
    if tags.get("4wd_only") == "yes" and not truck.all_wheels:
        yield "needs all wheels"
    for key, lanes in ((key, value.split("|")) for key, value in tags.items() if ":lanes" in key):
        subject = key.replace(f":{direction}", "").removesuffix(":lanes")
        if subject in ("access", "vehicle", "motor_vehicle", "hgv") and set(lanes) == {"no"}:
            yield "no lane"
        figures = [float(lane) if re.fullmatch(r"[\d.]+", lane) else 999 for lane in lanes]
        if subject in Truck._fields[:5] and max(figures) < getattr(truck, subject):
            yield "no lane"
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
    if not tags:
        return
    yield from shared_faults(tags, "forward", truck)
    barrier = tags.get("barrier", "no")
    is_low_kerb = barrier == "kerb" and tags.get("kerb") != "raised"
    is_passable = barrier in PASSABLE or barrier.endswith("gate") or is_low_kerb
    blocks = tags.get("locked") == "yes" or not is_passable
    if blocks and not access(tags):
        yield f"barrier={barrier}"
