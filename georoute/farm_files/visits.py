"""What a table of stops asks of a round: tonnes or litres, minutes on site, and a window."""

import datetime
import math
import re
from dataclasses import replace
from typing import Any

from georoute.farm_files.headers import Column, Doubt, meanings
from georoute.farm_files.reading import Reading
from georoute.farm_files.requests import Request
from georoute.farm_files.rows import BadRow, Row, Table, cell_text, says_nothing
from georoute.farm_files.sites import Visit
from georoute.farm_files.vocabulary import plain_words
from georoute.wording.about_files import RowProblem, Summary
from georoute.wording.reason import Reason

_DAY_MINUTES = 24 * 60
_TIME = re.compile(
    r"(?<![\d:.])(\d\d?)(?:[:.h](\d\d)(?::\d\d)?)?(?![\d:]|[.,]\d)\s*(?:([ap])\.?m)?", re.IGNORECASE
)
_WORD_AT_THE_END = re.compile(r"[^\W\d]+\.?$")


class Visits:
    """Reads the visit of each row of one table."""

    def __init__(self, table: Table, reading: Reading, request: Request) -> None:
        self._table, self._kg_per_litre = table, request.kg_per_litre
        columns = table.columns
        settled = {choice.meaning for choice in columns.choices_met}
        for meaning in meanings("stops"):
            if meaning not in settled and (column := self._column_for(meaning)):
                columns.chosen[meaning, None] = [Column(column.position, column.parts, meaning)]
                if column in columns.of("tonnes"):  # `Quantity, l` is no tonnage.
                    self._forget("tonnes")
        if columns.of("litres") and not columns.of("tonnes"):
            header = columns.of("litres")[0].header
            source = Reason(Summary.LITRES, header=header, density=self._kg_per_litre)
            reading.sources[Reason(Summary.SOURCE, meaning="tonnes", source=source)] = None
        else:
            columns.check(["tonnes"], table.where)
        reading.used += columns.of("tonnes", *meanings("stops"))

    def of(self, row: Row) -> Visit:
        crops = [crop for meaning, crop in self._table.columns.chosen if meaning == "tonnes"]
        # Where a cell of tonnes says "500 l", its row is refused, as for any unit that does not
        # fit.
        amounts = [self._table.quantity(row, "tonnes", crop) for crop in crops]
        tonnes = sum(filter(None, amounts)) if any(each is not None for each in amounts) else None
        if tonnes is None and (litres := self._number(row, "litres")) is not None:
            tonnes = litres * self._kg_per_litre / 1000
        return Visit(tonnes, self._number(row, "minutes"), *self._window(row))

    def _column_for(self, meaning: str) -> Column | None:
        known, columns = meanings("stops")[meaning], self._table.columns
        taken = {
            c.position
            for c in columns.of(*columns.meanings - {"tonnes"})
            if c.doubt != Doubt.UNIT_ONLY
        }
        taken |= {c.position for c in columns.all if c.doubt == Doubt.SETTLED}
        for column in (column for column in columns.all if column.position not in taken):
            words = plain_words(column.header)
            if known.in_phrase.has(words) or known.words.whole(words) is not None:
                return next(
                    (c for c in columns.of("tonnes") if c.position == column.position), column
                )
        return None

    def _forget(self, meaning: str) -> None:
        columns = self._table.columns
        columns.chosen = {key: own for key, own in columns.chosen.items() if key[0] != meaning}
        columns.notes.pop(meaning, None)

    def _number(self, row: Row, meaning: str) -> float | None:
        """A cell may repeat its column's unit: `500 l`, `10 min`."""
        if (found := row.cell(meaning)) is None:
            return None
        column, value = found
        if isinstance(value, datetime.time | datetime.timedelta) and meaning == "minutes":
            return _minutes_of(value)
        unit = _WORD_AT_THE_END.search(value.strip()) if isinstance(value, str) else None
        if unit and meanings("stops")[meaning].in_phrase.has(plain_words(unit[0])):
            cells = list(row.cells)
            cells[column.position] = value.strip()[: unit.start()]
            row = replace(row, cells=cells)
        return self._table.quantity(row, meaning)

    def _window(self, row: Row) -> tuple[float, float]:
        opens, closes = (_time_in(row, meaning) for meaning in ("opens", "closes"))
        if not says_nothing(text := row.text("window")):
            if len(times := _times_in(text)) != 2:
                raise BadRow(RowProblem.NOT_A_WINDOW, text=text)
            opens, closes = times
        opens, closes = opens or 0.0, math.inf if closes is None else closes
        return opens, closes + _DAY_MINUTES * (closes < opens)  # It runs past midnight.


def _time_in(row: Row, meaning: str) -> float | None:
    if (found := row.cell(meaning)) is None or says_nothing(text := cell_text(found[1])):
        return None
    value = found[1]
    if isinstance(value, datetime.time | datetime.datetime | datetime.timedelta):
        return _minutes_of(value)
    if re.fullmatch(r"0[.,]\d+", text) and not isinstance(
        value, str
    ):  # a spreadsheet's share of a day
        return float(round(value * _DAY_MINUTES))
    if len(times := _times_in(re.sub(r"^\d{4}-\d\d-\d\d[ T]", "", text))) != 1:
        raise BadRow(RowProblem.NOT_A_TIME, text=text)
    return times[0]


def _times_in(text: str) -> list[float]:
    """
    >>> _times_in("с 6 до 7.30"), _times_in("11:15 am - 1 pm"), _times_in("25:00"), _times_in("6.5")
    ([360.0, 450.0], [675.0, 780.0], [], [])
    """
    found = _TIME.findall(text)
    if re.search(r"\d", _TIME.sub("", text)):
        return []
    times = []
    for hours, minutes, half in found:
        hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
        if int(minutes or 0) >= 60 or 60 * hour + int(minutes or 0) > _DAY_MINUTES:
            return []
        times.append(60.0 * hour + int(minutes or 0))
    return times


def _minutes_of(value: Any) -> float:
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() / 60
    return 60.0 * value.hour + value.minute + value.second / 60
