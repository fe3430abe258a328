"""Conditional restrictions: `no @ (weight>7.5 AND Nov-Apr); destination @ wet`."""

import datetime
import operator
import re
from functools import lru_cache

from georoute._text import fold
from georoute.roads.quantities import read_metres, read_tonnes
from georoute.roads.traveller import Traveller

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
_COMPARE = {
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
}
_MEASURES = {
    "weight": ("weight_t", read_tonnes),
    "weightrating": ("rated_t", read_tonnes),
    "axleload": ("axle_t", read_tonnes),
    "height": ("height_m", read_metres),
    "width": ("width_m", read_metres),
    "length": ("length_m", read_metres),
}
_AT_AN_END = {"destination", "delivery", "customers", "private", "residents", "permit", "loading"}
_NEVER_US = {"forestry", "emergency", "psv", "bus", "taxi", "bicycle", "foot", "hazmat", "disabled"}

_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"\d\d?(?![\d:])"
_DATE = rf"(?:(\d{{4}}) ?)?(?:({_MONTH}) ?({_DAY})?|({_DAY})\.? ?({_MONTH}))"
_DATES = re.compile(rf"{_DATE}(?: ?- ?(?:{_DATE}|({_DAY})))?")
_WEEKDAY = "|".join(_WEEKDAYS)
_DAYS_OF_WEEK = re.compile(rf"({_WEEKDAY})(?: ?- ?({_WEEKDAY}))?(?![a-z\[])")
_ALL_DAY = re.compile(r"24/7|0?0(:00)? ?- ?24(:00)?")


@lru_cache(maxsize=4096)
def clauses(text: str) -> tuple[tuple[str, str], ...]:
    """Split a conditional tag into values and conditions. A broken part has no condition."""
    found: list[tuple[str, str]] = []
    pending = ""
    for part in re.split(r"[;|](?![^()]*\))", fold(text)):
        value, at, condition = part.partition("@")
        if at:
            found.append(((pending + value).strip(), condition.strip()))
            pending = ""
        elif found and part.strip():
            found[-1] = (found[-1][0], f"{found[-1][1]};{part}")
        elif part.strip():
            pending += f"{part};"  # as in `agricultural;forestry @ ...`
    return tuple(found) or ((text, ""),)


def holds(condition: str, traveller: Traveller, *, at_an_end: bool) -> bool | None:
    """Whether a condition is met; None if that turns on the hour or cannot be read."""
    plain = " ".join(re.sub("[()]", " ", condition).replace("–", "-").split())
    return _all(
        [
            _any([_term(term.strip(), traveller, at_an_end) for term in _alternatives(part)])
            for part in re.split(r" and | ?&+ ?", plain)
        ]
    )


def _alternatives(text: str) -> list[str]:
    # A comma between digits is a decimal mark: `weight>7,5`.
    return [part for part in re.split(r";|,(?!\d)|(?<!\d),| or ", text) if part.strip()] or [""]


def _all(truths: list[bool | None]) -> bool | None:
    return False if False in truths else None if None in truths else True


def _any(truths: list[bool | None]) -> bool | None:
    return True if True in truths else None if None in truths else False


def _term(term: str, traveller: Traveller, at_an_end: bool) -> bool | None:
    if compared := re.fullmatch(r"(?:max)?([a-z]+) ?(>=|<=|>|<|=) ?(.+)", term):
        if compared[1] not in _MEASURES:
            return None
        attribute, read = _MEASURES[compared[1]]
        bound = read(compared[3])
        own = round(getattr(traveller, attribute), 6)
        return None if bound is None else _COMPARE[compared[2]](own, bound)
    if term in _AT_AN_END or term in _NEVER_US:
        return at_an_end and term in _AT_AN_END
    known = {
        "agricultural": traveller.farm_business,
        "hgv": traveller.kind == "truck",
        "trailer": traveller.trailer,
        "wet": traveller.wet,
        "rain": traveller.wet,
        "dry": not traveller.wet,
        "winter": traveller.winter,
        "summer": not traveller.winter,
    }
    if term in known:
        return known[term]
    return _on_day(term, traveller.date) if term and traveller.date else None


def _on_day(term: str, date: datetime.date) -> bool | None:
    """Read `[dates] [weekdays] [hours]`, the opening-hours forms that roads use."""
    term = re.sub(r"(\d\d?)\.(\d\d?)\.(?!\d)", _spelled_out, term)
    term = re.sub(r"^(\d\d?)\.? ?(?=[a-z]{3})", r"\1 ", term).replace(" bis ", "-")
    truths: list[bool | None] = []
    if dates := _DATES.match(term):
        truths.append(_within(dates, date))
        term = term[dates.end() :].lstrip(" :")
    if days := _DAYS_OF_WEEK.match(term):
        first, last = _WEEKDAYS.index(days[1]), _WEEKDAYS.index(days[2] or days[1])
        truths.append((date.weekday() - first) % 7 <= (last - first) % 7)
        term = term[days.end() :].strip()
    if term.startswith(("-", "+")):  # The range goes on in a form that is not understood.
        return None
    if term and not _ALL_DAY.fullmatch(term):
        truths.append(None)
    return _all(truths)


def _spelled_out(found: re.Match[str]) -> str:
    return f"{_MONTHS[int(found[2]) - 1]} {found[1]}" if 1 <= int(found[2]) <= 12 else found[0]


def _within(found: re.Match[str], date: datetime.date) -> bool:
    def read(groups: tuple[str, ...], default_day: int) -> tuple[int, int]:
        _, month, day, day_first, month_last = groups
        return _MONTHS.index((month or month_last)[:3]) + 1, int(day or day_first or default_day)

    first, last, last_day = found.groups()[:5], found.groups()[5:10], found[11]
    start = read(first, 1)
    end = (start[0], int(last_day)) if last_day else read(last if any(last) else first, 31)
    today = (date.month, date.day)
    if first[0] or last[0]:
        start_year = int(first[0]) if first[0] else int(last[0]) - (end < start)
        end_year = int(last[0]) if last[0] else start_year + (end < start)
        return (start_year, start) <= (date.year, today) <= (end_year, end)
    return start <= today <= end if start <= end else not end < today < start
