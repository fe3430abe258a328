"""Find the table in a CSV, TSV or XLSX file, as people save them."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from georoute._files import read_bytes
from georoute._text import decode
from georoute.errors import InputError
from georoute.farm_files.archives import open_archive
from georoute.farm_files.headers import Columns, Headers, match_headers
from georoute.farm_files.rows import LIMIT_MB, LIMIT_ROWS, Row, Table, cell_text
from georoute.wording.about_files import FileNote, Where
from georoute.wording.reason import Reason

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_HEADER_WITHIN_ROWS = 50
_WIDEST = 500
Lines = Iterator[tuple[int, Sequence[Any]]]


class Wanted(NamedTuple):
    """The table that a reader is looking for."""

    columns: Columns
    description: str = ""  # of its header, for messages
    is_enough: Callable[[set[str]], bool] = bool
    is_likeliest: Callable[[set[str]], bool] = bool  # among a workbook's sheets
    strict: bool = False  # Refuse a misspelt header.


class _Candidate(NamedTuple):
    """A row that may be the header, and the rows under it."""

    sheet: Reason | str
    delimiter: str
    number: int
    cells: Sequence[Any]
    headers: Headers
    body: Lines

    @property
    def columns(self) -> set[str]:
        return set(self.headers.positions)


def read_table(path: Path, wanted: Wanted, source: str | None = None) -> Table:
    source = source or str(path)
    raw = read_bytes(path, LIMIT_MB)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or password-protected Excel file. Save it as .xlsx.")
    is_workbook = raw.startswith(b"PK\3\4") or path.suffix.lower() in (".xlsx", ".xlsm")
    grids = _sheets(path, source) if is_workbook else _splittings(decode(raw, source), source)
    candidates = [found for grid in grids for found in _possible_headers(*grid, wanted)]
    if not candidates:
        raise InputError(f"{source} has no header row that names the columns {wanted.description}.")
    best, notes = _choose(candidates, wanted)
    headers = best.headers.checked(f"{best.sheet}, row {best.number}")
    notes += [note.given(file=best.sheet) for note in headers.notes]
    return Table(list(_rows(best)), frozenset(best.columns), best.delimiter, notes)


def _possible_headers(
    sheet: Reason | str, delimiter: str, lines: Lines, wanted: Wanted
) -> Iterator[_Candidate]:
    head = list(islice(lines, _HEADER_WITHIN_ROWS))
    for index, (number, cells) in enumerate(head):
        headers = match_headers(map(cell_text, cells), wanted.columns)
        if wanted.is_enough(set(headers.positions) | set(headers.refused)):
            yield _Candidate(
                sheet, delimiter, number, cells, headers, chain(head[index + 1 :], lines)
            )


def _choose(candidates: list[_Candidate], wanted: Wanted) -> tuple[_Candidate, list[Reason]]:
    """The header that names the most columns. A second table is never passed over in silence."""
    widest = max(len(found.columns) for found in candidates)
    real = [found for found in candidates if len(found.columns) >= min(widest, 2)]
    likely = [found for found in real if wanted.is_likeliest(found.columns)] or real
    best = max(likely, key=lambda found: len(found.columns))
    for other in real:
        is_above = other[:2] == best[:2] and other.number < best.number - 1
        if is_above or (other.sheet != best.sheet and any(other is each for each in likely)):
            raise InputError(
                f"{other.sheet}, row {other.number} and {best.sheet}, row {best.number} both "
                "head a table. Join them, or save the one that you mean as a file of its own."
            )
    has_others = any(other.sheet != best.sheet for other in real)
    return best, [Reason(FileNote.ONE_SHEET, sheet=best.sheet)] * has_others


def _rows(table: _Candidate) -> Iterator[Row]:
    width, delimiter = len(table.cells), table.delimiter
    positions = table.headers.positions
    unused = {at: cell_text(table.cells[at]) for at in range(width) if at not in positions.values()}
    for count, (number, cells) in enumerate(table.body):
        if count >= LIMIT_ROWS:
            raise InputError(f"{table.sheet} has over {LIMIT_ROWS:,} rows, which is the limit.")
        texts = [cell_text(cell) for cell in cells]
        where = Reason(Where.ROW, file=table.sheet, number=number)
        if not any(texts) or list(cells) == list(table.cells):
            continue
        if delimiter and any(texts[width:]):
            raise InputError(
                f"{where} has more cells than the header. Put quotes round a value that holds "
                f"{delimiter!r}, such as a decimal comma."
            )
        swallowed = (line for cell in cells if delimiter for line in cell.split("\n")[1:])
        if any(line.count(delimiter) >= max(width - 1, 1) for line in swallowed):
            raise InputError(f'{where} is swallowed by a quote (") above it. Close or remove that.')
        yield Row(
            where,
            {name: cells[at] for name, at in positions.items() if at < len(cells)},
            unused={header: cells[at] for at, header in unused.items() if at < len(cells)},
        )


def _splittings(text: str, source: str) -> Iterator[tuple[Reason | str, str, Lines]]:
    def lines(delimiter: str) -> Lines:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                yield reader.line_num, cells
        except csv.Error as error:
            raise InputError(f"{source}, near row {reader.line_num}: {error}.") from None

    present = [delimiter for delimiter in ";\t,|" if delimiter in text[:20_000]]
    for delimiter in present if present else ",":
        yield source, delimiter, lines(delimiter)
    if present and ";" not in present:  # One column, whose values hold commas: `47.1, 9.5`.
        yield source, ";", lines(";")


def _sheets(path: Path, source: str) -> Iterator[tuple[Reason | str, str, Lines]]:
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
        named = Reason(Where.SHEET, file=source, name=sheet.title)
        yield named if len(sheets) > 1 else source, "", lines(sheet)
