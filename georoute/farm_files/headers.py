"""Work out which of a user's columns is which."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from georoute._text import fold
from georoute.errors import InputError
from georoute.wording.about_files import FileNote
from georoute.wording.reason import Reason

Columns = Mapping[str, Sequence[str]]  # our name for a column, and its headers, the surest first

_UNITS = {"tonnes": "tonnes", "capacity": "tonnes", "price": "money a tonne", "km": "km"}
_UNITS |= {"maxweight_t": "tonnes"}
# The columns whose header may be a phrase. Of two in one phrase the earlier here is meant:
# "Capacity in tonnes" is a capacity.
_IN_A_PHRASE = ("price", "capacity", "maxweight_t", "lat", "lon", "tonnes", "km")
_HARMLESS = re.compile(
    r"t|mt|metric|ton(ne)?s?|т|тн|тонн\w*|km|км|in|per|a|в|за|total|net|rub|руб\w*|р|"
    r"deg\w*|dd|град\w*|n|e|wgs|wgs84|gps|\d{2,4}"
)
_OTHER_UNIT = re.compile(
    r"kgs?|kilo(gram)?s?|kilogrammes?|кг|килограмм\w*|ц|центнер\w*|dt|dz|q|cwt|lbs?|pounds?|bu|"
    r"bushels?|kt|k|000s?|1000|thousands?|тыс\w*|млн|millions?|m3|м3|m|м|met(er|re)s?|метр\w*|"
    r"mi|miles?|ft|ha|га|acres?|hectares?|h|hour|day|час|сутки"
)
_TYPO_CUTOFF = 0.85


@dataclass
class Headers:
    """What was made of a row of headers."""

    positions: dict[str, int] = field(default_factory=dict)
    refused: list[str] = field(default_factory=list)  # our columns that are there in a wrong unit
    misspelt: dict[str, str] = field(default_factory=dict)
    notes: list[Reason] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def checked(self, where: object, *, strict: bool = False) -> "Headers":
        """With `strict`, a misspelt header is an error and not a note."""
        if self.problems:
            raise InputError(f"{where}: {self.problems[0]}")
        for header, column in self.misspelt.items() if strict else ():
            raise InputError(f"{where}: unknown key {header}. Did you mean {column}?")
        return self


class _Fit(NamedTuple):
    """How well a header fits one of our columns."""

    doubt: int  # 0 for a header that we know, 1 for a phrase with other words, 2 for a misspelling
    rank: int
    position: int
    header: str
    other_unit: str


def match_headers(headers: Iterable[str], columns: Columns) -> Headers:
    """Find our columns. Any reading that is not certain leaves a note or a problem."""
    found, fits = Headers(), dict[str, list[_Fit]]()
    for position, header in enumerate(headers):
        if fit := _fit(header, position, columns):
            fits.setdefault(fit[0], []).append(fit[1])
    for column, candidates in fits.items():
        usable = sorted(fit for fit in candidates if not fit.other_unit)
        if not usable:
            header, unit = candidates[0].header, candidates[0].other_unit
            found.problems.append(
                f"the column {header!r} is in {unit}. Convert it to {_UNITS[column]}."
            )
            found.refused.append(column)
            continue
        best, *rivals = usable
        found.positions[column] = best.position
        if best.doubt == 2:
            found.misspelt[best.header] = column
        if rivals and rivals[0][:2] == best[:2]:
            found.problems.append(
                f"two columns, {best.header!r} and {rivals[0].header!r}, both read as {column}. "
                "Rename or remove one."
            )
        elif best.doubt or (rivals and column in _IN_A_PHRASE):
            note = Reason(FileNote.READ_AS, header=best.header, meaning=column)
            if rivals:
                note = Reason(FileNote.READ_RATHER, **note.values, rival=rivals[0].header)
            found.notes.append(note)
    return found


def _fit(header: str, position: int, columns: Columns) -> tuple[str, _Fit] | None:
    text = fold(header.replace("_", " "))
    if len(text) > 60 or re.search(r"[;\t|]|,.*,", text):  # a line split at the wrong delimiter
        return None
    words = _words(text)
    stem = " ".join(_words(re.split(r"[(\[,]", text)[0]))

    def fit(column: str, spelling: str, doubt: int) -> tuple[str, _Fit]:
        rest = [word for word in words if word not in spelling.split()] if doubt < 2 else []
        unit = next(filter(_OTHER_UNIT.fullmatch, rest), "") if column in _UNITS else ""
        is_plain = column not in _IN_A_PHRASE or all(map(_HARMLESS.fullmatch, rest))
        rank = columns[column].index(spelling)
        return column, _Fit(doubt or not is_plain, rank, position, header, unit)

    for phrase in (" ".join(words), stem):
        for column, spellings in columns.items():
            if phrase in spellings:
                return fit(column, phrase, 0)
    for column in (column for column in _IN_A_PHRASE if column in columns):
        for spelling in columns[column]:
            if (
                len(spelling) > 2 or spelling in ("km", "км")
            ) and f" {spelling} " in f" {' '.join(words)} ":
                return fit(column, spelling, 0)
    for column, spellings in columns.items() if len(stem) > 4 else ():
        if near := difflib.get_close_matches(stem, spellings, 1, _TYPO_CUTOFF):
            return fit(column, near[0], 2)
    return None


def _words(text: str) -> list[str]:
    return re.findall(r"[\w№]+", text)
