"""Sort a road into a category from I to V, and say why."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from georoute.ingest.extract import GIVEN_CATEGORY, MERGED, Tags
from georoute.settings.schema import CATEGORIES, RoadTables, tag_word

DECIDING_KEYS = ("highway", "surface", "tracktype", "smoothness", GIVEN_CATEGORY, MERGED)
_SEALED = {"asphalt", "concrete", "paved", "sett", "paving_stones", "chipseal"}


class Grade(NamedTuple):
    category: int  # 0 for I, up to 4 for V
    guessed: bool
    why: str
    from_class: bool = False
    unread: tuple[str, ...] = ()


class Lesson(NamedTuple):
    """What the region's tagged roads of one class say about its untagged ones."""

    category: int
    roads: int


def road_class(tags: Tags) -> str:
    return _words(tags.get("highway", ""))[0].removesuffix("_link")


def grade(tags: Tags, tables: RoadTables, lessons: Mapping[str, Lesson]) -> Grade:
    if GIVEN_CATEGORY in tags:
        return Grade(CATEGORIES.index(tags[GIVEN_CATEGORY]), False, "given in the table")
    unread: list[str] = []

    def look_up(key: str, table: Mapping[str, str]) -> tuple[int, list[str]]:
        """The worst category that a tag names, or -1; and its known words."""
        words = [word for word in _words(tags.get(key, "")) if word]
        if key == "surface":
            words = [w if w in table else tables.surface_words.get(w, w) for w in words]
        unread.extend(f"{key}={word}" for word in words if word not in table)
        known = [word for word in words if word in table]
        return max((CATEGORIES.index(table[word]) for word in known), default=-1), known

    by_surface, surfaces = look_up("surface", tables.surface)
    by_track, _ = look_up("tracktype", tables.tracktype)
    by_smoothness, _ = look_up("smoothness", tables.smoothness)
    sealed = bool(surfaces) and all(s in _SEALED or s.startswith("concrete") for s in surfaces)
    vague = set(surfaces) == {"unpaved"}
    if by_track >= 0 and (vague or (not sealed and by_track > by_surface)):
        found = Grade(by_track, False, f"tracktype={tags['tracktype']}")
    elif vague:
        found = Grade(
            by_surface, True, f"guessed from surface={tags['surface']}, which says no more"
        )
    elif surfaces:
        found = Grade(by_surface, False, f"surface={tags['surface']}")
    else:
        found = _guess(road_class(tags), tables, lessons)
    if by_smoothness > found.category:
        was = f"{CATEGORIES[found.category]} ({found.why})"
        why = f"smoothness={tags['smoothness']}, which worsens {was}"
        found = found._replace(category=by_smoothness, why=why)
    if MERGED in tags:
        found = found._replace(guessed=True, why=f"{found.why}; the worst of ways merged by osmnx")
    return found._replace(unread=tuple(unread))


def _guess(name: str, tables: RoadTables, lessons: Mapping[str, Lesson]) -> Grade:
    if name in tables.fixed:
        category, basis = CATEGORIES.index(tables.fixed[name]), "as the settings fix it"
    elif name in lessons:
        category = lessons[name].category
        basis = f"the median of the region's {lessons[name].roads:,} tagged roads of this class"
    else:
        category, basis = (
            CATEGORIES.index(tables.classes.get(name, "V")),
            "the usual for this class",
        )
    return Grade(category, True, f"guessed from highway={name}: {basis}", from_class=True)


def learn(roads: Iterable[tuple[Tags, float, int]], tables: RoadTables) -> dict[str, Lesson]:
    """Find each class's length-weighted median category, from (tags, km, count of ways)."""
    if not tables.learn:
        return {}
    km: defaultdict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(CATEGORIES)))
    counts: defaultdict[str, int] = defaultdict(int)
    for tags, length_km, ways in roads:
        found = grade(tags, tables, {})
        if not found.from_class and MERGED not in tags:
            km[road_class(tags)][found.category] += length_km
            counts[road_class(tags)] += ways
    return {
        # Of two middle categories, the worse.
        name: Lesson(int(np.argmax(lengths.cumsum() > lengths.sum() / 2)), counts[name])
        for name, lengths in km.items()
        if counts[name] >= tables.learn_min_roads
    }


@lru_cache(maxsize=4096)
def _words(value: str) -> list[str]:
    return [tag_word(word) for word in re.split("[;,/|]", value)]
