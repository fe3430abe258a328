"""Read CSV, TSV and XLSX tables as people save them."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from georoute._files import read_bytes
from georoute._text import decode, fold, number_readings, read_number
from georoute.errors import InputError
from georoute.ingest.archives import open_archive

LIMIT_MB = 100
LIMIT_ROWS = 200_000
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
Columns = Mapping[str, Sequence[str]]  # our name for a column, and the headers that mean it

_HEADER_WITHIN_ROWS = 50
_WIDEST = 500
_TOTAL = re.compile(r"(grand |sub-?)?totals?\b.*|sum|summe|(итого|всего|общий итог)\b.*|итог|сумма")
_OTHER_UNITS = re.compile(r"\b(kg|кг|ц|центнер\w*|lbs?|bu|bushels?|m|м|mi|miles?|ha|га)\b")
_PER_TONNE = re.compile(r"(/|\bper |\bза )\s*(t|т|tonnes?|tons?|тонну)\b")


@dataclass(frozen=True)
class Row:
    where: str  # the file and the row, for messages
    cells: Mapping[str, Any]
    geometry: Any = None

    def text(self, column: str) -> str:
        return cell_text(self.cells.get(column))


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    columns: frozenset[str]
    delimiter: str = ""
    _marks: dict[str, set[str]] = field(default_factory=dict)

    def is_total(self, row: Row) -> bool:
        return any(_TOTAL.fullmatch(fold(row.text(column)).rstrip(":")) for column in row.cells)

    def number(self, row: Row, column: str) -> float | None:
        """The cell's number, or None if it is empty."""
        value, text = row.cells.get(column), row.text(column)
        if not text:
            return None
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        readings = number_readings(text)
        if not readings:
            raise InputError(f"{row.where}: {column} {text!r} is not a number.")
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
        if self._marks_anywhere == {","} or (written == "," and self.delimiter == ";"):
            return None if "." in self._marks_anywhere else ","
        if written == "." or (self._marks_anywhere == {"."} and self.delimiter == ","):
            return "."
        return None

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

    @cached_property
    def _marks_anywhere(self) -> set[str]:
        return set().union(*(self._marks_in(column) for column in self.columns - {"name"}))


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value).strip(" \t\n\xa0\u200b\ufeff")


def match_columns(headers: Iterable[Any], columns: Columns, where: str) -> dict[str, int]:
    """Find our columns among the headers. A header may carry a unit: `Tonnes (t)`, `Вес, т`."""
    found: dict[str, list[tuple[int, int, str]]] = {}
    for position, header in enumerate(headers):
        text = fold(cell_text(header).replace("_", " "))
        whole = " ".join(re.findall(r"[\w№]+", text))
        stem = " ".join(re.findall(r"[\w№]+", re.split(r"[(\[,]", text)[0]))
        for column, spellings in columns.items():
            if whole in spellings:
                found.setdefault(column, []).append((spellings.index(whole), position, ""))
                break
        else:
            for column, spellings in columns.items():
                if stem in spellings and not re.search(r"[;\t|]|,.*,", text):
                    unit = text[len(re.split(r"[(\[,]", text)[0]) :]
                    found.setdefault(column, []).append((spellings.index(stem), position, unit))
    for column, matches in found.items():
        matches.sort()
        if len(matches) > 1 and matches[0][0] == matches[1][0]:
            raise InputError(f"{where}: two columns are headed {column}. Rename or remove one.")
        other = _OTHER_UNITS.search(_PER_TONNE.sub("", matches[0][2]))
        if other and column in ("tonnes", "capacity", "price", "km"):
            wanted = "km" if column == "km" else "tonnes"
            raise InputError(
                f"{where}: the {column} column is in {other[0]}. Convert it to {wanted}."
            )
    return {column: matches[0][1] for column, matches in found.items()}


