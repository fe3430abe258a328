"""A road map made ready for searching. One atlas serves every vehicle, load, date and price."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from georoute._progress import task
from georoute.costs.curve import DelayCurve
from georoute.costs.rates import Part, minutes, money, rates_per_km
from georoute.ingest.local_rules import LocalRule
from georoute.network import store
from georoute.network.graph import Network
from georoute.network.roadmap import RoadMap
from georoute.network.snapping import Snapper
from georoute.network.states import build_states
from georoute.network.zones import Zones
from georoute.roads.quantities import read_minutes
from georoute.roads.speed import class_cap_kmh, legal_kmh, limiting_tags
from georoute.roads.traveller import Traveller
from georoute.roads.verdict import Access
from georoute.search.arrays import LANDMARKS, LINK, Graph
from georoute.search.components import components
from georoute.search.engine import Engine
from georoute.search.graph import find_spurs, make_graph
from georoute.search.landmarks import measure_landmarks
from georoute.search.phases import arc_phases
from georoute.settings.loading import load_config
from georoute.settings.schema import RoadTables


class Atlas:
    """Rates are kept per *kind* of arc: kind `2 * p + d` is profile `p` in direction `d`."""

    def __init__(
        self, network: Network, tables: RoadTables, rules: Sequence[LocalRule], *, keep: bool
    ) -> None:
        self.roads = RoadMap(network, tables, rules)
        self.network = network = self.roads.network
        self._keep = keep
        self._shape_key = store.key_of(network.ends, network.turns)
        profiles = self.roads.profiles
        self.arc_kind = (2 * self.roads.profile[:, None] + (0, 1)).ravel().astype(np.int32)
        self.kind_category = np.repeat(self.roads.category, 2)
        self.kind_guessed = np.repeat(self.roads.guessed, 2)
        self.ferries = [index for index, p in enumerate(profiles) if p.ferry_km is not None]
        self.toll_per_km = np.repeat([profile.toll_per_km for profile in profiles], 2)
        self._class_cap_kmh = np.array(
            [class_cap_kmh(profile.tags, tables) for profile in profiles]
        )
        limits = [limiting_tags(profile.tags) for profile in profiles]
        self._limits = {tags: number for number, tags in enumerate(dict.fromkeys(limits))}
        self._limit_of_profile = np.array([self._limits[tags] for tags in limits])

        self._zones = Zones(self.roads)
        self.reference = self._reference_rates()
        metrics = self.reference.take(self.arc_kind[::2], axis=1) * network.km
        prepared = self._cached(
            "search", lambda: self._prepare(metrics), self._zones.of_edge, metrics
        )
        self.banned, self.units = prepared["banned"], prepared["units"]
        self.entry_toll, self.entry_boards = self._zones.charges(prepared["crossings"])
        prepared["links"] = prepared["links"].view(LINK)
        graph = Graph(*(prepared[name] for name in Graph._fields))
        self.engine = Engine(graph, prepared["landmarks"])
        self.link_arc = np.ascontiguousarray(graph.links["arc"])
        self.link_kind, self.link_km = self.arc_kind[self.link_arc], network.km[self.link_arc // 2]
        self.entering_links = np.flatnonzero(graph.links["entry"])
        self._snappers: dict[bool, Snapper] = {}
        self.phases = functools.lru_cache(maxsize=8)(
            functools.partial(_phases, self.roads, self.link_arc)
        )

    def speed_limits_kmh(self, traveller: Traveller) -> np.ndarray:
        """For each kind, the most that the law and the road's class allow."""
        legal = np.empty((len(self._limits), 2))
        for tags, number in self._limits.items():
            legal[number] = legal_kmh(dict(tags), traveller, "forward", self.roads.tables)
            if any("ward" in key for key, _ in tags):
                legal[number, 1] = legal_kmh(dict(tags), traveller, "backward", self.roads.tables)
        return np.minimum(legal[self._limit_of_profile], self._class_cap_kmh[:, None]).ravel()

    def with_ferries(self, rates: np.ndarray, default_kmh: float) -> np.ndarray:
        """Put in the rates of ferries: their time, and no fuel, wear or repair."""
        for index in self.ferries:
            profile = self.roads.profiles[index]
            duration = read_minutes(profile.tags.get("duration", ""))
            pace = (
                duration / profile.ferry_km if duration and profile.ferry_km else 60 / default_kmh
            )
            kinds = slice(2 * index, 2 * index + 2)
            rates[kinds, [Part.LITRES, Part.FUEL, Part.WEAR, Part.REPAIR]] = 0
            rates[kinds, Part.DRIVING] = pace
        return rates

    def _reference_rates(self) -> np.ndarray:
        """Money, minutes and their blend per km of each kind, for the default truck."""
        config = load_config()
        vehicle = config.vehicle(None)[1]
        limits = self.speed_limits_kmh(Traveller("truck", True))
        rates = rates_per_km(
            config,
            vehicle,
            vehicle.payload_t,
            wet=False,
            category=self.kind_category,
            speed_limit_kmh=limits,
        )
        rates = self.with_ferries(rates, config.settings.trip.ferry_speed_kmh)
        slope = DelayCurve.of(config.settings.delay).slope[-1]
        metrics = np.array([money(rates), minutes(rates), money(rates) + slope * minutes(rates)])
        return metrics.reshape(3, -1, 2).min(axis=2).repeat(2, axis=1)

    def _prepare(self, metrics: np.ndarray) -> store.Entry:
        network = self.network
        with task("Preparing the search", LANDMARKS) as advance:
            states = build_states(network, np.flatnonzero(self._zones.of_edge))
            crossings, entries = self._zones.crossings(states)
            spurs = find_spurs(network.ends, network.vertices)
            graph = make_graph(
                states.vertex,
                states.first_link,
                states.arc,
                states.head,
                entries,
                spurs,
            )
            landmarks, units = measure_landmarks(graph, network.ends, list(metrics), advance)
        found = {
            "landmarks": landmarks,
            "units": units,
            "banned": states.banned,
            "crossings": crossings,
        }
        return graph._asdict() | found | {"links": graph.links.view(np.uint8)}

    def snapper(self, farm_business: bool) -> Snapper:
        if farm_business not in self._snappers:
            self._snappers[farm_business] = self._new_snapper(farm_business)
        return self._snappers[farm_business]

    def _new_snapper(self, farm_business: bool) -> Snapper:
        network, usable = self.network, self.roads.open_to_some(farm_business)

        def find_pieces() -> store.Entry:
            tails, heads = network.ends.T
            piece = components(tails[usable], heads[usable], network.vertices)
            island = components(piece[tails[~usable]], piece[heads[~usable]], piece.max() + 1)
            return {"piece": piece, "island": island}

        pieces = self._cached("pieces", find_pieces, usable)
        return Snapper(network, usable & network.at_grade, pieces["piece"], pieces["island"])

    def _cached(
        self, name: str, build: Callable[[], store.Entry], *inputs: np.ndarray
    ) -> store.Entry:
        key = store.key_of(name, self._shape_key, *inputs) if self._keep else None
        return store.cached(key, build)


def _phases(roads: RoadMap, link_arc: np.ndarray, access_by_verdict: bytes) -> np.ndarray:
    """Each link's phases, given the `Access` of each verdict."""
    access = np.frombuffer(access_by_verdict, np.uint8)[roads.arc_verdict]
    is_open, ends_only = access == Access.OPEN, access == Access.ENDS_ONLY
    network = roads.network
    # An open gate on an ends-only road is part of that road, not a public road of its own.
    gates = np.flatnonzero(network.is_control)
    public = np.zeros(network.vertices, dtype=bool)
    on_road = is_open & ~network.is_control.repeat(2)
    public[network.tail[on_road]] = public[network.head[on_road]] = True
    np.logical_or.at(public, network.ends[gates, 1], public[network.ends[gates, 0]])
    arcs = (2 * gates[~public[network.ends[gates, 1]], None] + (0, 1)).ravel()
    ends_only[arcs] |= is_open[arcs]
    is_open[arcs] = False
    phases = arc_phases(network.tail, network.head, network.km.repeat(2), is_open, ends_only)
    return phases[link_arc]
