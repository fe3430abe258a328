"""Lay the farm's own rules over what the tags say."""

from collections.abc import Sequence

from georoute.ingest.extract import Tags
from georoute.ingest.local_rules import LocalRule
from georoute.roads.keys import parse_key
from georoute.roads.passage import judge
from georoute.roads.traveller import Traveller
from georoute.roads.verdict import Access, Verdict
from georoute.settings.schema import RoadTables


def judge_with_local_rules(
    tags: Tags, rules: Sequence[LocalRule], traveller: Traveller, tables: RoadTables
) -> tuple[Verdict, Verdict]:
    """As `judge`. A later rule wins over an earlier one; opening lifts no limit and no one-way."""
    superseded: set[str] = set()
    closure = overweight = ""
    is_ferry = tags.get("route") == "ferry"
    for rule in rules:
        entry = rule.entry
        # A key to the land is no ticket for the ferry that passes through it.
        if entry.open and not (is_ferry and rule.geometry):
            superseded |= {"access", "barrier", "locked"}
            closure = ""
        if entry.closed_on(traveller.date) if traveller.date else entry.closed_always:
            closure = f"closed by {rule.where}"
        if entry.maxweight_t is not None:
            superseded.add("maxweight")
            too_heavy = traveller.weight_t > entry.maxweight_t + 1e-9
            overweight = (
                f"the limit of {entry.maxweight_t:g} t in {rule.where}" if too_heavy else ""
            )
        if entry.toll is not None or entry.toll_per_km is not None:
            superseded.add("toll")
    # What holds only on some days or over some weight is not for the farm to lift.
    kept = {
        key: value
        for key, value in tags.items()
        if parse_key(key).subject not in superseded or parse_key(key).conditional
    }
    if "access" in superseded:
        kept["vehicle" if is_ferry else "access"] = "yes"
    verdicts = judge(kept, traveller, tables)
    for verdict in verdicts if closure or overweight else ():
        verdict.access, verdict.tag, verdict.lifts = Access.CLOSED, closure or overweight, False
    return verdicts
