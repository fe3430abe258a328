"""Read OPL, libosmium's one-line-an-object text, into an extract.

libosmium filters a file and attaches coordinates to ways in C++. Taking its output as text is
several times faster than making a Python object of every way, tag and node.
"""

import re
from collections.abc import Callable, Collection
from pathlib import Path

import numpy as np

from georoute.map_sources.extract import ExtractBuilder
from georoute.roads.tags import NODE_KEYS

_BATCH_BYTES = 4_000_000
_ESCAPE = re.compile("%([0-9a-f]+)%")
_MATTERS = re.compile(f"[T,](?:(?:{NODE_KEYS}|place)=|highway=ford)".encode())
_SEPARATORS = bytes.maketrans(b"nxy,", b"    ")


class OplReader:
    """Feeds a builder from one or more files. A way that comes twice is taken once."""

    def __init__(self, builder: ExtractBuilder) -> None:
        self._builder = builder
        self._seen: set[int] = set()
        self._described: dict[bytes, tuple[int, int] | None] = {}
        self._unlocated_places: list[tuple[dict[str, str], list[int]]] = []

    def read(self, path: Path, deleted: Collection[bytes], advance: Callable[[int], None]) -> None:
        with path.open("rb") as file:
            while lines := file.readlines(_BATCH_BYTES):
                nodes_of_roads: list[bytes] = []
                for line in lines:
                    if line[0] == ord("n") and not _MATTERS.search(line):
                        continue
                    name, tags, *rest = line.split()
                    if name in deleted:
                        continue
                    if name[0] == ord("w"):
                        self._way(int(name[1:]), tags, rest[0][1:], nodes_of_roads)
                    elif name[0] == ord("n"):
                        lon, lat = (float(value[1:] or "nan") for value in rest)
                        self._builder.add_node(int(name[1:]), _tags(tags), lon, lat)
                    elif name[0] == ord("r"):
                        self._relation(int(name[1:]), _tags(tags), rest[0][1:].decode())
                self._builder.add_points(_points(b",".join(nodes_of_roads)))
                advance(sum(map(len, lines)))

    def outlines_wanted(self) -> list[int]:
        """The ways needed to locate the places that are mapped only as an area."""
        known = {name for place in self._builder.places for name in place.names}
        self._unlocated_places = [
            p for p in self._unlocated_places if p[0].get("name") not in known
        ]
        return [way for _, ways in self._unlocated_places for way in ways if way > 0]

    def read_outlines(self, path: Path) -> None:
        rows = (line.split() for line in path.read_bytes().splitlines())
        nodes = {int(name[1:]): refs[1:] for name, _, refs in rows}
        for tags, ways in self._unlocated_places:
            outline = b",".join(nodes[way] for way in ways if nodes.get(way))
            self._builder.add_place(tags, _points(outline)[:, 1:])

    def _way(self, way: int, tags: bytes, nodes: bytes, nodes_of_roads: list[bytes]) -> None:
        if way in self._seen or not nodes:
            return
        self._seen.add(way)
        if tags not in self._described:
            self._described[tags] = self._builder.describe(_tags(tags))
        if described := self._described[tags]:
            self._builder.add_way(way, described, nodes.count(b",") + 1)
            nodes_of_roads.append(nodes)
        elif b"place=" in tags and b"xy" in nodes:
            self._unlocated_places.append((_tags(tags), [way]))
        elif b"place=" in tags:
            self._builder.add_place(_tags(tags), _points(nodes)[:, 1:])

    def _relation(self, relation: int, tags: dict[str, str], text: str) -> None:
        pairs = (member.split("@") for member in text.split(",") if member)
        members = [(name[0], int(name[1:]), role) for name, role in pairs]
        self._builder.add_relation(relation, tags, members)
        if "place" in tags:
            outer = [way for kind, way, role in members if kind == "w" and role != "inner"]
            self._unlocated_places.append((tags, outer))


def _points(nodes: bytes) -> np.ndarray:
    """Rows of id, lon, lat from `n1x9.5y47.1,n2xy`. A node with no place is put off the globe."""
    if not nodes:
        return np.empty((0, 3))
    numbers = nodes.replace(b"xy", b"x999y999").translate(_SEPARATORS)
    return np.fromstring(numbers, sep=" ").reshape(-1, 3)


def _tags(field: bytes) -> dict[str, str]:
    tags = {}
    for pair in field[1:].decode(errors="replace").split(","):
        key, _, value = pair.partition("=")
        if "%" in value:
            value = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
        tags[key] = value
    return tags