def read_table(
    path: Path,
    columns: Columns,
    is_enough: Callable[[frozenset[str]], bool],
    wanted: str,
    source: str | None = None,
) -> Table:
    """Read the table whose header has enough of `columns`; `wanted` describes such a header."""
    source = source or str(path)
    raw = read_bytes(path, LIMIT_MB)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or password-protected Excel file. Save it as .xlsx.")
    is_workbook = raw.startswith(b"PK\3\4") or path.suffix.lower() in (".xlsx", ".xlsm")
    grids = _sheets(path, source) if is_workbook else _splittings(decode(raw, source), source)
    candidates = []
    for where, delimiter, lines in grids:
        head = [line for _, line in zip(range(_HEADER_WITHIN_ROWS), lines, strict=False)]
        for index, (number, cells) in enumerate(head):
            positions = match_columns(cells, columns, f"{where}, row {number}")
            if is_enough(frozenset(positions)):
                body = _chained(head[index + 1 :], lines)
                candidates.append(
                    (len(positions), -index, where, delimiter, cells, positions, body)
                )
    if not candidates:
        raise InputError(f"{source} has no header row that names the columns {wanted}.")
    best = max(candidates, key=lambda candidate: candidate[:2])
    _, _, where, delimiter, header, positions, body = best
    if rivals := [c[2] for c in candidates if c[2] != where and c[0] == best[0]]:
        raise InputError(
            f"{where} and{rivals[0].removeprefix(source + ',')} both hold such a table. "
            "Save the one that you mean as a file of its own."
        )
    rows = list(_rows(body, header, positions, where, delimiter))
    return Table(rows, frozenset(positions), delimiter)


Lines = Iterator[tuple[int, Sequence[Any]]]


def _chained(first: list[tuple[int, Sequence[Any]]], rest: Lines) -> Lines:
    yield from first
    yield from rest


def _rows(
    lines: Lines, header: Sequence[Any], positions: dict[str, int], source: str, delimiter: str
) -> Iterator[Row]:
    width = len(header)
    for count, (number, cells) in enumerate(lines):
        if count >= LIMIT_ROWS:
            raise InputError(f"{source} has over {LIMIT_ROWS:,} rows, which is the limit.")
        texts = [cell_text(cell) for cell in cells]
        filled = [text for text in texts if text]
        is_comment = len(filled) == 1 and filled[0].startswith("# ")
        if not filled or is_comment or list(cells) == list(header):
            continue
        where = f"{source}, row {number}"
        if delimiter and any(texts[width:]):
            raise InputError(
                f"{where} has more cells than the header. Put quotes round a value that holds "
                f"{delimiter!r}, such as a decimal comma."
            )
        values = {name: cells[at] for name, at in positions.items() if at < len(cells)}
        # A totals row may have its word in a column that we do not read.
        yield Row(where, values | {"first cell": filled[0]})


def _splittings(text: str, source: str) -> Iterator[tuple[str, str, Lines]]:
    def lines(delimiter: str) -> Lines:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if any(cell.count("\n") > 1 and delimiter in cell for cell in cells):
                    raise csv.Error("a quote is opened and not closed")
                yield reader.line_num, cells
        except csv.Error as error:
            raise InputError(f"{source}, near row {reader.line_num}: {error}.") from None

    present = [delimiter for delimiter in ";\t,|" if delimiter in text[:20_000]]
    for delimiter in present if present else ",":
        yield source, delimiter, lines(delimiter)
    if present and ";" not in present:  # One column, whose values hold commas: `47.1, 9.5`.
        yield source, ";", lines(";")


def _sheets(path: Path, source: str) -> Iterator[tuple[str, str, Lines]]:
    import openpyxl

    open_archive(path, source).close()
    damaged = InputError(f"{source} is damaged or not an Excel workbook. Save it again as .xlsx.")

    def lines(sheet: Any) -> Lines:
        sheet.reset_dimensions()  # Some programs record them wrongly.
        try:
            for number, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
                if any(cell is not None for cell in cells):
                    yield number, cells[:_WIDEST]
        except (ValueError, KeyError, IndexError, SyntaxError):
            raise damaged from None

    try:
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    except Exception:  # openpyxl raises whatever its parsers do.
        raise damaged from None
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        yield f"{source}, sheet {sheet.title}" if len(sheets) > 1 else source, "", lines(sheet)
