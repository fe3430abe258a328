"""Which of a road's tags speak to this vehicle, going this way, today.

OSM's order of precedence is followed: the more specific vehicle class, then the direction, then a
condition that holds.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from georoute._text import fold
from georoute.roads.conditions import clauses, holds
from georoute.roads.road_user import RoadUser
from georoute.roads.tags import Tags

_MODES = {
    *("access", "vehicle", "motor_vehicle", "motorcar"),
    *("goods", "hgv", "agricultural", "trailer"),
}
_folded = lru_cache(maxsize=4096)(fold)


class Key(NamedTuple):
    """A tag's key, taken apart."""

    subject: str  # `access`, `maxweight`, `oneway`, ...
    mode: str
    direction: str
    conditional: bool


class Ruling(NamedTuple):
    """A value that is in force, and the tag that it is from."""

    value: str
    tag: str  # as mapped, for explanations
    key: Key


@lru_cache(maxsize=4096)
def parse_key(key: str) -> Key:
    """
    >>> tuple(parse_key("maxweight:hgv:forward")), tuple(parse_key("hgv:conditional"))
    (('maxweight', 'hgv', 'forward', False), ('access', 'hgv', '', True))
    """
    parts = key.split(":")
    subject = "access" if parts[0] in _MODES else parts[0]
    if "max_gvwr" in parts or subject == "maxgcweight":
        subject = "maxweightrating"
    if "physical" in parts:
        subject += ":physical"
    mode = next((part for part in parts if part in _MODES and part != "access"), "access")
    if mode == "access" and len(parts) > 1 and parts[1] not in _QUALIFIERS:
        mode = parts[1]
    direction = next((part for part in parts if part in ("forward", "backward")), "")
    return Key(subject, mode, direction, "conditional" in parts)


_QUALIFIERS = {"forward", "backward", "conditional", "physical", "access", "max_gvwr"}


class TagReader:
    """A tag set as one user sees it in one direction."""

    def __init__(
        self, tags: Tags, user: RoadUser, direction: str, *, at_an_end: bool = False
    ) -> None:
        self.tags, self.user, self.direction = tags, user, direction
        self.undecided: list[str] = []  # the conditional keys that had to be set aside
        self._at_an_end = at_an_end
        self.subjects: dict[str, dict[str, list[tuple[Key, str]]]] = {}
        for name in tags:
            key = parse_key(name)
            if key.direction in ("", direction):
                self.subjects.setdefault(key.subject, {}).setdefault(key.mode, []).append(
                    (key, name)
                )

    def rulings(self, subject: str, modes: tuple[str, ...]) -> Iterator[Ruling]:
        """The values in force, the one that takes precedence first."""
        by_mode = self.subjects.get(subject, {})
        for mode in modes:
            for key, name in sorted(by_mode.get(mode, ()), reverse=True):
                tag = f"{name}={self.tags[name]}"
                if not key.conditional:
                    yield Ruling(_folded(self.tags[name]), tag, key)
                    continue
                for value, condition in reversed(clauses(self.tags[name])):  # The last match wins.
                    met = self.user.date and holds(condition, self.user, at_an_end=self._at_an_end)
                    if met:
                        yield Ruling(value, tag, key)
                    elif met is None and name not in self.undecided:
                        self.undecided.append(name)

    def word(self, key: str) -> str:
        return _folded(self.tags[key]).replace(" ", "_") if key in self.tags else ""

    def says(self, key: str) -> bool:
        """Whether a yes-or-no tag is there and is not `no`."""
        return self.word(key) not in ("", "no", "false", "0")

    def tag(self, key: str) -> str:
        return f"{key}={self.tags[key]}"
