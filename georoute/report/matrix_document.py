"""The report and files of a matrix of trips."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from georoute._progress import task
from georoute._text import counted, distance_text
from georoute.costs.rates import Part
from georoute.report import records, scene, wording
from georoute.report.document import Document
from georoute.report.wording import Context
from georoute.report.writers import Record, Sheet
from georoute.routing.matrix import Matrix
from georoute.routing.values import Pin

_MOST_DRAWN = 600


class MatrixDocument(Document):
    template = "matrix.html"

    def __init__(self, matrix: Matrix, context: Context) -> None:
        super().__init__(context)
        self.matrix = matrix

    @cached_property
    def columns(self) -> dict[str, Any]:
        """A column for each figure, unrounded; a row for each pair, source by source."""
        matrix, tariff = self.matrix, self.matrix.tariff
        cheapest = records.figures(tariff, matrix.cheapest.reshape(-1, len(Part)))
        shortest = matrix.shortest.reshape(-1, len(Part))
        reasons: list[str | None] = [None] * len(shortest)
        for (row, column), reason in matrix.reasons.items():
            reasons[row * len(matrix.targets) + column] = reason
        return {
            "from": [source.name for source in matrix.sources for _ in matrix.targets],
            "to": [target.name for target in matrix.targets] * len(matrix.sources),
            **cheapest,
            "shortest_km": shortest[:, Part.KM],
            "shortest_total": tariff.total(shortest),
            "saving": tariff.total(shortest) - cheapest["total"],
            "reason": reasons,
        }

    @cached_property
    def rows(self) -> list[Record]:
        values = zip(*self.columns.values(), strict=True)
        return [records.rounded(dict(zip(self.columns, row, strict=True))) for row in values]

    def headline(self) -> str:
        total, saving = self.columns["total"], self.columns["saving"]
        found, money = np.isfinite(total), self.context.money
        if not found.any():
            return f"None of the {counted(len(total), 'trip')} has a route."
        low, high = total[found].min(), total[found].max()
        costs = (
            f"from {wording.amount_text(low)} to {money(high)}"
            if high - low > 0.005
            else money(high)
        )
        text = f"{counted(found.sum(), 'trip')} {'costs' if found.sum() == 1 else 'cost'} {costs}"
        if better := int((saving[found] >= 0.005).sum()):
            most = money(saving[found].max())
            text += f"; on {better:,} the cheapest route beats the shortest, by up to {most}"
        missing = len(total) - found.sum()
        return f"{text}.{f' {missing:,} more cannot be driven.' if missing else ''}"

    def pins(self) -> Sequence[Pin]:
        return self.matrix.pins

    def record(self) -> Record:
        return self.envelope(method=self.matrix.method, trips=self.rows)

    def sheets(self) -> dict[str, Sheet]:
        return {"Trips": Sheet(tuple(self.columns), self.rows)}

    def layers(self) -> dict[str, Sheet]:
        lines = self._lines(range(len(self.rows)))
        rows = [row | {"geometry": line} for row, line in zip(self.rows, lines, strict=True)]
        return {"trips": Sheet(tuple(self.columns), rows)}

    def scene(self) -> Record:
        totals = np.nan_to_num(self.columns["total"], nan=np.inf).reshape(
            len(self.matrix.sources), -1
        )
        best = totals.argmin(axis=1) + np.arange(len(totals)) * totals.shape[1]
        best = best[np.isfinite(totals.ravel()[best])]
        others = np.setdiff1d(np.flatnonzero(np.isfinite(totals)), best)
        others = others if len(best) + len(others) <= _MOST_DRAWN else others[:0]
        drawn = [*others.tolist(), *best[:_MOST_DRAWN].tolist()]
        lines = self._lines(drawn)
        items = [
            self._item(i, line) for i, line in zip(drawn, scene.encode(lines, 5e-5), strict=True)
        ]
        main = "Cheapest trip from each start"
        layers = [
            scene.layer(
                "Other trips",
                (i | {"colour": "production", "weight": 2.5} for i in items[: len(others)]),
            ),
            scene.layer(
                main, (i | {"colour": "accent", "weight": 4} for i in items[len(others) :])
            ),
            scene.layer("Starts", scene.terminal_items("field", self.matrix.sources)),
            scene.layer("Destinations", scene.terminal_items("elevator", self.matrix.targets)),
            scene.pin_layer(self.pins()),
        ]
        legend = [
            {"colour": "accent", "text": main.lower()},
            *([{"colour": "production", "text": "other trips"}] if len(others) else []),
            {"marker": "field", "text": "start"},
            {"marker": "elevator", "text": "destination"},
        ]
        focus = [*lines, *scene.terminal_points([*self.matrix.sources, *self.matrix.targets])]
        return scene.scene(self.context, focus, layers, legend, background="grey")

    def _item(self, index: int, line: list[int]) -> Record:
        row = self.rows[index]
        rows = [("Cost", self.context.money(row["total"])), ("Length", distance_text(row["km"]))]
        return {"lines": [line], "title": f"{row['from']} → {row['to']}", "rows": rows}

    def _lines(self, indices: Sequence[int]) -> list[Any]:
        lines = []
        with task("Tracing the routes", len(indices)) as advance:
            for index in indices:
                pair = divmod(index, len(self.matrix.targets))
                lines.append(
                    None if pair in self.matrix.reasons else self.matrix.trip(*pair).cheapest.line
                )
                advance(1)
        return lines
