"""The full model for the brute force: its formulas and the smoothing, written out again."""

import functools
import math
from itertools import pairwise

import numpy as np
from pyproj import Geod
from scipy.interpolate import RegularGridInterpolator
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from tests.support.brute_force import OPEN_GATES, SPEED, RandomMap
from tests.support.tiles import ORIGIN, write_tile

MASS_T, POWER_KW, IDLE_L_PER_H, ASPHALT_L_PER_KM = 8.3, 90, 2, 0.25  # the empty truck, weakened
SETTINGS = {"vehicles": {"kamaz-43502": {"power_kw": POWER_KW}}}
DRAG = (0, 0.003, 0.007, 0.010, 0.013)
CLASSES = ("primary", "secondary", "tertiary")
SIDE = 61
_EARTH = Geod(ellps="WGS84")


class HillyMap(RandomMap):
    def __init__(self, rng, *, rules):
        super().__init__(rng, rules=rules)
        self.origin, self.rank = ORIGIN, {}
        for way, road in self.roads.items():
            self.rank[way] = len(CLASSES) if road.ferry_minutes else rng.randrange(len(CLASSES))
            if not road.ferry_minutes:
                self.ways[way - 1][1]["highway"] = CLASSES[self.rank[way]]
        for name in rng.sample(self.junctions, 2):
            self.node(name, rng.choice(OPEN_GATES))
        self.grid = np.random.default_rng(rng.getrandbits(32)).integers(300, 520, (SIDE, SIDE))
        self.cuts, self.grades = self._smoothed_profiles()
        self.hills_and_turns = functools.cache(self.hills_and_turns)  # Walks share their steps.

    def router(self, config, **options):
        tile = write_tile("N56E036.hgt", self.grid.astype(">i2"))
        return super().router(config=config | SETTINGS, model="full", elevation=tile, **options)

    def random_stop(self):
        """Never on a gate, where it is left open which side the truck stands on."""
        stop = super().random_stop()
        return self.random_stop() if stop.junction in self.node_tags else stop

    def _place(self, road, km):
        """The lat and lon at a distance from the road's tail."""
        marks = 0, self.km(*road[:2]), self.km(*road[:3])
        points = np.array([self.at(name) for name in road[:3]])
        return np.column_stack([np.interp(km, marks, axis) for axis in points.T])

    def _smoothed_profiles(self):
        """For each road, the km at which its grade changes, and the grades between them."""
        axis = np.linspace(0, 1, SIDE)
        ground = RegularGridInterpolator((56 + axis, 36 + axis), self.grid[::-1].astype(float))
        numbers, cuts, samples = {name: n for n, name in enumerate(self.junctions)}, {}, {}
        for way, road in self.roads.items():
            marks = [0, *[self.km(*road[:2])] * (road.bend in self.node_tags), self.km(*road[:3])]
            parts = [np.linspace(a, b, math.ceil((b - a) / 0.05) + 1) for a, b in pairwise(marks)]
            cuts[way] = np.unique(np.concatenate(parts))
            inner = [numbers.setdefault((way, n), len(numbers)) for n in range(len(cuts[way]) - 2)]
            samples[way] = np.array([numbers[road.tail], *inner, numbers[road.head]])

        size = len(numbers)
        weight, raw, penalty = np.zeros(size), np.zeros(size), 0
        for way, road in self.roads.items():
            metres, (start, end) = 1000 * np.diff(cuts[way]), (samples[way][:-1], samples[way][1:])
            raw[samples[way]] = ground(self._place(road, cuts[way]))
            for side in (start, end):
                np.add.at(weight, side, metres / 2 * (not road.ferry_minutes))
            rows, signs = np.tile(np.arange(len(metres)), 2), np.repeat([-1, 1], len(metres))
            rise = coo_array((signs, (rows, np.append(start, end))), shape=(len(metres), size))
            penalty += 150**2 * rise.T @ diags_array(1 / metres) @ rise
        height = spsolve((diags_array(weight) + penalty).tocsc(), weight * raw)
        grades = {way: np.diff(height[samples[way]]) / np.diff(1000 * cuts[way]) for way in cuts}
        return cuts, {way: grade.clip(-0.25, 0.25) for way, grade in grades.items()}

    def hills_and_turns(self, came_by, arc, from_km, to_km):
        """All that the full model adds to the paper's: drag and the driver too."""
        road, km = self.roads[arc[0]], abs(to_km - from_km)
        litres, minutes = self._turn(came_by, arc) if came_by else (0, 0)
        if road.ferry_minutes:
            return 48 * litres + 5 * minutes, minutes
        driven = np.diff(self.cuts[arc[0]].clip(*sorted((from_km, to_km))))
        force = DRAG[road.category] + self.grades[arc[0]] * (1 if arc[1] else -1)
        most_kmh = 3.6 * 0.85 * POWER_KW / (MASS_T * 9.81 * np.abs(0.012 + force))
        kmh = np.minimum(SPEED[road.category], most_kmh)
        per_km = np.maximum(IDLE_L_PER_H / kmh, ASPHALT_L_PER_KM + MASS_T * 9.81 * force / 15)
        litres += driven @ per_km - km * ASPHALT_L_PER_KM
        minutes += driven @ (60 / kmh) - km * 60 / SPEED[road.category]
        return 48 * litres + 5 * minutes, minutes

    def money_and_minutes(self, road, km, before):
        money, minutes = super().money_and_minutes(road, km, before)
        return money + 5 * self.driving_minutes(road, km, before)[0], minutes

    def _turn(self, came_by, arc):
        meeting = [way for way, _ in self._arcs_from(self._end_of(came_by))]
        if len(meeting) < 3:
            return 0, 0
        back, onward = self._azimuth((came_by[0], not came_by[1])), self._azimuth(arc)
        degrees = abs((onward - back) % 360 - 180)
        turn = math.sqrt(2 * 15 / math.tan(math.radians(degrees) / 2))
        if self.rank[came_by[0]] > min(self.rank[way] for way in meeting):
            turn = min(turn, 10 / 3.6)
        roads = self.roads[came_by[0]], self.roads[arc[0]]
        speeds = [0 if road.ferry_minutes else SPEED[road.category] / 3.6 for road in roads]
        seconds = sum((speed - turn) ** 2 / speed for speed in speeds if speed > turn) / (2 * 0.8)
        litres = MASS_T * max(0, speeds[1] ** 2 - turn**2) / 2 / 1000 / 15
        return litres, seconds / 60 + (degrees > 150)

    def _azimuth(self, arc):
        """Over the first 15 m of an arc."""
        road = self.roads[arc[0]]
        marks = np.array([0, 0.015]) if arc[1] else self.km(*road[:3]) - np.array([0, 0.015])
        here, there = self._place(road, marks)
        return _EARTH.inv(*here[::-1], *there[::-1])[0]
