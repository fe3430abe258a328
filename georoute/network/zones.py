"""Tolls and a ferry's wait, which fall due on entering and not by the kilometre."""

import numpy as np

from georoute.network.roadmap import RoadMap
from georoute.network.states import States

_FERRY = 0  # Any other charge is known by the id of its local rule.


class Zones:
    """A zone is the edges that are under the same charges. Zone 0 is under none."""

    def __init__(self, roads: RoadMap) -> None:
        self._tolls = {
            id(rule): rule.entry.toll for p in roads.profiles for rule in p.rules if rule.entry.toll
        }
        own = [
            frozenset(
                [id(rule) for rule in profile.rules if rule.entry.toll]
                + [_FERRY] * (profile.ferry_km is not None)
            )
            for profile in roads.profiles
        ]
        numbers = {charges: n for n, charges in enumerate(dict.fromkeys([frozenset[int](), *own]))}
        self.of_edge = np.array([numbers[charges] for charges in own], np.int32)[roads.profile]
        # A gate is part of the road that it stands on, besides any toll of its own.
        host = roads.network.host
        for edge in np.flatnonzero(roads.network.is_control & (self.of_edge[host] > 0)).tolist():
            charges = own[roads.profile[edge]] | own[roads.profile[host[edge]]]
            self.of_edge[edge] = numbers.setdefault(charges, len(numbers))
        self._charges = list(numbers)

    def crossings(self, states: States) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of zones that links go between, and each link's pair. Pair 0 is no change."""
        before = np.where(states.last_arc < 0, 0, self.of_edge[states.last_arc // 2])
        before, after = before.repeat(np.diff(states.first_link)), self.of_edge[states.arc // 2]
        changes = np.flatnonzero((before != after) & (after > 0))
        pairs, pair = np.unique([before[changes], after[changes]], axis=1, return_inverse=True)
        entries = np.zeros(len(after), np.int32)
        entries[changes] = pair.ravel() + 1
        return np.vstack([(0, 0), pairs.T]), entries

    def charges(self, crossings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each pair of zones, the tolls that fall due, and whether a ferry is boarded."""
        due = [self._charges[after] - self._charges[before] for before, after in crossings.tolist()]
        tolls = [sum(self._tolls.get(charge, 0.0) for charge in charges) for charges in due]
        return np.array(tolls), np.array([_FERRY in charges for charges in due])
