"""Random networks, and the cheapest trip on one by trying everything.

Nothing here uses georoute: the model's arithmetic and the rules are written out again.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from tests.support.maps import Map

SURFACES = ("asphalt", "compacted", "gravel", "unpaved", "ground")
SPEED, LIFE, REPAIR = (60, 49, 37, 28, 20), (1, 0.9, 0.8, 0.7, 0.6), (1, 1.1, 1.2, 1.4, 1.5)
FERRY_WAIT = 15
OPEN_GATES = ("barrier=gate", "barrier=lift_gate + access=yes", "maxheight=4")
SHUT_GATES = ("barrier=gate + locked=yes", "barrier=height_restrictor + maxheight=3")
CURVE_SHAPES = ("convex", "concave", "stepped", "flat", "ragged")


def per_km(category, load_t=0.0):
    """The default truck's money and minutes."""
    money = (0.25 + 0.013 * load_t) * 48 + 3_844_800 / (500_000 * LIFE[category])
    return money, 60 / SPEED[category] + 8.5 * REPAIR[category] * 60 / 1000


def delay(curve, minutes):
    pieces = list(pairwise(zip(curve["minutes"], curve["cost"], strict=True)))
    (t0, c0), (t1, c1) = next((p for p in pieces if minutes <= p[1][0]), pieces[-1])
    return c0 + (c1 - c0) * (minutes - t0) / (t1 - t0)


def random_curve(rng, shape):
    spans = [rng.uniform(2, 20) for _ in range(rng.randint(2, 6))]
    slopes = sorted((rng.uniform(0, 60) for _ in spans), reverse=shape == "concave")
    if shape == "ragged":
        rng.shuffle(slopes)
    elif shape == "flat":
        slopes = [0] * len(spans)
    elif shape == "stepped":
        slopes = [slope for _ in spans for slope in (0, rng.uniform(500, 5000))] + [0]
        spans = [width for span in spans for width in (span, 0.1)] + [10]
    minutes, cost = [0.0], [0.0]
    for span, slope in zip(spans, slopes, strict=True):
        minutes.append(minutes[-1] + span)
        cost.append(cost[-1] + span * slope)
    return {"minutes": minutes, "cost": cost}


class Road(NamedTuple):
    tail: str
    bend: str
    head: str
    category: int
    one_way: bool
    kind: str  # open, ends, or yard (open, but behind an ends-only drive)
    blocked: bool = False  # by a locked gate or a low bar at its bend
    ferry_minutes: float = 0.0
    toll: tuple | None = None  # the rule's number, its toll on entering, and its toll a km


class Stop(NamedTuple):
    """At a junction, or `share` of the way from a road's tail to its bend."""

    junction: str | None = None
    way: int | None = None
    share: float = 0.0


