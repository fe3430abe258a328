"""One scenario's prices and permissions on one atlas."""

from functools import cached_property

import numpy as np

from georoute.costs.rates import Part, minutes, money, rates_per_km
from georoute.errors import InputError
from georoute.roads.turns import turn_rule
from georoute.roads.verdict import Verdict
from georoute.routing.atlas import Atlas
from georoute.routing.measuring import Rates, add_up
from georoute.routing.scenario import Scenario
from georoute.search.arrays import FLAT, Curve, Weights, make_curve
from georoute.search.engine import Objective
from georoute.search.paths import Paths
from georoute.settings.schema import CATEGORIES

METHODS = ("exact", "dijkstra")
_TIE_BREAK = 1e-7  # Of routes that are equally short or fast, the cheaper is taken.


class Tariff:
    def __init__(self, atlas: Atlas, scenario: Scenario, *, guesses_worse: bool = False) -> None:
        self.atlas, self.scenario, self.network = atlas, scenario, atlas.network
        self.settings = settings = scenario.config.settings
        bounds = atlas.network.bounds
        self.traveller = scenario.traveller((bounds.south + bounds.north) / 2)
        self.snapper = atlas.snapper(settings.trip.farm_business)

        category = atlas.kind_category + (atlas.kind_guessed if guesses_worse else 0)
        per_km = rates_per_km(
            scenario.config,
            scenario.vehicle,
            scenario.load_t,
            wet=scenario.wet,
            category=np.minimum(category, len(CATEGORIES) - 1),
            speed_limit_kmh=atlas.speed_limits_kmh(self.traveller),
        )
        per_km = atlas.with_ferries(per_km, settings.trip.ferry_speed_kmh)
        per_km[:, Part.GUESSED_KM], per_km[:, Part.FEES] = atlas.kind_guessed, atlas.toll_per_km
        per_entry = np.zeros((len(atlas.entry_toll), len(Part)))
        per_entry[:, Part.FEES] = atlas.entry_toll
        per_entry[:, Part.DRIVING] = atlas.entry_boards * settings.trip.ferry_wait_minutes
        self.rates = Rates(atlas.network.km, atlas.arc_kind, per_km, per_entry)

        self.verdicts = atlas.roads.verdicts(self.traveller)
        self.turn_rules = self._turn_rules()
        self.phases = atlas.phases(bytes(verdict.access for verdict in self.verdicts)).copy()
        self.phases[
            [link for link, (kind, _, _) in self.turn_rules.items() if kind != "undecided"]
        ] = 0
        curve = scenario.curve
        self._exact = self._objective(
            np.vstack([money(per_km), minutes(per_km)]),
            np.vstack([money(per_entry), minutes(per_entry)]),
            make_curve(curve.minutes, curve.cost, curve.slope),
        )

    def cheapest(self, method: str = "exact") -> Objective:
        if method not in METHODS:
            raise InputError(f"The method {method!r} is not known. Choose exact or dijkstra.")
        return self._exact if method == "exact" else self._exact._replace(paper=True)

    @cached_property
    def shortest(self) -> Objective:
        return self._least(Part.KM)

    @cached_property
    def fastest(self) -> Objective:
        return self._least(Part.DRIVING)

    @cached_property
    def pessimistic(self) -> "Tariff":
        """The same, with every guessed road one category worse."""
        return Tariff(self.atlas, self.scenario, guesses_worse=True)

    @cached_property
    def warnings(self) -> list[str]:
        return [*self.scenario.curve.warnings(), *self.atlas.roads.warnings]

    @cached_property
    def link_verdict(self) -> np.ndarray:
        """Each link's index into `verdicts`."""
        return self.atlas.roads.arc_verdict[self.atlas.link_arc]

    @cached_property
    def noted_links(self) -> np.ndarray:
        """Marks the links of which a driver should be told something."""
        noted = np.array([bool(verdict.notices) for verdict in self.verdicts])[self.link_verdict]
        noted[list(self.turn_rules)] = True
        return noted

    def verdict(self, arc: int) -> Verdict:
        return self.verdicts[self.atlas.roads.arc_verdict[arc]]

    def parts(self, steps: np.ndarray) -> np.ndarray:
        """A path's totals, one for each `Part`."""
        totals, (start, end) = np.zeros((1, len(Part))), np.array([[0], [len(steps)]])
        add_up(self.rates, steps, start, end, totals)
        return totals[0]

    def parts_of_each(self, paths: Paths) -> np.ndarray:
        """A row of totals for each path; NaN for one that does not exist."""
        totals = np.zeros((len(paths.start), len(Part)))
        add_up(self.rates, paths.steps, paths.start, paths.end, totals)
        totals[~paths.exists] = np.nan
        return totals

    def total(self, parts: np.ndarray) -> np.ndarray:
        return money(parts) + self.scenario.curve(minutes(parts))

    def _turn_rules(self) -> dict[int, tuple[str, str, int]]:
        """For each link that a restriction bears on: how, by which tag, and the relation's id."""
        restrictions, rules, judged = self.network.extract.restrictions, {}, {}
        for link, index in self.atlas.banned.tolist():
            turn = self.network.turns[index]
            restriction = restrictions[turn.restriction]
            if (tags := tuple(restriction.tags.items())) not in judged:
                judged[tags] = turn_rule(restriction.tags, self.traveller)
            kind, tag = judged[tags]
            if kind == turn.kind or (kind == "undecided" and link not in rules):
                rules[link] = (kind, tag, restriction.id)
        return rules

    def _least(self, part: Part) -> Objective:
        def spending(parts: np.ndarray) -> np.ndarray:
            return money(parts) + self.scenario.curve.slope.max() * minutes(parts)

        _, _, per_km, per_entry = self.rates
        tie_break = _TIE_BREAK / (spending(per_km).max() or 1)
        per_km, per_entry = (r[:, part] + tie_break * spending(r) for r in (per_km, per_entry))
        return self._objective(per_km[None], per_entry[None], FLAT)

    def _objective(self, per_km: np.ndarray, per_entry: np.ndarray, curve: Curve) -> Objective:
        """Weigh the links. With one row of rates, it stands for both money and minutes."""
        atlas = self.atlas
        links = [rate.take(atlas.link_kind) * atlas.link_km for rate in per_km]
        entries = atlas.engine.graph.links["entry"][atlas.entering_links]
        for weights, charges in zip(links, per_entry, strict=True):
            weights[atlas.entering_links] += charges[entries]
        weights = Weights(links[0], links[-1], self.phases, per_entry[0], per_entry[-1])

        # The landmarks were measured for another vehicle. Scaled by the least ratio of these
        # rates to its rates, their bounds still hold.
        own = np.array([per_km[0], per_km[-1], per_km[0] + curve.slope[-1] * per_km[-1]])
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.where(atlas.reference > 0, own / atlas.reference, np.inf).min(axis=1)
        scale = np.where(np.isfinite(ratios), ratios, 0) * atlas.units
        return Objective(weights, curve, scale, self.settings.search.memory_mb)
