"""Read the lists of points that one question comes with, and keep the account of how."""

from typing import Any

from georoute.errors import InputError
from georoute.farm_files.columns import Choice, ColumnChoices, read_choices
from georoute.farm_files.reading import Reading
from georoute.farm_files.requests import Request, Role, SiteList
from georoute.farm_files.site_lists import read_sites
from georoute.language import tr


class SiteInputs:
    """A choice of column holds for whichever of the files has that header."""

    def __init__(self, columns: ColumnChoices | None, currency: str = "") -> None:
        self._choices, self._currency = read_choices(columns), currency
        self._lists: list[SiteList] = []

    def read(self, source: Any, role: Role, **more: Any) -> SiteList:
        self._lists.append(read_sites(source, Request(role, self._choices, self._currency, **more)))
        return self._lists[-1]

    def for_a_plan(
        self, fields: Any, elevators: Any, boundaries: Any, yield_t_per_ha: float | None
    ) -> tuple[SiteList, SiteList]:
        outlines = None if boundaries is None else self.read(boundaries, Role.OUTLINES).check()
        buyers = self.read(elevators, Role.ELEVATORS)
        more = {
            "boundaries": outlines,
            "yield_t_per_ha": yield_t_per_ha,
            "needs_crops": buyers.lists_crops,
        }
        return self.read(fields, Role.FIELDS, **more), buyers

    def readings(self) -> tuple[Reading, ...]:
        """Those of the files, in the order of `Role`. A choice that no file met is an error."""
        met: set[Choice] = set().union(*(each.choices_met for each in self._lists))
        for choice in (choice for choice in self._choices if choice not in met):
            headers = (header for each in self._lists for header in each.headers)
            raise InputError(
                tr(
                    "No file has a column {header!r} to read as {meaning}. Their columns are: "
                    "{headers}.",
                    header=choice.header,
                    meaning=choice.meaning,
                    headers="; ".join(dict.fromkeys(headers)) or tr("none"),
                )
            )
        lists = sorted(self._lists, key=lambda each: list(Role).index(each.role))
        return tuple(each.reading for each in lists if each.reading)
