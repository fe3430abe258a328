"""The sentences and figures that the reports, the terminal and the web page share."""

from collections.abc import Iterator
from dataclasses import dataclass

from georoute._text import distance_text
from georoute.costs.rates import Part
from georoute.network.places import Gazetteer
from georoute.routing.tariff import Tariff
from georoute.routing.trip import Trip
from georoute.routing.values import Detour
from georoute.settings.loading import load_config

CREDIT = "© OpenStreetMap contributors, ODbL"
CATEGORY_WORDS = {
    "I": "asphalt, concrete",
    "II": "bound stone",
    "III": "gravel, cobbles",
    "IV": "improved soil",
    "V": "natural soil",
}
COST_PARTS = {
    "fuel": "Fuel",
    "wear": "Wear",
    "production": "Driving time",
    "repair": "Repair time",
    "fees": "Tolls and fares",
}


@dataclass(frozen=True)
class Context:
    """What a report needs to know beside the result itself."""

    region: str
    gazetteer: Gazetteer
    tariff: Tariff
    notes: tuple[str, ...] = ()  # on the user's files

    @property
    def currency(self) -> str:
        return self.tariff.settings.currency

    @property
    def schematic(self) -> bool:
        return self.tariff.network.extract.schematic

    def money(self, amount: float) -> str:
        return f"{amount_text(amount)} {self.currency}"

    @property
    def circumstances(self) -> str:
        scenario = self.tariff.scenario
        load = f"carrying {scenario.load_t:g} t" if scenario.load_t else "empty"
        return f"{scenario.vehicle_name}, {load}, on {scenario.date}{', wet' * scenario.wet}"

    @property
    def data_source(self) -> str:
        if self.schematic:
            return f"{self.region}, an edge table"
        date = self.tariff.network.extract.data_date
        return f"{self.region}, {f'as mapped on {date}' if date else 'of unknown date'}; {CREDIT}"

    def inputs(self) -> dict[str, object]:
        scenario = self.tariff.scenario
        return {
            "region": self.region,
            "data_date": self.tariff.network.extract.data_date,
            "attribution": None if self.schematic else CREDIT,
            "vehicle": scenario.vehicle_name,
            "load": scenario.load_t,
            "date": scenario.date.isoformat(),
            "wet": scenario.wet,
            "fuel_price": self.tariff.settings.fuel_price,
        }

    def figures(self) -> Iterator[tuple[str, str]]:
        scenario, settings, body = self.tariff.scenario, self.tariff.settings, self.tariff.traveller
        vehicle = scenario.vehicle
        yield "Vehicle", vehicle.description or scenario.vehicle_name
        yield (
            "Load",
            f"{scenario.load_t:g} t of {vehicle.payload_t:g} t; {body.weight_t:g} t in all, "
            f"{body.axle_t:.1f} t on the heaviest axle",
        )
        yield "Size", f"{body.height_m:g} m high, {body.width_m:g} m wide, {body.length_m:g} m long"
        yield (
            "Day",
            f"{scenario.date}, {'wet' if scenario.wet else 'dry'}, {settings.climate} climate",
        )
        yield (
            "Fuel",
            f"{settings.fuel_price:g} {self.currency} a litre; "
            f"{vehicle.fuel_l_per_100km:g} l/100 km empty, "
            f"and {vehicle.fuel_l_per_100tkm:g} more a tonne",
        )
        yield (
            "Wear",
            f"{self.money(vehicle.price)} over {vehicle.life_km:,.0f} km; "
            f"{vehicle.repair_hours_per_1000km:g} repair hours per 1000 km",
        )
        speeds = ", ".join(f"{name} {c.speed_kmh:g}" for name, c in settings.categories.items())
        yield "Speeds", f"{speeds} km/h at most"
        yield (
            "Settings",
            "the defaults: 2020 prices, mostly assumed figures"
            if scenario.config.source == load_config().source
            else f"{scenario.config.source}, over the defaults",
        )
        yield "Roads", self.data_source


def amount_text(amount: float) -> str:
    """
    >>> amount_text(1234.5678), amount_text(3.456), amount_text(0)
    ('1,235', '3.46', '0')
    """
    return f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.2f}".removesuffix(".00")


def tonnes_text(tonnes: float) -> str:
    return f"{tonnes:,.1f}".removesuffix(".0") + " t"


def share_text(part: float, whole: float) -> str:
    percent = 100 * part / whole if whole else 0.0
    return f"{percent:.0f}%" if percent >= 0.95 else "under 1%"


def trip_headline(trip: Trip, context: Context) -> str:
    cheapest, shortest = trip.cheapest, trip.shortest
    saving = shortest.cost.total - cheapest.cost.total
    km = cheapest.parts[Part.KM]
    facts = f"{distance_text(km)} for {context.money(cheapest.cost.total)} a trip"
    if not km:
        return "The start and the end are the same place on the road, so there is nothing to drive."
    if saving <= -0.005:
        return (
            f"The paper's method missed the cheapest route: its route is {facts}, "
            f"and the shortest costs {context.money(-saving)} less."
        )
    if cheapest.same_as(shortest):
        fastest = " and the fastest" if cheapest.same_as(trip.fastest) else ""
        return f"The cheapest route is the same as the shortest{fastest}: {facts}."
    if saving < 0.005:
        return f"The cheapest route costs the same as the shortest: {facts}."
    longer = distance_text(max(km - shortest.parts[Part.KM], 0.001))
    share = share_text(saving, shortest.cost.total)
    return (
        f"The cheapest route is {longer} longer and saves {context.money(saving)} ({share}) a trip."
    )


def doubt_sentence(trip: Trip, context: Context) -> str:
    path, doubt = trip.cheapest, trip.doubt
    guessed_km = path.parts[Part.GUESSED_KM]
    if not guessed_km:
        return "No road on this route had its category guessed."
    start = (
        f"The category is a guess on {distance_text(guessed_km)} "
        f"({share_text(guessed_km, path.parts[Part.KM])}) of the route. If every guess is one "
        f"category too kind, the trip costs {context.money(doubt.total)}"
    )
    if doubt.rival is None:
        return f"{start}, and this route is still the cheapest."
    rival_km = distance_text(doubt.rival.parts[Part.KM])
    return (
        f"{start}, and another route wins: {rival_km} for {context.money(doubt.rival.cost.total)}."
    )


def detour_sentence(detour: Detour, context: Context) -> str:
    others = [tag for tag in dict.fromkeys(detour.tags) if tag != detour.tags[0]]
    more = f" Further on: {'; '.join(others[:3])}." if others else ""
    longer = f" and is {distance_text(detour.extra_km)} longer" if detour.extra_km >= 0.001 else ""
    price = context.money(detour.extra_cost)
    return f"{detour.blocks[0].text}{more} The detour costs {price}{longer}."
