"""Plan the haulage of a harvest from many fields to several elevators."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from georoute._progress import task
from georoute.costs.rates import Part
from georoute.errors import InputError
from georoute.network.snapping import Anchor
from georoute.planning import transport
from georoute.routing.locating import Terminal
from georoute.routing.matrix import Matrix
from georoute.routing.tariff import Tariff
from georoute.routing.trip import Trip
from georoute.routing.values import Pin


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
        tariff: Tariff,
        fields: Sequence[Terminal],
        elevators: Sequence[Terminal],
        via: Sequence[Anchor],
        method: str,
    ) -> None:
        _check(tariff, fields, elevators)
        self.tariff, self.fields, self.elevators = tariff, fields, elevators
        self.is_priced = elevators[0].site.price is not None
        self._price = np.array([elevator.site.price or 0.0 for elevator in elevators])
        empty = Tariff(tariff.atlas, replace(tariff.scenario, load_t=0.0))
        self.out = Matrix(tariff, fields, elevators, via, method)
        self.back = Matrix(empty, elevators, fields, (), method)

        load_t = tariff.scenario.load_t
        self._lots = lots = transport.cut_into_loads(
            np.array([f.site.tonnes for f in fields]), load_t
        )
        capacity = [np.inf if e.site.capacity is None else e.site.capacity for e in elevators]
        room = transport.whole_loads(np.array(capacity), load_t)
        parts, self._cost = self._round_trips("cheapest")
        with task("Sharing out the loads"):
            gain = lots.tonnes[:, None] * self._price - self._cost[lots.field]
            self.best = self._outcome(
                transport.best_allocation(lots, gain, room), parts, self._cost
            )
        parts, cost = self._round_trips("shortest")
        km = np.where(np.isnan(cost), np.nan, self.out.shortest[..., Part.KM])
        self.habit = self._outcome(transport.nearest_first(lots, km[lots.field], room), parts, cost)

    @property
    def saving(self) -> float | None:
        """Over habit; None if habit would place less grain, and so do a different job."""
        same_job = abs(self.best.sum("tonnes") - self.habit.sum("tonnes")) < 1e-5
        return self.best.kept - self.habit.kept if same_job else None

    @cached_property
    def unplaced(self) -> list[tuple[Terminal, float, str]]:
        """Each field with grain left over, how many tonnes, and why."""
        left = [field.site.tonnes or 0.0 for field in self.fields]
        for haul in self.best.hauls:
            left[haul.field] -= haul.tonnes
        return [(self.fields[i], t, self._why_unplaced(i)) for i, t in enumerate(left) if t > 1e-5]

    @cached_property
    def trips(self) -> list[tuple[Trip, Trip]]:
        """For each haul, the way out and the way back."""
        trips = []
        with task("Tracing the hauls", len(self.best.hauls)) as advance:
            for haul in self.best.hauls:
                pair = haul.field, haul.elevator
                trips.append((self.out.trip(*pair), self.back.trip(*pair[::-1])))
                advance(1)
        return trips

    @cached_property
    def pins(self) -> list[Pin]:
        pins = (pin for pair in self.trips for trip in pair for pin in trip.pins(trip.cheapest))
        return list({pin.text: pin for pin in pins}.values())

    def _round_trips(self, route: str) -> tuple[np.ndarray, np.ndarray]:
        out, back = getattr(self.out, route), getattr(self.back, route).swapaxes(0, 1)
        return out + back, self.out.tariff.total(out) + self.back.tariff.total(back)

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

    def _why_unplaced(self, field: int) -> str:
        reachable = ~np.isnan(self._cost[field])
        if reachable.all():
            return "Every elevator is full: no capacity is left for another whole load."
        blocked = np.flatnonzero(~reachable).tolist()
        blocked.sort(key=lambda elevator: self.elevators[elevator].anchor is None)
        reason = self.out.reasons.get((field, blocked[0])) or self.back.reasons[blocked[0], field]
        return f"The elevators that it can reach are full. {reason}" if reachable.any() else reason


def _check(tariff: Tariff, fields: Sequence[Terminal], elevators: Sequence[Terminal]) -> None:
    if tariff.scenario.load_t < 0.001:
        raise InputError(
            f"A plan needs a load above 0 t, and {tariff.scenario.vehicle_name} is to carry none. "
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
