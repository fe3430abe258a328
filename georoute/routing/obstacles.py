"""Say which rules stand in the way: of any route, or of a cheaper one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from georoute.costs.rates import Part
from georoute.network.snapping import Anchor
from georoute.roads.verdict import Access
from georoute.routing.measuring import path_line
from georoute.routing.path import Path, describe, middle_of
from georoute.routing.tariff import Tariff
from georoute.routing.values import Detour, Pin
from georoute.search.engine import Objective, stops_at
from georoute.search.paths import joined
from georoute.search.phases import ANY_PHASE, PUBLIC, first_phase

_BREACH_KM = 10_000.0  # Any legal way round is preferred to one more breach.
_LEAST_ONE_WAY_SHARE = 0.01  # The far side of every roundabout is a little shorter.
_LEAST_EXTRA_COST = 0.005


class Breach(NamedTuple):
    position: int  # in the path's steps
    tag: str
    pin: Pin


def fewest_breaches(tariff: Tariff) -> Objective:
    """An objective under which every road is open, but breaking a rule is the last resort."""
    is_open = np.array([verdict.access == Access.OPEN for verdict in tariff.verdicts])
    ends_only = ~is_open[tariff.link_verdict]
    weights = tariff.shortest.weights
    km = weights.money + _BREACH_KM * np.where(tariff.phases == 0, 1, 0.01 * ends_only)
    phases = np.full_like(tariff.phases, ANY_PHASE)
    return tariff.shortest._replace(weights=weights._replace(money=km, minutes=km, phases=phases))


def why_no_route(
    tariff: Tariff, anchors: Sequence[Anchor], illegal_steps: np.ndarray | None
) -> str:
    """The reason, given the path that breaks the fewest rules, if even that exists."""
    start = f"No route from {anchors[0].name} to {anchors[-1].name}"
    found = [] if illegal_steps is None else list(breaches(tariff, illegal_steps))
    if not found:
        more = (
            ""
            if tariff.network.extract.schematic
            else " Use a larger region, or add the missing road with --local."
        )
        return f"{start}: their roads are not connected in this map.{more}"
    scenario, first = tariff.scenario, found[0].pin
    others = "".join(f"{breach.pin.text} " for breach in found[1:2])
    others += f"{len(found) - 2} more stand in the way. " if len(found) > 2 else ""
    return (
        f"{start} for {scenario.vehicle_name} at {tariff.traveller.weight_t:g} t "
        f"on {scenario.date}. {first.text}{f' See {first.link}' if first.link else ''}\n"
        f"{others}Try another vehicle, load or date, or correct the map with --local."
    )


def breaches(tariff: Tariff, steps: np.ndarray) -> Iterator[Breach]:
    """The rules that a path breaks, once for each way, node or restriction."""
    network, seen = tariff.network, set()
    osm: str | None
    for position in _forbidden_steps(tariff, steps):
        step = steps[position]
        edge, verdict = step["arc"] // 2, tariff.verdict(step["arc"])
        turn = tariff.turn_rules.get(step["link"], ("undecided", "", 0))
        if verdict.access != Access.CLOSED and turn[0] != "undecided":
            tag, osm = turn[1], f"relation/{turn[2]}"
            at = network.vertex_location(network.tail[step["arc"]])
            text = (
                f"The turn on to {describe(network, edge)} is banned by relation {turn[2]}: {tag}."
            )
        else:
            tag, osm, at = verdict.tag, network.osm_object(edge), middle_of(network, step)
            state = "is closed" if verdict.access == Access.CLOSED else "is not for through traffic"
            name = describe(network, edge)
            text = f"{name[0].upper()}{name[1:]} {state}: {tag}."
        if (tag, osm) not in seen:
            seen.add((tag, osm))
            yield Breach(position, tag, Pin(text, at, network.link(osm)))


def _forbidden_steps(tariff: Tariff, steps: np.ndarray) -> list[int]:
    """The positions of closed links, and of ends-only ones in a run that ends too soon."""
    forbidden: list[int] = []
    run: list[int] = []
    phase = leg = 0
    masks = tariff.phases[steps["link"]].tolist()
    for position, (mask, its_leg) in enumerate(zip(masks, steps["leg"].tolist(), strict=True)):
        if its_leg != leg:
            phase, leg, run = 0, its_leg, []
        if not mask:
            forbidden.append(position)
            continue
        later = first_phase(mask, phase)
        if later is None:
            forbidden += run
            later, run = first_phase(mask) or 0, []
        phase = later
        if phase > 2 and tariff.verdict(steps["arc"][position]).access == Access.ENDS_ONLY:
            run.append(position)
    return sorted(forbidden)


def find_detours(path: Path) -> list[Detour]:
    """Compare a path with the cheapest that ignores the rules, part by part."""
    tariff = path.tariff
    flags = np.array([(verdict.wrong_way, verdict.only_wrong_way) for verdict in tariff.verdicts])
    wrong_way, only_wrong_way = (flag[tariff.link_verdict] for flag in flags.T)
    detours = list(_detours_under(path, np.where(wrong_way, 0, ANY_PHASE), _LEAST_EXTRA_COST))
    if only_wrong_way.any():
        least = max(_LEAST_ONE_WAY_SHARE * path.cost.total, _LEAST_EXTRA_COST)
        detours += _detours_under(path, np.where(only_wrong_way, PUBLIC, tariff.phases), least)
    return sorted(detours, key=lambda detour: -detour.extra_cost)


def _detours_under(path: Path, phases: np.ndarray, least_cost: float) -> Iterator[Detour]:
    tariff, objective = path.tariff, path.tariff.cheapest()
    weights = objective.weights._replace(phases=phases.astype(np.uint8))
    free = tariff.atlas.engine.trip(objective._replace(weights=weights), stops_at(path.snaps))
    if free is None:
        return
    found = list(breaches(tariff, free))
    for (start, end), (free_start, free_end) in _differences(path.steps, free):
        # A banned turn is broken on the step that rejoins the path.
        blocks = [breach for breach in found if free_start <= breach.position <= free_end]
        swapped = joined([path.steps[:start], free[free_start:free_end], path.steps[end:]])
        parts = tariff.parts(swapped)
        extra_cost = path.cost.total - float(tariff.total(parts))
        if blocks and extra_cost >= least_cost:
            drawn = free[free_start : max(free_end, free_start + 1)]
            yield Detour(
                tuple(breach.pin for breach in blocks),
                tuple(breach.tag for breach in blocks),
                extra_cost,
                float(path.parts[Part.KM] - parts[Part.KM]),
                path_line(tariff.network, drawn),
            )


def _differences(
    legal: np.ndarray, free: np.ndarray
) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """The ranges of steps in which two paths between the same stops go different ways."""
    columns = ["leg", "arc", "begin", "end"]
    positions = {step: position for position, step in enumerate(legal[columns].tolist())}
    start = free_start = 0
    shared = [positions.get(step, -1) for step in free[columns].tolist()]
    for free_end, end in enumerate([*shared, len(legal)]):
        if end >= start:
            if (end, free_end) != (start, free_start):
                yield (start, end), (free_start, free_end)
            start, free_start = end + 1, free_end + 1
