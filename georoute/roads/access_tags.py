"""The access hierarchy, and the barriers that stand on a road."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from georoute.roads.precedence import TagReader
from georoute.roads.tags import ALL_OF, IS_NODE
from georoute.roads.verdict import Access, Verdict
from georoute.settings.schema import RoadTables
from georoute.wording.about_roads import Cause, Notice

_KINDEST_FIRST = ("open", "doubt", "ends", "private", "closed")


class _Permission(NamedTuple):
    """What one access tag allows."""

    meaning: str  # one of `_KINDEST_FIRST`
    tag: str
    mode: str  # the class of vehicles that it speaks to


def check_permission(reader: TagReader, tables: RoadTables, verdict: Verdict) -> None:
    user = reader.user
    found, general = [], None
    if "access" in reader.subjects:
        own = _first(reader, user.modes[:1], tables, verdict)
        general = own or _first(reader, user.modes[1:], tables, verdict)
        found = [general] if general else []
        # `motorcar=no` binds a truck as well, unless a tag for trucks says otherwise.
        lesser = (*(() if own else user.lesser_modes), *("trailer",) * user.trailer)
        for mode in lesser:
            if (ruling := _first(reader, (mode,), tables, verdict)) and ruling.meaning != "open":
                found.append(ruling)
    strictest = max(found, key=lambda each: _KINDEST_FIRST.index(each.meaning), default=None)
    meaning, tag, _ = strictest or ("", "", "")
    if meaning == "closed":
        verdict.close(tag)
    elif meaning in ("ends", "private"):
        verdict.restrict(Access.ENDS_ONLY, tag)
    if meaning == "private":
        verdict.warn(Notice.PRIVATE_GATE if IS_NODE in reader.tags else Notice.PRIVATE_ROAD, tag)
    elif meaning == "doubt":
        verdict.warn(Notice.DOUBTFUL_ACCESS, tag)

    if IS_NODE in reader.tags:
        admitted = general is not None and general.meaning in ("open", "ends")
        _check_barrier(reader, tables, verdict, admitted)
    elif reader.word("route") == "ferry" and "highway" not in reader.tags:
        # Many ferries take only walkers, and `access` does not tell which.
        if general is None or general.mode == "access":
            if reader.word("motorcar") == "yes":
                verdict.warn(Notice.CAR_FERRY, reader.tag("motorcar"))
            else:
                verdict.close(reader.tag("route"), Cause.FOOT_FERRY)
    elif user.kind == "tractor" and reader.word("agricultural") not in ("yes", "designated"):
        if reader.word("highway").startswith("motorway"):
            verdict.close(reader.tag("highway"))
        elif reader.says("motorroad"):
            verdict.close(reader.tag("motorroad"))


def _first(
    reader: TagReader, modes: tuple[str, ...], tables: RoadTables, verdict: Verdict
) -> _Permission | None:
    """The first ruling that can be understood."""
    for value, tag, key in reader.rulings("access", modes):
        meanings = [
            _kindest(re.split("[;,]", part), tables, reader.user.farm_business)
            for part in value.split(ALL_OF)
        ]
        if known := [meaning for meaning in meanings if meaning]:
            return _Permission(max(known, key=_KINDEST_FIRST.index), tag, key.mode)
        verdict.cannot_read(Notice.UNREAD_ACCESS, tag)
    return None


def _kindest(words: Iterable[str], tables: RoadTables, farm_business: bool) -> str | None:
    """`agricultural;forestry` admits anyone whom either word admits."""
    meanings = [tables.access.get(word.strip().replace(" ", "_")) for word in words]
    on_farm_business = "open" if farm_business else "closed"
    known = [on_farm_business if meaning == "farm" else meaning for meaning in meanings if meaning]
    return min(known, key=_KINDEST_FIRST.index, default=None)


def barrier_effect(value: str, tables: RoadTables) -> str:
    """`open`, `doubt`, `gate`, `closed` or `unknown`; of a list, the worst."""
    words = [word.strip("_ ") for word in re.split("[;|]", value)]
    effects = [
        tables.barriers.get(w, "gate" if w.endswith("gate") else "unknown") for w in words if w
    ]
    return max(effects, key=("open", "gate", "doubt", "closed", "unknown").index, default="open")


def _check_barrier(reader: TagReader, tables: RoadTables, verdict: Verdict, allowed: bool) -> None:
    barrier = reader.word("barrier")
    effect = barrier_effect(barrier, tables)
    if effect == "unknown":
        verdict.unread.append(reader.tag("barrier"))
    if effect in ("closed", "unknown") or reader.says("locked"):
        tag = ", ".join(reader.tag(key) for key in ("barrier", "locked") if key in reader.tags)
        if allowed:
            verdict.warn(Notice.BARRIER, tag)
        else:
            verdict.close(tag)
    elif effect == "doubt":
        verdict.warn(Notice.CHECKPOINT, reader.tag("barrier"))
    elif barrier == "height_restrictor" and not any("maxheight" in key for key in reader.tags):
        verdict.warn(Notice.HEIGHT_BAR, reader.tag("barrier"))
