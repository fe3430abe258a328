"""Paths as the plain values of JSON and tables."""

from typing import Any

import numpy as np

from georoute.costs.rates import Part
from georoute.report.wording import COST_PARTS
from georoute.report.writers import Record
from georoute.routing.path import Path, cost_parts
from georoute.routing.tariff import Tariff
from georoute.routing.values import Pin, Segment

SEGMENT_COLUMNS = ("from", "to", "way", "name", "km", "category", "guessed", "why")


def figures(tariff: Tariff, parts: np.ndarray) -> dict[str, Any]:
    """The columns that describe a trip, unrounded, for one row of totals or for many."""
    return {
        "km": parts[..., Part.KM],
        "driving_minutes": parts[..., Part.DRIVING],
        "repair_minutes": parts[..., Part.REPAIR],
        "guessed_km": parts[..., Part.GUESSED_KM],
        "litres": parts[..., Part.LITRES],
        **dict(zip(COST_PARTS, cost_parts(tariff, parts), strict=True)),
        "total": tariff.total(parts),
    }


def rounded(values: dict[str, Any]) -> Record:
    """Lengths to the metre, tonnes to the kilogram, the rest to hundredths; NaN to None."""

    def tidy(key: str, value: Any) -> float | None:
        places = 3 if key.endswith(("km", "tonnes")) else 2
        return None if value != value else round(float(value), places) + 0.0

    return {k: tidy(k, v) if isinstance(v, float | np.ndarray) else v for k, v in values.items()}


def path_figures(path: Path) -> Record:
    return rounded(figures(path.tariff, path.parts))


def path_record(path: Path) -> Record:
    record = path_figures(path)
    record["cost"] = {key: record.pop(key) for key in (*COST_PARTS, "total")}
    record["km_by_category"] = {name: round(km, 3) for name, km in path.km_by_category.items()}
    record["segments"] = [segment_record(s) | {"km": round(s.km, 3)} for s in path.segments]
    return record


def segment_record(segment: Segment) -> Record:
    rest = {column: getattr(segment, column) for column in SEGMENT_COLUMNS[2:]}
    return {"from": segment.start, "to": segment.end, **rest}


def segment_rows(path: Path) -> list[Record]:
    return [segment_record(segment) | {"geometry": segment.geometry} for segment in path.segments]


def pin_record(pin: Pin) -> Record:
    at = {"lat": round(pin.at.lat, 7), "lon": round(pin.at.lon, 7)}
    return {"text": pin.text, **at, "link": pin.link}
