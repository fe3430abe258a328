"""The report and files of a haul plan."""

import shapely

from georoute._lazy import lazy
from georoute.costs.rates import HALF_A_CENT
from georoute.planning.harvest import HAUL_COLUMNS, UNPLACED_COLUMNS, Harvest, Outcome
from georoute.report import map_layers, records
from georoute.report.base import Report
from georoute.report.context import Context
from georoute.report.writers import Record, Sheet
from georoute.wording.headlines import PlanHeadline
from georoute.wording.numbers import tonnes_text
from georoute.wording.reason import Reason, paragraph


class PlanReport(Report):
    """The hauls, the grain that stays, and a map of the tonnage on each road."""

    template = "plan.html"

    def __init__(self, harvest: Harvest, context: Context) -> None:
        super().__init__(harvest, context)
        self.harvest = harvest

    def headline(self) -> str:
        say, best = self.context.say, self.harvest.best
        sentences = [say(PlanHeadline.NOTHING)]
        if best.hauls:
            facts = {"tonnes": best.sum("tonnes"), "cost": best.sum("cost")}
            sentences = [
                say(PlanHeadline.HAULING, **facts, count=best.sum("trips")),
                self._against_habit(),
            ]
        if left := sum(tonnes for _, tonnes, _ in self.harvest.unplaced):
            sentences.append(say(PlanHeadline.UNPLACED, tonnes=left))
        return paragraph(sentences)

    def _against_habit(self) -> Reason:
        say, harvest, saving = self.context.say, self.harvest, self.harvest.saving
        if saving is None:
            more = harvest.best.sum("tonnes") - harvest.habit.sum("tonnes")
            return say(PlanHeadline.PLACES_MORE, tonnes=more)
        if saving < HALF_A_CENT:
            return say(PlanHeadline.NO_BETTER)
        if harvest.is_priced:
            return say(PlanHeadline.KEEPS_MORE, saving=saving)
        return say(PlanHeadline.COSTS_LESS, saving=saving, share=saving / harvest.habit.sum("cost"))

    @lazy
    def hauls(self) -> list[Record]:
        return [records.rounded(row) for row in self.harvest.haul_rows]

    @lazy
    def unplaced(self) -> list[Record]:
        return self.harvest.unplaced_rows

    @lazy
    def elevators(self) -> list[Record]:
        return [records.rounded(row) for row in self.harvest.elevator_rows]

    def totals(self, outcome: Outcome) -> Record:
        return records.rounded(self.harvest.totals(outcome))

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
            "Unplaced": Sheet(UNPLACED_COLUMNS, self.unplaced),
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
            "tonnage": Sheet(("to", "tonnes"), list(self.harvest.flows())),
        }

    def map(self) -> Record:
        harvest, flows = self.harvest, list(self.harvest.flows())
        heaviest = max((flow["tonnes"] for flow in flows), default=1.0)
        loaded = (
            {
                "lines": map_layers.encode(shapely.get_parts(flow["geometry"]), 3e-5),
                "colour": map_layers.series_colour(flow["elevator"]),
                "weight": round(2 + 12 * flow["tonnes"] / heaviest, 1),
                "title": f"{tonnes_text(flow['tonnes'])} to {flow['to']}",
            }
            for flow in sorted(flows, key=lambda flow: -flow["tonnes"])
        )
        returns = map_layers.encode([back.cheapest.line for _, back in harvest.trips[:500]], 5e-5)
        layers = [
            map_layers.layer(
                "Empty returns",
                [{"lines": returns, "colour": "ink", "weight": 2, "dots": True}],
                on=False,
            ),
            map_layers.layer("Loaded hauls", loaded),
            map_layers.layer("Fields", map_layers.waypoint_items("field", harvest.fields)),
            map_layers.layer(
                "Elevators", map_layers.waypoint_items("elevator", harvest.elevators, coloured=True)
            ),
            map_layers.pin_layer(self.pins()),
        ]
        legend = [
            *(
                {"colour": map_layers.series_colour(i), "text": f"to {e.name}"}
                for i, e in enumerate(harvest.elevators[:12])
            ),
            {"marker": "field", "text": "field"},
            {"text": f"The widest line carries {tonnes_text(heaviest)}."},
        ]
        focus = [
            *(flow["geometry"] for flow in flows),
            *map_layers.waypoint_points([*harvest.fields, *harvest.elevators]),
        ]
        return map_layers.whole_map(self.context, focus, layers, legend, background="grey")
