"""The rows of a user's table or layer, and the numbers in them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from georoute._lazy import lazy
from georoute._text import fold, number_readings, read_number
from georoute.errors import InputError
from georoute.wording.reason import Reason

LIMIT_MB = 100
LIMIT_ROWS = 200_000
_TOTAL = re.compile(
    r"(grand |sub-?)?totals?\b.*|sum|summe|gesamt|(итого|всего|общий итог)\b.*|итог|сумма"
)
_UNIT_IN_CELL = {
    "tonnes": r"(t|tonnes?|т|тонн\w*)\.?$",
    "price": r"^[$€£]|([$€£₽]|rub|eur|руб\.?)(/[tт])?$",
    "km": r"(km|км)$",
}
_UNIT_IN_CELL["capacity"] = _UNIT_IN_CELL["tonnes"]


@dataclass(frozen=True)
class Row:
    """One row or feature, with its cells under our names for the columns."""

    where: Reason
    cells: Mapping[str, Any]
    geometry: Any = None
    unused: Mapping[str, Any] = field(default_factory=dict)  # by the user's own headers

    def text(self, column: str) -> str:
        return cell_text(self.cells.get(column))


@dataclass(frozen=True)
class Table:
    """The rows of a file, and what is known of how it writes numbers."""

    rows: list[Row]
    columns: frozenset[str]
    delimiter: str = ""
    notes: Sequence[Reason] = ()
    _marks: dict[str, set[str]] = field(default_factory=dict)

    def is_total(self, row: Row) -> bool:
        cells = (*row.cells.values(), *row.unused.values())
        return any(_TOTAL.fullmatch(fold(cell_text(cell)).rstrip(":")) for cell in cells)

    @lazy
    def unused_numbers(self) -> list[str]:
        """The headers of columns that hold numbers but are not read."""
        cells = (item for row in self.rows[:100] for item in row.unused.items())
        return list(dict.fromkeys(h for h, cell in cells if h and number_readings(cell_text(cell))))

    def number(self, row: Row, column: str) -> float | None:
        """The cell's number, or None if it is empty."""
        value, text = row.cells.get(column), row.text(column)
        if text in ("", "-", "–", "—"):
            return None
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        text = re.sub(_UNIT_IN_CELL[column], "", text.lower()).strip()
        readings = number_readings(text)
        if not readings:
            raise InputError(f"{row.where}: {column} {row.text(column)!r} is not a number.")
        if len(readings) == 1:
            return readings.pop()
        if mark := self._decimal_mark(column, "," if "," in text else "."):
            return read_number(text, mark)
        raise InputError(
            f"{row.where}: {column} {text!r} may mean {min(readings):g} or {max(readings):g}. "
            "Write it without a thousands mark, or with another count of decimals."
        )

    def _decimal_mark(self, column: str, written: str) -> str | None:
        """Settle `1,234` by the column's other numbers, or else by the file's."""
        if len(marks := self._marks_in(column)) == 1:
            return next(iter(marks))
        if marks:
            return None
        anywhere = self._marks_anywhere
        if anywhere == {","}:
            return ","
        if written == ".":  # Where semicolons part the cells, a point may well mark thousands.
            return "." if anywhere or self.delimiter != ";" else None
        return "." if anywhere == {"."} and self.delimiter == "," else None

    def _marks_in(self, column: str) -> set[str]:
        if column not in self._marks:
            texts = {row.cells.get(column) for row in self.rows}
            marks = (
                [mark for mark in ".," if read_number(text, mark) is not None]
                for text in texts
                if isinstance(text, str)
            )
            self._marks[column] = {fitting[0] for fitting in marks if len(fitting) == 1}
        return self._marks[column]

    @lazy
    def _marks_anywhere(self) -> set[str]:
        return set().union(*(self._marks_in(column) for column in self.columns - {"name"}))


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value).strip(" \t\n\xa0\u200b\ufeff")
