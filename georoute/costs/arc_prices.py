"""What it takes to drive an arc, or a part of one. Every price of a road comes from here."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from georoute._arcs import DIRECTIONS, edge_of, for_each_arc
from georoute._compiled import kernel
from georoute.costs.rates import MINUTES, Metric, Part, RoadRates, effort_parts
from georoute.costs.scenario import Scenario
from georoute.network.charge_zones import NO_CHARGES, EntryCharges
from georoute.network.classified import ClassifiedNetwork
from georoute.network.snapping import Snap
from georoute.roads.road_user import RoadUser
from georoute.search.arrays import NONE, STOP
from georoute.search.steps import PathBatch
from georoute.settings.schema import CATEGORIES

_NOT_ON_A_FERRY = [Part.LITRES, Part.FUEL, Part.WEAR, Part.DRIVING, Part.REPAIR, Part.PAY]


class _Tables(NamedTuple):
    """The arrays that `_add_up` needs."""

    edge_km: np.ndarray
    arc_class: np.ndarray
    per_km: np.ndarray  # a row of `Part`s for each class of arc
    per_entry: np.ndarray  # and for each charge on entering


class ArcPrices:
    """The prices of one vehicle, load and day on one network.

    In the paper's model an arc costs its class's rate times its length. No other code counts on
    that: it asks here, for whole arcs, for parts of them, or for paths.
    """

    def __init__(
        self,
        roads: ClassifiedNetwork,
        scenario: Scenario,
        user: RoadUser,
        charges: EntryCharges = NO_CHARGES,
        *,
        guesses_worse: bool = False,
    ) -> None:
        """With `guesses_worse`, every guessed road is taken for one category worse."""
        trip = scenario.config.settings.trip
        category = np.minimum(roads.category + roads.guessed * guesses_worse, len(CATEGORIES) - 1)
        rates = RoadRates(scenario, for_each_arc(category), roads.speed_limits_kmh(user))
        per_km, per_minute = rates.parts, effort_parts(scenario)[MINUTES]
        per_km[:, Part.GUESSED_KM] = for_each_arc(roads.guessed)
        per_km[:, Part.FEES] = for_each_arc(roads.toll_per_km)
        by_class = per_km.reshape(-1, len(DIRECTIONS), len(Part))
        for index in roads.ferries:  # A ferry takes time, but no fuel, wear or repair.
            by_class[index][:, _NOT_ON_A_FERRY] = 0
            pace = roads.classes[index].ferry_minutes_per_km or 60 / trip.ferry_speed_kmh
            by_class[index] += pace * per_minute

        per_entry = np.outer(charges.boards_ferry * trip.ferry_wait_minutes, per_minute)
        per_entry[:, Part.FEES] = charges.toll
        worst, no_limit = np.array([len(CATEGORIES) - 1]), np.array([np.inf])
        self._roads, self._per_km_off_road = roads, RoadRates(scenario, worst, no_limit).parts[0]
        self._tables = _Tables(roads.network.km, roads.arc_class, per_km, per_entry)

    def off_road(self, km: np.ndarray | float) -> np.ndarray:
        """The `Part`s of a drive across a field, which is priced as the worst category."""
        return np.multiply.outer(km, self._per_km_off_road)

    def of_path(self, steps: np.ndarray, off_road_km: float = 0.0) -> np.ndarray:
        """A path's totals, one for each `Part`."""
        totals, (start, end) = np.zeros((1, len(Part))), np.array([[0], [len(steps)]])
        _add_up(self._tables, steps, start, end, totals)
        return totals[0] + self.off_road(off_road_km) if off_road_km else totals[0]

    def of_paths(self, paths: PathBatch) -> np.ndarray:
        """A row of totals for each path; NaN for one that does not exist."""
        totals = self.off_road(paths.off_road_km)
        _add_up(self._tables, paths.steps, paths.start, paths.end, totals)
        totals[~paths.exists] = np.nan
        return totals

    def of_every_arc(self, metric: Metric) -> np.ndarray:
        """Each whole arc's weight, without any charge on entering it."""
        weights = metric(self._tables.per_km).take(self._tables.arc_class)
        weights *= self._roads.network.arc_km
        return weights

    def of_beginnings(self, metric: Metric, arcs: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The weight of each of some arcs from its tail up to the fraction `end`."""
        tables = self._tables
        return metric(tables.per_km)[tables.arc_class[arcs]] * (tables.edge_km[edge_of(arcs)] * end)

    def of_entries(self, metric: Metric) -> np.ndarray:
        """The weight of each charge on entering: tolls, and the wait for a ferry."""
        return metric(self._tables.per_entry)

    def stops_at(self, waypoints: Iterable[Sequence[Snap]]) -> np.ndarray:
        """Stops for the search, each with the share of its arcs' weights that lies before it."""
        rows = []
        for snaps in waypoints:
            for snap in snaps:
                before, off_road = (snap.fraction, 1 - snap.fraction), (snap.off_road_km, 0.0, 0.0)
                on_graph = snap.edge, snap.tail, snap.head, NONE, snap is snaps[0]
                rows.append((snap.fraction, before, before, *off_road, *on_graph))
        return np.array(rows, STOP)

    def dearest_km(self, metric: Metric) -> float:
        """The greatest weight of any kilometre."""
        return float(metric(self._tables.per_km).max())

    def of_lighter_direction(self, metric: Metric) -> np.ndarray:
        """For each edge, the weight of the lighter of its arcs."""
        return self._lighter_rates(metric).take(self._roads.edge_class) * self._tables.edge_km

    def least_ratio(self, metric: Metric, other: "ArcPrices", other_metric: Metric) -> float:
        """The most that `other.of_lighter_direction` can be scaled by and stay below this."""
        own, others = self._lighter_rates(metric), other._lighter_rates(other_metric)
        weighed = others > 0
        return float((own[weighed] / others[weighed]).min()) if weighed.any() else 0.0

    def _lighter_rates(self, metric: Metric) -> np.ndarray:
        return np.minimum(*metric(self._tables.per_km).reshape(-1, len(DIRECTIONS)).T)


@kernel
def _add_up(
    tables: _Tables, steps: np.ndarray, start: np.ndarray, end: np.ndarray, totals: np.ndarray
) -> None:
    """Add each path's parts to its row of `totals`."""
    for path in range(len(start)):
        for step in steps[start[path] : end[path]]:
            km = tables.edge_km[edge_of(step.arc)] * (step.end - step.begin)
            rates, charges = tables.per_km[tables.arc_class[step.arc]], tables.per_entry[step.entry]
            for part in range(totals.shape[1]):
                totals[path, part] += km * rates[part] + charges[part]
