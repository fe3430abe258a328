"""Whom a turn restriction binds."""

from georoute._text import fold
from georoute.ingest.extract import Tags
from georoute.roads.keys import Reading, parse_key
from georoute.roads.traveller import Traveller


def turn_rule(tags: Tags, traveller: Traveller) -> tuple[str, str]:
    """Give `no`, `only`, `undecided` or an empty string, and the tag that says so."""
    excepted = {word.strip() for word in fold(tags.get("except", "")).replace(",", ";").split(";")}
    if excepted.intersection(traveller.modes[:2]):
        return "", ""
    if mode := tags.get("type", "").partition(":")[2]:  # the older `type=restriction:hgv`
        tags = {
            f"{key}:{mode}" if parse_key(key).mode == "access" else key: v
            for key, v in tags.items()
        }
    reading = Reading(tags, traveller, "forward")
    modes = (*traveller.modes[:1], *traveller.lesser_modes[:1], *traveller.modes[1:])
    for value, tag in reading.rulings("restriction", modes):
        kind = value.partition("_")[0]
        # A ban on turning at a red light does not ban the turn.
        if kind not in ("no", "only") or value.endswith("_on_red"):
            return "", ""
        return ("undecided", f"{tag}, {tags['hours']}") if "hours" in tags else (kind, tag)
    return ("undecided", reading.undecided[0]) if reading.undecided else ("", "")
