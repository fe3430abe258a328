"""The report and files of a haul plan."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import shapely

from georoute._text import counted
from georoute.planning.harvest import Harvest, Haul, Outcome
from georoute.report import records, scene
from georoute.report.document import Document
from georoute.report.wording import Context, share_text, tonnes_text
from georoute.report.writers import Record, Sheet
from georoute.routing.values import Pin
from georoute.search.paths import joined

HAUL_COLUMNS = (
    *("from", "to", "tonnes", "trips", "km", "guessed_km", "hours", "litres"),
    *("cost", "cost_per_tonne", "revenue"),
)
_SUMS = ("tonnes", "trips", "km", "hours", "litres")


class PlanDocument(Document):
    template = "plan.html"

    def __init__(self, harvest: Harvest, context: Context) -> None:
        super().__init__(context)
        self.harvest = harvest

    def headline(self) -> str:
        harvest, best, money = self.harvest, self.harvest.best, self.context.money
        left = sum(tonnes for _, tonnes, _ in harvest.unplaced)
        rest = f" {tonnes_text(left)} cannot be placed." if left else ""
        if not best.hauls:
            return f"No grain is hauled.{rest}"
        text = (
            f"Hauling {tonnes_text(best.sum('tonnes'))} takes {counted(best.sum('trips'), 'trip')} "
            f"and costs {money(best.sum('cost'))}"
        )
        habit = "the nearest elevator by the shortest road"
        if harvest.saving is None:
            more = tonnes_text(best.sum("tonnes") - harvest.habit.sum("tonnes"))
            return f"{text}; it places {more} more than {habit}.{rest}"
        if harvest.saving < 0.005:
            return f"{text}; {habit} does as well.{rest}"
        if harvest.is_priced:
            return f"{text}; the farm keeps {money(harvest.saving)} more than with {habit}.{rest}"
        share = share_text(harvest.saving, harvest.habit.sum("cost"))
        return f"{text}, {money(harvest.saving)} ({share}) less than {habit}.{rest}"

    def pins(self) -> Sequence[Pin]:
        return self.harvest.pins

    def notes(self) -> list[str]:
        unusable = [elevator.reason for elevator in self.harvest.elevators if elevator.reason]
        idle = [f.name for f in self.harvest.fields if not f.site.tonnes]
        nothing = [f"There is nothing to haul from {', '.join(idle)}."] if idle else []
        return [*unusable, *nothing, *super().notes()]

    @cached_property
    def hauls(self) -> list[Record]:
        return [records.rounded(self.haul_record(haul)) for haul in self.harvest.best.hauls]

    def haul_record(self, haul: Haul) -> Record:
        record = {
            **vars(haul),
            "from": self.harvest.fields[haul.field].name,
            "to": self.harvest.elevators[haul.elevator].name,
            "cost_per_tonne": haul.cost / haul.tonnes,
            "revenue": haul.revenue if self.harvest.is_priced else None,
        }
        return {column: record[column] for column in HAUL_COLUMNS}

    @cached_property
    def unplaced(self) -> list[Record]:
        return [
            {"from": field.name, "tonnes": round(tonnes, 3), "reason": reason}
            for field, tonnes, reason in self.harvest.unplaced
        ]

    @cached_property
    def elevators(self) -> list[Record]:
        rows = []
        for index, elevator in enumerate(self.harvest.elevators):
            own = Outcome([haul for haul in self.harvest.best.hauls if haul.elevator == index])
            given = {"capacity": elevator.site.capacity, "price": elevator.site.price}
            taken = {figure: own.sum(figure) for figure in ("tonnes", "trips", "cost")}
            rows.append(records.rounded({"name": elevator.name, **given, **taken}))
        return rows

    def totals(self, outcome: Outcome) -> Record:
        revenue = outcome.sum("revenue") if self.harvest.is_priced else None
        sums = {figure: outcome.sum(figure) for figure in _SUMS}
        return records.rounded({"total": outcome.sum("cost"), **sums, "revenue": revenue})

    def record(self) -> Record:
        return self.envelope(
            method=self.harvest.out.method,
            **self.totals(self.harvest.best),
            **records.rounded({"saving": self.harvest.saving}),
            habit=self.totals(self.harvest.habit),
            hauls=self.hauls,
            unplaced=self.unplaced,
            elevators=self.elevators,
        )

    def sheets(self) -> dict[str, Sheet]:
        return {
            "Hauls": Sheet(HAUL_COLUMNS, self.hauls),
            "Unplaced": Sheet(("from", "tonnes", "reason"), self.unplaced),
            "Elevators": Sheet(tuple(self.elevators[0]), self.elevators),
        }

    def main_table(self) -> Sheet:
        """The hauls, and under them the grain that stays, so that a CSV file loses no field."""
        blank = dict.fromkeys((*HAUL_COLUMNS, "reason"))
        return Sheet(tuple(blank), [blank | row for row in (*self.hauls, *self.unplaced)])

    def layers(self) -> dict[str, Sheet]:
        def ways(which: int) -> list[Record]:
            pairs = zip(self.hauls, self.harvest.trips, strict=True)
            return [row | {"geometry": trips[which].cheapest.line} for row, trips in pairs]

        return {
            "hauls": Sheet(HAUL_COLUMNS, ways(0)),
            "returns": Sheet(("from", "to", "trips"), ways(1)),
            "tonnage": Sheet(("to", "tonnes"), list(self._flows())),
        }

    def scene(self) -> Record:
        harvest, flows = self.harvest, list(self._flows())
        heaviest = max((flow["tonnes"] for flow in flows), default=1.0)
        loaded = (
            {
                "lines": scene.encode(shapely.get_parts(flow["geometry"]), 3e-5),
                "colour": scene.series_colour(flow["elevator"]),
                "weight": round(2 + 12 * flow["tonnes"] / heaviest, 1),
                "title": f"{tonnes_text(flow['tonnes'])} to {flow['to']}",
            }
            for flow in sorted(flows, key=lambda flow: -flow["tonnes"])
        )
        returns = scene.encode([back.cheapest.line for _, back in harvest.trips[:500]], 5e-5)
        layers = [
            scene.layer(
                "Empty returns",
                [{"lines": returns, "colour": "ink", "weight": 2, "dots": True}],
                on=False,
            ),
            scene.layer("Loaded hauls", loaded),
            scene.layer("Fields", scene.terminal_items("field", harvest.fields)),
            scene.layer(
                "Elevators", scene.terminal_items("elevator", harvest.elevators, coloured=True)
            ),
            scene.pin_layer(self.pins()),
        ]
        legend = [
            *(
                {"colour": scene.series_colour(i), "text": f"to {e.name}"}
                for i, e in enumerate(harvest.elevators[:12])
            ),
            {"marker": "field", "text": "field"},
            {"text": f"The widest line carries {tonnes_text(heaviest)}."},
        ]
        focus = [
            *(flow["geometry"] for flow in flows),
            *scene.terminal_points([*harvest.fields, *harvest.elevators]),
        ]
        return scene.scene(self.context, focus, layers, legend, background="grey")

    def _flows(self) -> Iterator[Record]:
        """The roads to each elevator, grouped by the tonnage that they carry."""
        harvest, network = self.harvest, self.context.tariff.network
        for index, elevator in enumerate(harvest.elevators):
            pairs = zip(harvest.best.hauls, harvest.trips, strict=True)
            own = [(h.tonnes, out.cheapest.steps) for h, (out, _) in pairs if h.elevator == index]
            steps = joined([path for _, path in own])
            carried = np.repeat([t for t, _ in own], [len(path) for _, path in own])
            backward = steps["arc"] % 2 == 1
            start = np.where(backward, 1 - steps["end"], steps["begin"])
            end = np.where(backward, 1 - steps["begin"], steps["end"])
            on_road = ~network.is_control[steps["arc"] // 2]
            # Sweep along the edges, each laid on its own unit of a line, adding and dropping loads.
            edge = 2 * (steps["arc"] // 2)[on_road]
            marks, mark = np.unique(
                np.append(edge + start[on_road], edge + end[on_road]), return_inverse=True
            )
            tonnes = (
                np.bincount(mark, np.append(carried[on_road], -carried[on_road])).cumsum().round(3)
            )
            used = np.flatnonzero(tonnes > 0)
            edge = (marks[used] // 2).astype(np.int64)
            lines = network.pieces(edge, marks[used] - 2 * edge, marks[used + 1] - 2 * edge)
            for level in np.unique(tonnes[used]).tolist():
                merged = shapely.line_merge(shapely.multilinestrings(lines[tonnes[used] == level]))
                yield {"elevator": index, "to": elevator.name, "tonnes": level, "geometry": merged}
