"""A network with its roads classified and the farm's rules laid over it. Still no vehicle."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from georoute.ingest.extract import IS_NODE, Tags
from georoute.ingest.local_rules import LocalRule
from georoute.network.graph import Network
from georoute.network.local import apply_rules
from georoute.roads.category import DECIDING_KEYS, Grade, grade, learn
from georoute.roads.overrides import judge_with_local_rules
from georoute.roads.passage import deciding_tags
from georoute.roads.traveller import Traveller
from georoute.roads.verdict import Access, Verdict
from georoute.settings.schema import CATEGORIES, RoadTables

_NO_CATEGORY = -1  # of a ferry or a control edge


@dataclass(frozen=True)
class Profile:
    """All that is known of a set of edges that are alike."""

    tags: Tags
    rules: tuple[LocalRule, ...]
    grade: Grade
    ferry_km: float | None  # the length of the whole crossing

    @property
    def toll_per_km(self) -> float:
        """By the last local rule that sets it."""
        tolls = [rule.entry.toll_per_km for rule in self.rules]
        return next((toll for toll in reversed(tolls) if toll is not None), 0.0)


class RoadMap:
    def __init__(self, network: Network, tables: RoadTables, rules: Sequence[LocalRule]) -> None:
        self.tables = tables
        self.warnings = list(network.extract.notes)
        picked: list[np.ndarray] = []
        if rules:
            network, picked, warnings = apply_rules(network, rules, tables)
            self.warnings += warnings
        self.network = network
        self.profile, self.profiles = self._profiles(rules, picked)
        self.category = np.array([profile.grade.category for profile in self.profiles])
        self.guessed = np.array([profile.grade.guessed for profile in self.profiles])

        self._groups: dict[Any, Profile] = {}
        keys = [(deciding_tags(p.tags), tuple(map(id, p.rules))) for p in self.profiles]
        self._groups.update(zip(keys, self.profiles, strict=True))
        numbers = {key: number for number, key in enumerate(self._groups)}
        self.group = np.array([numbers[key] for key in keys])
        self.warnings += self._unread_surfaces()

    def verdicts(self, traveller: Traveller) -> list[Verdict]:
        """Two verdicts for each group of profiles: along the drawing, and against it."""
        return [
            verdict
            for (tags, _), profile in self._groups.items()
            for verdict in judge_with_local_rules(dict(tags), profile.rules, traveller, self.tables)
        ]

    @cached_property
    def arc_verdict(self) -> np.ndarray:
        """Each arc's index into a list of verdicts."""
        return (2 * self.group[self.profile][:, None] + (0, 1)).ravel().astype(np.int32)

    def open_to_some(self, farm_business: bool) -> np.ndarray:
        """The edges that some truck or tractor may use on some day."""
        closed = [
            [
                verdict.access == Access.CLOSED and not verdict.lifts
                for verdict in self.verdicts(Traveller(kind, farm_business))
            ]
            for kind in ("truck", "tractor")
        ]
        return ~np.reshape(closed, (2, -1, 2))[:, self.group].all(axis=(0, 2)).take(self.profile)

    def profile_of(self, edge: int) -> Profile:
        return self.profiles[self.profile[edge]]

    def _profiles(
        self, rules: Sequence[LocalRule], picked: list[np.ndarray]
    ) -> tuple[np.ndarray, list[Profile]]:
        network, tagsets = self.network, self.network.extract.tagsets
        combination = np.zeros(len(network.km), dtype=np.int64)
        combinations: list[tuple[LocalRule, ...]] = [()]
        for rule, edges in zip(rules, picked, strict=True):
            before, inverse = np.unique(combination[edges], return_inverse=True)
            combination[edges] = len(combinations) + inverse
            combinations += [(*combinations[index], rule) for index in before]

        # A ferry's pace comes from its whole length, so each has a profile of its own.
        is_ferry = np.array([tags.get("route") == "ferry" for tags in tagsets])[network.tagset]
        like = np.where(is_ferry, len(tagsets) + network.way.astype(np.int64), network.tagset)
        _, example, profile = np.unique(
            like * len(combinations) + combination, return_index=True, return_inverse=True
        )
        way_km = np.bincount(network.way, network.km, len(network.extract.way_id))
        grades = self._grades(way_km)
        profiles = []
        for edge in example.tolist():
            tags, own = tagsets[network.tagset[edge]], combinations[combination[edge]]
            found = grades[network.tagset[edge]]
            if is_ferry[edge] or IS_NODE in tags:
                found = Grade(_NO_CATEGORY, False, "a ferry" if is_ferry[edge] else "")
            elif setters := [rule for rule in own if rule.entry.category]:
                category = CATEGORIES.index(str(setters[-1].entry.category))
                found = Grade(category, False, f"set in {setters[-1].where}")
            elif "@own" in tags:
                found = Grade(len(CATEGORIES) - 1, True, "guessed: your own road, with no category")
            ferry_km = float(way_km[network.way[edge]]) if is_ferry[edge] else None
            profiles.append(Profile(tags, own, found, ferry_km))
        return profile.astype(np.int32), profiles

    def _grades(self, way_km: np.ndarray) -> list[Grade]:
        """The grade of each tag set, after learning from the region."""
        extract = self.network.extract
        keys = [tuple((k, tags[k]) for k in DECIDING_KEYS if k in tags) for tags in extract.tagsets]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        way_kind = np.array([numbers[key] for key in keys])[extract.way_tagset]
        km = np.bincount(way_kind, way_km, len(numbers))
        ways = np.bincount(way_kind[way_km > 0], minlength=len(numbers))
        kinds = [dict(key) for key in numbers]
        lessons = learn(zip(kinds, km.tolist(), ways.tolist(), strict=True), self.tables)
        grades = [grade(tags, self.tables, lessons) for tags in kinds]
        return [grades[numbers[key]] for key in keys]

    def _unread_surfaces(self) -> list[str]:
        km: Counter[str] = Counter()
        for profile, length_km in zip(
            self.profiles, np.bincount(self.profile, self.network.km), strict=True
        ):
            km.update(dict.fromkeys(profile.grade.unread, length_km))
        if not km:
            return []
        listed = ", ".join(tag for tag, _ in km.most_common(8))
        more = f" and {len(km) - 8} more" if len(km) > 8 else ""
        return [f"Values in the region that are not known, and are passed over: {listed}{more}."]
