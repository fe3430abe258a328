"""May this vehicle pass here, this way, today?"""

from georoute.ingest.extract import IS_NODE, Tags
from georoute.roads.conditions import MEASURES, clauses
from georoute.roads.keys import Reading
from georoute.roads.permission import check_permission
from georoute.roads.quantities import read_metres
from georoute.roads.traveller import Traveller
from georoute.roads.verdict import AGAINST_THE_FLOW, Access, Verdict
from georoute.settings.schema import RoadTables

_IMPLIED_ONE_WAY = {
    "junction": ("roundabout", "circular"),
    "highway": ("motorway", "motorway_link"),
}
_OF_NO_CONCERN = ("surface", "tracktype", "maxspeed", "bridge", "tunnel", "duration", "@c", "@m")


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


def judge(tags: Tags, traveller: Traveller, tables: RoadTables) -> tuple[Verdict, Verdict]:
    """The verdicts on a way or node, along the way's drawing and against it."""
    forward = _judge_one_way(tags, traveller, "forward", tables)
    directed = any(key in _IMPLIED_ONE_WAY or "oneway" in key or "ward" in key for key in tags)
    if not directed:
        return forward, forward
    backward = _judge_one_way(tags, traveller, "backward", tables)
    if IS_NODE in tags:  # A node has no direction of its own, so the stricter one holds.
        return (max(forward, backward, key=lambda verdict: verdict.access),) * 2
    return forward, backward


def _judge_one_way(tags: Tags, traveller: Traveller, direction: str, tables: RoadTables) -> Verdict:
    verdict = _apply_rules(Reading(tags, traveller, direction), tables)
    if verdict.access == Access.CLOSED and any("conditional" in key for key in tags):
        # `maxweight:conditional=none @ destination` lifts the limit, but only at a leg's ends.
        excepted = _apply_rules(Reading(tags, traveller, direction, at_an_end=True), tables)
        if excepted.access != Access.CLOSED:
            excepted.access, excepted.tag = Access.ENDS_ONLY, verdict.tag
            return excepted
    return verdict


def _apply_rules(reading: Reading, tables: RoadTables) -> Verdict:
    verdict = Verdict()
    check_permission(reading, tables, verdict)
    _check_limits(reading, verdict)
    _check_state(reading, verdict)
    _check_season(reading, verdict)
    _check_direction(reading, verdict)
    for tag in reading.undecided:
        verdict.warn("a rule that depends on the hour or could not be read", tag)
        verdict.lifts |= any(value != "no" for value, _ in clauses(tag.partition("=")[2]))
    return verdict


def _check_limits(reading: Reading, verdict: Verdict) -> None:
    traveller = reading.traveller
    modes = (traveller.modes[0], *traveller.lesser_modes[1:], *traveller.modes[1:])
    for subject in reading.subjects:
        limit = MEASURES.get(subject.removeprefix("max").removesuffix(":physical"))
        if limit is None or not subject.startswith("max"):
            continue
        attribute, read = limit
        is_settled = False
        for value, tag in reading.rulings(subject, modes):
            is_conditional = "conditional" in tag.partition("=")[0]
            if is_settled and not is_conditional:  # A spring limit for all binds trucks too.
                continue
            if (bound := read(value)) is None:
                verdict.cannot_read("a limit", tag)
                continue
            # Equal passes: a 12 t sign admits a 12 t truck.
            if getattr(traveller, attribute) > bound + 1e-9:
                verdict.close(tag)
            if is_conditional:
                break
            is_settled = True
    if 0 < (read_metres(reading.tags.get("width", "")) or 0) < reading.traveller.width_m:
        verdict.warn("a road narrower than the vehicle", reading.tag("width"))


def _check_state(reading: Reading, verdict: Verdict) -> None:
    smoothness = reading.word("smoothness")
    if "impassable" in smoothness or (
        "very_horrible" in smoothness and reading.traveller.kind != "tractor"
    ):
        verdict.close(reading.tag("smoothness"))
    for key, what in (("ford", "a ford"), ("flood_prone", "a road that floods")):
        if reading.says(key):
            verdict.warn(what, reading.tag(key))
            if reading.traveller.wet:
                verdict.close(f"{reading.tag(key)}, in wet weather")
    if reading.word("route") == "ferry":
        verdict.warn("a ferry; check its timetable and fare", reading.tag("route"))
    for value, tag in reading.rulings("toll", reading.traveller.modes):
        if value not in ("no", "snowmobile"):
            verdict.warn("a toll that is not priced", tag)
        break


def _check_season(reading: Reading, verdict: Verdict) -> None:
    traveller, seasonal = reading.traveller, reading.word("seasonal")
    keys = [key for key in ("winter_road", "ice_road") if reading.says(key)]
    if keys or ("winter" in seasonal and "summer" not in seasonal):
        tag = reading.tag(keys[0] if keys else "seasonal")
        verdict.warn("a winter road; check that it is open", tag)
        if traveller.date and not traveller.winter:
            verdict.close(f"{tag}, outside the winter months")
    elif reading.says("seasonal"):
        tag = reading.tag("seasonal")
        verdict.warn("a seasonal road; check that it is open", tag)
        if traveller.winter and "summer" in seasonal and "winter" not in seasonal:
            verdict.close(f"{tag}, in the winter months")
        elif traveller.wet and seasonal == "dry_season":
            verdict.close(f"{tag}, in wet weather")


def _check_direction(reading: Reading, verdict: Verdict) -> None:
    implied = [key for key, values in _IMPLIED_ONE_WAY.items() if reading.word(key) in values]
    barred, tag = ("backward", reading.tag(implied[0])) if implied else ("", "")
    for value, ruling in reading.rulings("oneway", reading.traveller.modes):
        if value in ("yes", "true", "1"):
            barred, tag = "backward", ruling
        elif value in ("-1", "reverse"):
            barred, tag = "forward", ruling
        elif value in ("no", "false", "0", "alternating"):
            barred = ""
        else:
            verdict.warn("a one-way whose direction changes or could not be read", ruling)
            continue
        break
    if barred == reading.direction:
        verdict.close(f"{tag}{AGAINST_THE_FLOW}")
        verdict.wrong_way = True
