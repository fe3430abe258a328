"""What one kilometre costs, by the model of docs/model.md."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from georoute.costs.scenario import Scenario
from georoute.settings.schema import CATEGORIES

HALF_A_CENT = 0.005  # A smaller sum of money is shown as none.
Metric = Callable[[np.ndarray], np.ndarray]  # from rows of `Part`s to one figure for each row


class Part(IntEnum):
    """The columns of a table of rates or of totals."""

    KM = 0
    GUESSED_KM = 1
    LITRES = 2
    FUEL = 3
    WEAR = 4
    FEES = 5
    DRIVING = 6  # minutes
    REPAIR = 7  # minutes


def rates_per_km(
    scenario: Scenario, category: np.ndarray, speed_limit_kmh: np.ndarray
) -> np.ndarray:
    """A row of `Part`s for each class of road, given its category and its speed limit."""
    settings, climate, vehicle = scenario.config.settings, scenario.config.climate, scenario.vehicle

    def of_category(figure: str) -> np.ndarray:
        return np.array([getattr(settings.categories[n], figure) for n in CATEGORIES])[category]

    # Rain slows the road, not the law: a 30 km/h limit still allows 30.
    road_kmh = of_category("speed_kmh") * (of_category("wet_speed_factor") if scenario.wet else 1)
    speed_kmh = np.minimum(np.minimum(road_kmh, vehicle.top_speed_kmh), speed_limit_kmh)
    life_km = (
        vehicle.life_km * of_category("life_factor") * vehicle.life_factor * climate.life_factor
    )
    repair_factor = of_category("repair_factor") * vehicle.repair_factor * climate.repair_factor
    litres_per_100km = vehicle.fuel_l_per_100km + vehicle.fuel_l_per_100tkm * scenario.load_t

    rates = np.zeros((len(category), len(Part)))
    rates[:, Part.KM] = 1
    rates[:, Part.LITRES] = litres_per_100km / 100 * of_category("fuel_factor")
    rates[:, Part.FUEL] = rates[:, Part.LITRES] * settings.fuel_price
    rates[:, Part.WEAR] = vehicle.price / life_km
    rates[:, Part.DRIVING] = 60 / speed_kmh
    rates[:, Part.REPAIR] = vehicle.repair_hours_per_1000km * repair_factor / 1000 * 60
    return rates


def money(parts: np.ndarray) -> np.ndarray:
    """The part of the cost that adds up along a route."""
    return parts[..., Part.FUEL] + parts[..., Part.WEAR] + parts[..., Part.FEES]


def minutes(parts: np.ndarray) -> np.ndarray:
    """The time that the delay curve applies to."""
    return parts[..., Part.DRIVING] + parts[..., Part.REPAIR]


def blend(first: Metric, second: Metric, weight: float) -> Metric:
    """The metric `first + weight × second`."""
    return lambda parts: first(parts) + weight * second(parts)
