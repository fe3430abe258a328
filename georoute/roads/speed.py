"""The most that the law and a road's class allow."""

import math

from georoute.ingest.extract import Tags
from georoute.roads.category import road_class
from georoute.roads.keys import Reading
from georoute.roads.quantities import read_kmh
from georoute.roads.traveller import Traveller
from georoute.settings.schema import RoadTables


def class_cap_kmh(tags: Tags, tables: RoadTables) -> float:
    return tables.speed_cap_kmh.get(road_class(tags), math.inf)


def limiting_tags(tags: Tags) -> tuple[tuple[str, str], ...]:
    return tuple(item for item in tags.items() if item[0].startswith("maxspeed"))


def legal_kmh(tags: Tags, traveller: Traveller, direction: str, tables: RoadTables) -> float:
    """The least of the limits that bind the vehicle; infinity if there is none."""
    reading = Reading(tags, traveller, direction)
    least = math.inf
    for mode in (*traveller.modes, *("trailer",) * traveller.trailer):
        limits = (
            read_kmh(v, tables.speed_words_kmh) for v, _ in reading.rulings("maxspeed", (mode,))
        )
        least = min(least, next(filter(None, limits), math.inf))
    return least
