"""May this vehicle pass here, this way, today?"""

from georoute.roads.access_tags import check_permission
from georoute.roads.conditions import MEASURES, clauses
from georoute.roads.precedence import TagReader
from georoute.roads.quantities import read_metres
from georoute.roads.road_user import RoadUser
from georoute.roads.tags import IS_NODE, Tags
from georoute.roads.verdict import Access, Verdict
from georoute.settings.schema import RoadTables
from georoute.wording.about_roads import Cause, Notice

_IMPLIED_ONE_WAY = {
    "junction": ("roundabout", "circular"),
    "highway": ("motorway", "motorway_link"),
}
_OF_NO_CONCERN = (
    "surface",
    "tracktype",
    "maxspeed",
    "bridge",
    "tunnel",
    "duration",
    "@c",
    "@e",
    "@m",
)


def deciding_tags(tags: Tags) -> tuple[tuple[str, str], ...]:
    """The tags that `judge` looks at, so that roads which agree on them are judged once."""
    ordinary = {
        "highway": "route" not in tags
        and not tags.get("highway", "").lower().startswith("motorway"),
        "smoothness": not any(w in tags.get("smoothness", "").lower() for w in ("horr", "impass")),
        "oneway": tags.get("oneway") == "no"
        and "junction" not in tags
        and "motorway" not in tags.get("highway", ""),
        "width": (read_metres(tags.get("width", "")) or 99) >= 10,
    }
    return tuple(
        (key, value)
        for key, value in tags.items()
        if not key.startswith(_OF_NO_CONCERN) and not ordinary.get(key)
    )


def judge(tags: Tags, user: RoadUser, tables: RoadTables) -> tuple[Verdict, Verdict]:
    """The verdicts on a way or node, along the way's drawing and against it."""
    forward = _judge_direction(tags, user, "forward", tables)
    directed = any(key in _IMPLIED_ONE_WAY or "oneway" in key or "ward" in key for key in tags)
    if not directed:
        return forward, forward
    backward = _judge_direction(tags, user, "backward", tables)
    if IS_NODE in tags:  # A node has no direction of its own, so the stricter one holds.
        return (max(forward, backward, key=lambda verdict: verdict.access),) * 2
    return forward, backward


def _judge_direction(tags: Tags, user: RoadUser, direction: str, tables: RoadTables) -> Verdict:
    verdict = _apply_rules(TagReader(tags, user, direction), tables)
    if verdict.access == Access.CLOSED and any("conditional" in key for key in tags):
        # `maxweight:conditional=none @ destination` lifts the limit, but only at a leg's ends.
        excepted = _apply_rules(TagReader(tags, user, direction, at_an_end=True), tables)
        if excepted.access != Access.CLOSED:
            excepted.access, excepted.cause = Access.ENDS_ONLY, verdict.cause
            return excepted
    return verdict


def _apply_rules(reader: TagReader, tables: RoadTables) -> Verdict:
    verdict = Verdict()
    check_permission(reader, tables, verdict)
    _check_limits(reader, verdict)
    _check_condition(reader, verdict)
    _check_season(reader, verdict)
    _check_direction(reader, verdict)
    for key in reader.undecided:
        verdict.warn(Notice.UNDECIDED, reader.tag(key))
        verdict.may_open |= any(value != "no" for value, _ in clauses(reader.tags[key]))
    return verdict


def _check_limits(reader: TagReader, verdict: Verdict) -> None:
    user = reader.user
    modes = (user.modes[0], *user.lesser_modes[1:], *user.modes[1:])
    for subject in reader.subjects:
        limit = MEASURES.get(subject.removeprefix("max").removesuffix(":physical"))
        if limit is None or not subject.startswith("max"):
            continue
        attribute, read = limit
        is_settled = False
        for value, tag, key in reader.rulings(subject, modes):
            is_conditional = key.conditional
            if is_settled and not is_conditional:  # A spring limit for all binds trucks too.
                continue
            if (bound := read(value)) is None:
                verdict.cannot_read(Notice.UNREAD_LIMIT, tag)
                continue
            # Equal passes: a 12 t sign admits a 12 t truck.
            if getattr(user, attribute) > bound + 1e-9:
                verdict.close(tag)
            if is_conditional:
                break
            is_settled = True
    if 0 < (read_metres(reader.tags.get("width", "")) or 0) < reader.user.width_m:
        verdict.warn(Notice.NARROW, reader.tag("width"))


def _check_condition(reader: TagReader, verdict: Verdict) -> None:
    smoothness = reader.word("smoothness")
    if "impassable" in smoothness or (
        "very_horrible" in smoothness and reader.user.kind != "tractor"
    ):
        verdict.close(reader.tag("smoothness"))
    for key, notice in (("ford", Notice.FORD), ("flood_prone", Notice.FLOODS)):
        if reader.says(key):
            verdict.warn(notice, reader.tag(key))
            if reader.user.wet:
                verdict.close(reader.tag(key), Cause.WET_WEATHER)
    if reader.word("route") == "ferry":
        verdict.warn(Notice.FERRY, reader.tag("route"))
    for value, tag, _ in reader.rulings("toll", reader.user.modes):
        if value not in ("no", "snowmobile"):
            verdict.warn(Notice.TOLL, tag)
        break


def _check_season(reader: TagReader, verdict: Verdict) -> None:
    user, seasonal = reader.user, reader.word("seasonal")
    keys = [key for key in ("winter_road", "ice_road") if reader.says(key)]
    if keys or ("winter" in seasonal and "summer" not in seasonal):
        tag = reader.tag(keys[0] if keys else "seasonal")
        verdict.warn(Notice.WINTER_ROAD, tag)
        if user.date and not user.winter:
            verdict.close(tag, Cause.NOT_WINTER)
    elif reader.says("seasonal"):
        tag = reader.tag("seasonal")
        verdict.warn(Notice.SEASONAL, tag)
        if user.winter and "summer" in seasonal and "winter" not in seasonal:
            verdict.close(tag, Cause.WINTER)
        elif user.wet and seasonal == "dry_season":
            verdict.close(tag, Cause.WET_WEATHER)


def _check_direction(reader: TagReader, verdict: Verdict) -> None:
    implied = [key for key, values in _IMPLIED_ONE_WAY.items() if reader.word(key) in values]
    barred, tag = ("backward", reader.tag(implied[0])) if implied else ("", "")
    for value, ruling, _ in reader.rulings("oneway", reader.user.modes):
        if value in ("yes", "true", "1"):
            barred, tag = "backward", ruling
        elif value in ("-1", "reverse"):
            barred, tag = "forward", ruling
        elif value in ("no", "false", "0", "alternating"):
            barred = ""
        else:
            verdict.warn(Notice.UNREAD_ONE_WAY, ruling)
            continue
        break
    if barred == reader.direction:
        verdict.close(tag, Cause.WRONG_WAY)
        verdict.wrong_way = True
