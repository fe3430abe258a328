"""The access hierarchy, and the barriers that stand on a road."""

import re
from collections.abc import Iterable

from georoute.ingest.extract import ALL_OF, IS_NODE
from georoute.roads.keys import Reading
from georoute.roads.verdict import Access, Verdict
from georoute.settings.schema import RoadTables

_KINDEST_FIRST = ("open", "doubt", "ends", "private", "closed")


def check_permission(reading: Reading, tables: RoadTables, verdict: Verdict) -> None:
    traveller = reading.traveller
    found, general = [], None
    if "access" in reading.subjects:
        own = _first(reading, traveller.modes[:1], tables, verdict)
        general = own or _first(reading, traveller.modes[1:], tables, verdict)
        found = [general] if general else []
        # `motorcar=no` binds a truck as well, unless a tag for trucks says otherwise.
        lesser = (*(() if own else traveller.lesser_modes), *("trailer",) * traveller.trailer)
        for mode in lesser:
            if (ruling := _first(reading, (mode,), tables, verdict)) and ruling[0] != "open":
                found.append(ruling)
    meaning, tag = max(found, key=lambda r: _KINDEST_FIRST.index(r[0]), default=("", ""))
    if meaning == "closed":
        verdict.close(tag)
    elif meaning in ("ends", "private"):
        verdict.restrict(Access.ENDS_ONLY, tag)
    if meaning == "private":
        verdict.warn(f"a private {'gate' if IS_NODE in reading.tags else 'road'}", tag)
    elif meaning == "doubt":
        verdict.warn("doubtful access", tag)

    if IS_NODE in reading.tags:
        admitted = general is not None and general[0] in ("open", "ends")
        _check_barrier(reading, tables, verdict, admitted)
    elif reading.word("route") == "ferry" and "highway" not in reading.tags:
        # Many ferries take only walkers, and `access` does not tell which.
        if general is None or general[1].startswith("access="):
            if reading.word("motorcar") == "yes":
                verdict.warn("a car ferry that may not take trucks", reading.tag("motorcar"))
            else:
                verdict.close("route=ferry, with no tag that admits motor vehicles")
    elif traveller.kind == "tractor" and reading.word("agricultural") not in ("yes", "designated"):
        if reading.word("highway").startswith("motorway"):
            verdict.close(reading.tag("highway"))
        elif reading.says("motorroad"):
            verdict.close(reading.tag("motorroad"))


def _first(
    reading: Reading, modes: tuple[str, ...], tables: RoadTables, verdict: Verdict
) -> tuple[str, str] | None:
    """The meaning and the tag of the first ruling that can be understood."""
    for value, tag in reading.rulings("access", modes):
        meanings = [
            _kindest(re.split("[;,]", part), tables, reading.traveller.farm_business)
            for part in value.split(ALL_OF)
        ]
        if known := [meaning for meaning in meanings if meaning]:
            return max(known, key=_KINDEST_FIRST.index), tag
        verdict.cannot_read("an access rule", tag)
    return None


def _kindest(words: Iterable[str], tables: RoadTables, farm_business: bool) -> str | None:
    """`agricultural;forestry` admits anyone whom either word admits."""
    meanings = [tables.access.get(word.strip().replace(" ", "_")) for word in words]
    on_farm_business = "open" if farm_business else "closed"
    known = [on_farm_business if meaning == "farm" else meaning for meaning in meanings if meaning]
    return min(known, key=_KINDEST_FIRST.index, default=None)


def barrier_kind(value: str, tables: RoadTables) -> str:
    """`open`, `doubt`, `gate`, `closed` or `unknown`; of a list, the worst."""
    words = [word.strip("_ ") for word in re.split("[;|]", value)]
    kinds = [
        tables.barriers.get(w, "gate" if w.endswith("gate") else "unknown") for w in words if w
    ]
    return max(kinds, key=("open", "gate", "doubt", "closed", "unknown").index, default="open")


def _check_barrier(reading: Reading, tables: RoadTables, verdict: Verdict, allowed: bool) -> None:
    barrier = reading.word("barrier")
    kind = barrier_kind(barrier, tables)
    if kind == "unknown":
        verdict.unread.append(reading.tag("barrier"))
    if kind in ("closed", "unknown") or reading.says("locked"):
        tag = ", ".join(reading.tag(key) for key in ("barrier", "locked") if key in reading.tags)
        if allowed:
            verdict.warn("a barrier that may need opening", tag)
        else:
            verdict.close(tag)
    elif kind == "doubt":
        verdict.warn("a checkpoint", reading.tag("barrier"))
    elif barrier == "height_restrictor" and not any("maxheight" in key for key in reading.tags):
        verdict.warn("a height bar of unknown height", reading.tag("barrier"))
