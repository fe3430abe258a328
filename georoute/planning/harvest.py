"""Plan the haulage of a harvest from many fields to several elevators."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from georoute._lazy import lazy
from georoute._progress import task
from georoute.costs.rates import Part
from georoute.errors import InputError
from georoute.planning import allocation
from georoute.planning.tonnage import roads_by_tonnage
from georoute.routing.costing import Costing
from georoute.routing.matrix import Matrix
from georoute.routing.trip import Trip
from georoute.routing.values import Pin, distinct
from georoute.routing.waypoints import Waypoint
from georoute.wording.about_trips import PlanNote
from georoute.wording.reason import Reason

HAUL_COLUMNS = (
    *("from", "to", "tonnes", "trips", "km", "guessed_km", "hours", "litres"),
    *("cost", "cost_per_tonne", "revenue"),
)
UNPLACED_COLUMNS = ("from", "tonnes", "reason")


@dataclass(frozen=True)
class Haul:
    """All the round trips between one field and one elevator. Every figure is their sum."""

    field: int
    elevator: int
    tonnes: float
    trips: int
    km: float
    guessed_km: float
    hours: float
    litres: float
    cost: float
    revenue: float


@dataclass(frozen=True)
class Outcome:
    """The hauls of one way of doing the job."""

    hauls: list[Haul]

    def sum(self, figure: str) -> float:
        return sum(getattr(haul, figure) for haul in self.hauls)

    @property
    def kept(self) -> float:
        return self.sum("revenue") - self.sum("cost")


class Harvest:
    """The truck goes out loaded and comes back empty, each way a trip of its own."""

    def __init__(
        self,
        costing: Costing,
        fields: Sequence[Waypoint],
        elevators: Sequence[Waypoint],
        via: Sequence[Waypoint],
        method: str,
    ) -> None:
        _check(costing, fields, elevators)
        self.costing, self.fields, self.elevators = costing, fields, elevators
        self.is_priced = elevators[0].site.price is not None
        self._price = np.array([elevator.site.price or 0.0 for elevator in elevators])
        empty = Costing(costing.prepared, replace(costing.scenario, load_t=0.0))
        self.out = Matrix(costing, fields, elevators, via, method)
        self.back = Matrix(empty, elevators, fields, (), method)

        load_t = costing.scenario.load_t
        self._lots = lots = allocation.cut_into_loads(
            np.array([f.site.tonnes for f in fields]), load_t
        )
        capacity = [np.inf if e.site.capacity is None else e.site.capacity for e in elevators]
        room = allocation.whole_loads(np.array(capacity), load_t)
        parts, self._cost = self._round_trips("cheapest")
        with task("Sharing out the loads"):
            gain = lots.tonnes[:, None] * self._price - self._cost[lots.field]
            self.best = self._outcome(
                allocation.best_allocation(lots, gain, room), parts, self._cost
            )
        parts, cost = self._round_trips("shortest")
        km = np.where(np.isnan(cost), np.nan, self.out.shortest[..., Part.KM])
        self.habit = self._outcome(
            allocation.nearest_first(lots, km[lots.field], room), parts, cost
        )

    @property
    def saving(self) -> float | None:
        """Over habit; None if habit would place less grain, and so do a different job."""
        same_job = abs(self.best.sum("tonnes") - self.habit.sum("tonnes")) < 1e-5
        return self.best.kept - self.habit.kept if same_job else None

    @lazy
    def unplaced(self) -> list[tuple[Waypoint, float, Reason]]:
        """Each field with grain left over, how many tonnes, and why."""
        left = [field.site.tonnes or 0.0 for field in self.fields]
        for haul in self.best.hauls:
            left[haul.field] -= haul.tonnes
        return [(self.fields[i], t, self._why_unplaced(i)) for i, t in enumerate(left) if t > 1e-5]

    @lazy
    def trips(self) -> list[tuple[Trip, Trip]]:
        """For each haul, the way out and the way back."""
        trips = []
        with task("Tracing the hauls", len(self.best.hauls)) as advance:
            for haul in self.best.hauls:
                pair = haul.field, haul.elevator
                trips.append((self.out.trip(*pair), self.back.trip(*pair[::-1])))
                advance(1)
        return trips

    @lazy
    def pins(self) -> list[Pin]:
        pins = (pin for pair in self.trips for trip in pair for pin in trip.pins)
        return distinct(pins)

    @property
    def notes(self) -> list[Reason]:
        notes = [elevator.off_road for elevator in self.elevators if elevator.off_road]
        if idle := tuple(field.name for field in self.fields if not field.site.tonnes):
            notes.append(Reason(PlanNote.NOTHING_TO_HAUL, fields=idle))
        return [*notes, *self.costing.warnings]

    @lazy
    def haul_rows(self) -> list[dict[str, Any]]:
        rows = []
        for haul in self.best.hauls:
            row = {
                **vars(haul),
                "from": self.fields[haul.field].name,
                "to": self.elevators[haul.elevator].name,
                "cost_per_tonne": haul.cost / haul.tonnes,
                "revenue": haul.revenue if self.is_priced else None,
            }
            rows.append({column: row[column] for column in HAUL_COLUMNS})
        return rows

    @lazy
    def unplaced_rows(self) -> list[dict[str, Any]]:
        return [
            {"from": field.name, "tonnes": round(tonnes, 3), "reason": str(reason)}
            for field, tonnes, reason in self.unplaced
        ]

    @lazy
    def elevator_rows(self) -> list[dict[str, Any]]:
        rows = []
        for index, elevator in enumerate(self.elevators):
            own = Outcome([haul for haul in self.best.hauls if haul.elevator == index])
            given = {"capacity": elevator.site.capacity, "price": elevator.site.price}
            taken = {figure: own.sum(figure) for figure in ("tonnes", "trips", "cost")}
            rows.append({"name": elevator.name, **given, **taken})
        return rows

    def totals(self, outcome: Outcome) -> dict[str, Any]:
        sums = {name: outcome.sum(name) for name in ("tonnes", "trips", "km", "hours", "litres")}
        revenue = outcome.sum("revenue") if self.is_priced else None
        return {"total": outcome.sum("cost"), **sums, "revenue": revenue}

    def flows(self) -> Iterator[dict[str, Any]]:
        """The roads to each elevator, grouped by the tonnage that they carry."""
        for index, elevator in enumerate(self.elevators):
            own = [i for i, haul in enumerate(self.best.hauls) if haul.elevator == index]
            paths = [self.trips[i][0].cheapest.steps for i in own]
            loads = [self.best.hauls[i].tonnes for i in own]
            for tonnes, lines in roads_by_tonnage(self.costing.network, paths, loads):
                yield {"elevator": index, "to": elevator.name, "tonnes": tonnes, "geometry": lines}

    def _round_trips(self, route: str) -> tuple[np.ndarray, np.ndarray]:
        out, back = getattr(self.out, route), getattr(self.back, route).swapaxes(0, 1)
        return out + back, self.out.costing.total(out) + self.back.costing.total(back)

    def _outcome(self, loads: np.ndarray, parts: np.ndarray, cost: np.ndarray) -> Outcome:
        trips, tonnes = np.zeros((2, *cost.shape))
        np.add.at(trips, self._lots.field, loads)
        np.add.at(tonnes, self._lots.field, loads * self._lots.tonnes[:, None])

        def hauls() -> Iterator[Haul]:
            for field, elevator in np.argwhere(trips).tolist():
                pair = field, elevator
                totals = (parts[pair] * trips[pair]).tolist()
                yield Haul(
                    field,
                    elevator,
                    tonnes=float(tonnes[pair]),
                    trips=int(trips[pair]),
                    km=totals[Part.KM],
                    guessed_km=totals[Part.GUESSED_KM],
                    hours=totals[Part.DRIVING] / 60,
                    litres=totals[Part.LITRES],
                    cost=float(cost[pair] * trips[pair]),
                    revenue=float(tonnes[pair] * self._price[elevator]),
                )

        return Outcome(list(hauls()))

    def _why_unplaced(self, field: int) -> Reason:
        reachable = ~np.isnan(self._cost[field])
        if reachable.all():
            return Reason(PlanNote.ALL_FULL)
        blocked = np.flatnonzero(~reachable).tolist()
        blocked.sort(key=lambda elevator: self.elevators[elevator].off_road is not None)
        reason = self.out.reasons.get((field, blocked[0])) or self.back.reasons[blocked[0], field]
        return Reason(PlanNote.REACHABLE_FULL, no_route=reason) if reachable.any() else reason


def _check(costing: Costing, fields: Sequence[Waypoint], elevators: Sequence[Waypoint]) -> None:
    if costing.scenario.load_t < 0.001:
        raise InputError(
            f"A plan needs a load above 0 t, and {costing.scenario.vehicle_name} is to carry none. "
            "Give a larger load, or another vehicle."
        )
    for field in fields:
        if field.site.tonnes is None:
            raise InputError(
                f"{field.site.where or field.name} has no tonnes. Fields come as a file or a "
                "table, with a number in every row of its tonnes column."
            )
    unpriced = [elevator for elevator in elevators if elevator.site.price is None]
    if 0 < len(unpriced) < len(elevators):
        raise InputError(
            f"{unpriced[0].site.where}: {unpriced[0].name} has no price. "
            "Give a price for all elevators or for none."
        )