class RandomMap(Map):
    def __init__(self, rng, *, rules):
        names = [f"n{index}" for index in range(rng.randint(4, 7))]
        super().__init__(**{name: (rng.uniform(0, 12), rng.uniform(0, 12)) for name in names})
        self.rng, self.junctions, self.roads, self.bans = rng, names, {}, []
        for index, name in enumerate(names[1:], start=1):
            # With ends-only roads, the open ones are kept all mutually reachable.
            self._road(rng.choice(names[:index]), name, not rules and rng.random() < 0.25, "open")
        backbone = len(self.roads)
        for _ in range(rng.randint(2, 5)):
            kind = "ends" if rules and rng.random() < 0.3 else "open"
            self._road(*rng.sample(names, 2), rng.random() < 0.3, kind)
        self.tolls = []
        if rules:
            # Only spare roads are shut or made ferries, so that every junction keeps a road.
            for way in list(self.roads)[backbone:]:
                self._shut_or_make_a_ferry(way)
            self._yard()
            self._gates_and_tolls()
            for _ in range(rng.randint(2, 6)):
                self._restriction()

    def _road(self, tail, head, one_way, kind, wander_km=1.5):
        bend, category = f"b{len(self.ways)}", self.rng.randrange(5)
        middle = [(a + b) / 2 for a, b in zip(self.nodes[tail], self.nodes[head], strict=True)]
        self.nodes[bend] = tuple(km + self.rng.uniform(-wander_km, wander_km) for km in middle)
        tags = {"surface": SURFACES[category], "oneway": "yes" * one_way}
        way = self.way(f"{tail} {bend} {head}", tags | {"access": "destination" * (kind == "ends")})
        self.roads[way] = Road(tail, bend, head, category, one_way, kind)

    def router(self, **options):
        return super().router(local={"rule": self.tolls}, **options)

    def _shut_or_make_a_ferry(self, way):
        road, chance = self.roads[way], self.rng.random()
        if road.kind == "open" and chance < 0.2:
            self.node(road.bend, self.rng.choice(SHUT_GATES))
            self.roads[way] = road._replace(blocked=True)
        elif road.kind == "open" and chance < 0.5:
            minutes, (path, _) = self.rng.randint(1, 9), self.ways[way - 1]
            tags = {"route": "ferry", "hgv": "yes", "duration": str(minutes)}
            self.ways[way - 1] = path, tags | {"oneway": "yes" if road.one_way else "no"}
            self.roads[way] = road._replace(ferry_minutes=minutes)

    def _gates_and_tolls(self):
        for road in self.roads.values():
            if not road.blocked and self.rng.random() < 0.25:
                self.node(road.bend, self.rng.choice(OPEN_GATES))
        ways = self.rng.sample(list(self.roads), 4)
        for number, own in enumerate((ways[:3], ways[3:])):
            toll, per_km = self.rng.uniform(0, 90), self.rng.choice([0, self.rng.uniform(0, 9)])
            self.tolls.append({"ways": own, "toll": toll, "toll_per_km": per_km})
            for way in own:
                self.roads[way] = self.roads[way]._replace(toll=(number, toll, per_km))

    def _yard(self):
        self.nodes |= {"gate": (13, 6), "barn": (13.2, 6.1)}
        for name in self.rng.sample(self.junctions, self.rng.randint(1, 2)):
            self._road(name, "gate", False, "ends")
        self._road("gate", "barn", False, "yard", wander_km=0.05)
        self.junctions = [*self.junctions, "gate", "barn"]

    def _arcs_from(self, junction):
        for way, road in self.roads.items():
            if road.tail == junction:
                yield way, True
            if road.head == junction:
                yield way, False

    def _end_of(self, arc):
        road = self.roads[arc[0]]
        return road.head if arc[1] else road.tail

    def _restriction(self):
        run = [self.rng.choice(list(self._arcs_from(self.rng.choice(self.junctions))))]
        for _ in range(self.rng.choice([1, 1, 2, 3])):
            # A run that met a junction twice could be read in more than one way.
            seen = {end for way, _ in run for end in self.roads[way][0:3:2]}
            onward = [
                a for a in self._arcs_from(self._end_of(run[-1])) if self._end_of(a) not in seen
            ]
            if not onward:
                return
            run.append(self.rng.choice(onward))
        only = self.rng.random() < 0.3
        via = [way for way, _ in run[1:-1]] or self._end_of(run[0])
        self.restrict(
            f"restriction={'only' if only else 'no'}_left_turn", run[0][0], via, run[-1][0]
        )
        self.bans.append((tuple(run), only))

    def random_stop(self):
        if self.rng.random() < 0.3:
            return Stop(junction=self.rng.choice(self.junctions))
        on_land = [way for way, road in self.roads.items() if not road.ferry_minutes]
        return Stop(way=self.rng.choice(on_land), share=self.rng.uniform(0.05, 0.95))

    def point(self, stop):
        if stop.junction:
            return self.at(stop.junction)
        road = self.roads[stop.way]
        ends = zip(self.at(road.tail), self.at(road.bend), strict=True)
        return tuple(a + stop.share * (b - a) for a, b in ends)

    def stop_at(self, lat_lon):
        """The stop at a point on a road; None at a bend."""
        here = self.km_of(lat_lon)
        for name in self.junctions:
            if math.dist(self.nodes[name], here) < 1e-4:
                return Stop(junction=name)
        for way, road in self.roads.items():
            done = 0.0
            for a, b in pairwise(road[:3]):
                before, after = math.dist(self.nodes[a], here), math.dist(here, self.nodes[b])
                if (
                    before + after - math.dist(self.nodes[a], self.nodes[b]) < 1e-7
                    and min(before, after) > 1e-4
                ):
                    return Stop(way=way, share=(done + self.km(a, here)) / self.km(*road[:2]))
                done += self.km(a, b)
        return None

    def _is_banned(self, history):
        for run, only in self.bans:
            if not only and history[-len(run) :] == run:
                return True
            for size in range(1, len(run)) if only else ():
                if history[-size - 1 : -1] == run[:size] and history[-1] != run[size]:
                    return True
        return False

    def money_and_minutes(self, road, km, before, rate=per_km):
        """Of `km` on a road, having come from the road `before`, if from any."""
        money, minutes = (km * each for each in rate(road.category))
        if road.ferry_minutes:
            money, minutes = 0.0, self.driving_minutes(road, km, before)[0]
        if road.toll:
            is_entering = before is None or before.toll != road.toll
            money += road.toll[1] * is_entering + road.toll[2] * km
        return money, minutes

    def driving_minutes(self, road, km, before):
        if not road.ferry_minutes:
            return km * 60 / SPEED[road.category], 0
        is_boarding = before is None or not before.ferry_minutes
        return road.ferry_minutes + FERRY_WAIT * is_boarding, 0

    def hills_and_turns(self, came_by, arc, from_km, to_km):
        """The money and the minutes that they add. `came_by` is None on setting off."""
        return 0.0, 0.0

    def cheapest(self, stops, curve, price=None, so_far=(0.0, 0.0)):
        """The least total of all legal walks through the stops; infinity if there is none."""
        price = price or self.money_and_minutes
        lengths = {way: self.km(*road[:3]) for way, road in self.roads.items()}
        gates_km = {way: self.km(*road[:2]) for way, road in self.roads.items()}
        marks = [s.way and s.share * self.km(*self.roads[s.way][:2]) for s in stops]
        best, reached = math.inf, {}

        def drive(came_by, arc, from_km, history, before, leg, phase, money, minutes):
            """Along an arc from a mark on its way, to the next stop and to the arc's end."""
            (way, forward), road = arc, self.roads[arc[0]]
            run_over = phase > 0 and road.kind != "open"
            if (road.one_way and not forward) or (phase == 2 and road.kind == "open"):
                return
            phase = 2 if run_over else 1 if road.kind == "open" else 0
            gate_km = gates_km[way]

            def reach(to_km):
                if road.blocked and (from_km < gate_km) != (to_km < gate_km):
                    return math.inf, 0.0
                spent, taken = price(road, abs(to_km - from_km), before)
                more_money, more_minutes = self.hills_and_turns(came_by, arc, from_km, to_km)
                return money + spent + more_money, minutes + taken + more_minutes

            if stops[leg + 1].way == way and (marks[leg + 1] > from_km) == forward:
                leave(leg + 1, history, *reach(marks[leg + 1]))
            stand(self._end_of(arc), history, arc, leg, phase, *reach(lengths[way] * forward))

        def last_road(history):
            return self.roads[history[-1][0]] if history else None

        def stand(junction, history, came_by, leg, phase, money, minutes):
            # The only short cut: a walk that is no better in both than an earlier one to the same
            # situation cannot end better.
            earlier = reached.setdefault((junction, history[-3:], came_by, leg, phase), [])
            if any(m <= money and t <= minutes for m, t in earlier):
                return
            if money + delay(curve, minutes) >= best:
                return
            earlier.append((money, minutes))
            if stops[leg + 1].junction == junction:
                leave(leg + 1, history, money, minutes)
            for arc in self._arcs_from(junction):
                if came_by != (arc[0], not arc[1]) and not self._is_banned((*history, arc)):
                    start_km = 0 if arc[1] else lengths[arc[0]]
                    drive(
                        came_by,
                        arc,
                        start_km,
                        (*history[-3:], arc),
                        last_road(history),
                        leg,
                        phase,
                        money,
                        minutes,
                    )

        def leave(leg, history, money, minutes):
            nonlocal best
            if leg == len(stops) - 1:
                best = min(best, money + delay(curve, minutes))
            elif stops[leg].junction:
                stand(stops[leg].junction, history, None, leg, 0, money, minutes)
            else:
                for arc in ((stops[leg].way, True), (stops[leg].way, False)):
                    kept = history if history[-1:] == (arc,) else (arc,)
                    drive(None, arc, marks[leg], kept, last_road(history), leg, 0, money, minutes)

        leave(0, (), *so_far)
        return best
