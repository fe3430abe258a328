"""The report and files of a haul plan."""

from collections.abc import Iterator, Sequence

import shapely

from georoute._lazy import lazy
from georoute.costs.rates import HALF_A_CENT
from georoute.geo.outlines import as_shape
from georoute.language import tr
from georoute.planning import plan_tables
from georoute.planning.harvest import Harvest, Haul, Leftover, Outcome
from georoute.planning.plan_tables import HAUL_COLUMNS, PlanTables
from georoute.report import map_layers, records
from georoute.report.base import Report
from georoute.report.context import Context
from georoute.report.writers import Record, Sheet
from georoute.routing.path import PricedPath
from georoute.wording.headlines import Hint, PlanDetail, PlanHeadline
from georoute.wording.reason import Reason, paragraph

ALL_CROPS = -1  # the report's filter, when no crop is picked
_MOST_CROPS_TO_PICK = 12
_MOST_RETURNS_DRAWN = 500


class PlanReport(Report):
    """The hauls, the grain that stays, the fleet, and a map of the tonnage on each road."""

    template = "plan.html"

    def __init__(self, harvest: Harvest, tables: PlanTables, context: Context) -> None:
        super().__init__(harvest, context)
        self.harvest, self.tables = harvest, tables
        self._crop_number = {crop: number for number, crop in enumerate(harvest.market.crops)}

    def headline(self) -> str:
        say, best = self.context.say, self.harvest.best
        sentences = [say(PlanHeadline.NOTHING)]
        if best.hauls:
            facts = {"tonnes": best.sum("tonnes"), "cost": best.sum("cost")}
            sentences = [
                say(PlanHeadline.HAULING, **facts, count=best.sum("trips")),
                self._against_habit(),
            ]
        if left := sum(each.tonnes for each in self.harvest.unplaced):
            sentences.append(say(PlanHeadline.UNPLACED, tonnes=left))
        return paragraph(sentences)

    def how_sure(self) -> Reason:
        if not self.harvest.gap:
            return Reason(PlanDetail.PROVEN_BEST)
        most = self.harvest.gap * self.harvest.best.sum("cost")
        return self.context.say(PlanDetail.WITHIN_GAP, most=most, percent=100 * self.harvest.gap)

    def days_note(self) -> Reason:
        if not self.harvest.days:
            return Reason(Hint.DAYS)
        hours = self.context.costing.settings.plan.hours_per_day
        return Reason(PlanDetail.DAYS, days=self.harvest.days, hours=hours)

    def rows(self, table: str) -> list[Record]:
        return [records.rounded(row) for row in getattr(self.tables, table)]

    def totals(self, outcome: Outcome) -> Record:
        return records.rounded(self.tables.totals(outcome))

    @lazy
    def hauls(self) -> list[Record]:
        return self.rows("hauls")

    @property
    def has_crops(self) -> bool:
        return any(self.harvest.market.crops)

    @property
    def can_filter(self) -> bool:
        return 1 < len(self.harvest.market.crops) <= _MOST_CROPS_TO_PICK

    def with_crop_numbers(self, table: str) -> list[Record]:
        """The rows of `hauls` or `unplaced`, each with its crop's place in the filter."""
        items: Sequence[Haul | Leftover] = (
            self.harvest.best.hauls if table == "hauls" else self.harvest.unplaced
        )
        pairs = zip(self.rows(table), items, strict=True)
        return [row | {"number": self._crop_number[item.crop]} for row, item in pairs]

    def record(self) -> Record:
        return self.envelope(
            method=self.harvest.method,
            **self.totals(self.harvest.best),
            **records.rounded({"saving": self.harvest.saving}),
            gap=float(f"{self.harvest.gap:.2g}"),
            days=self.harvest.days,
            habit=self.totals(self.harvest.habit),
            hauls=self.hauls,
            unplaced=self.rows("unplaced"),
            elevators=[
                row | {"offers": [records.rounded(offer) for offer in row["offers"]]}
                for row in self.rows("elevators")
            ],
            crops=self.rows("crops"),
            fleet=self.rows("fleet"),
        )

    def sheets(self) -> dict[str, Sheet]:
        return {
            "Hauls": Sheet(HAUL_COLUMNS, self.hauls),
            "Unplaced": Sheet(plan_tables.UNPLACED_COLUMNS, self.rows("unplaced")),
            "Elevators": Sheet(plan_tables.ELEVATOR_COLUMNS, self.rows("elevators")),
            "Crops": Sheet(plan_tables.CROP_COLUMNS, self.rows("crops")),
            "Fleet": Sheet(plan_tables.FLEET_COLUMNS, self.rows("fleet")),
        }

    def main_table(self) -> Sheet:
        """The hauls, and under them the grain that stays, so that a CSV file loses no field."""
        # Programs count on `reason` following `revenue`, so later columns come after it.
        after = HAUL_COLUMNS.index("revenue") + 1
        blank = dict.fromkeys((*HAUL_COLUMNS[:after], "reason", *HAUL_COLUMNS[after:]))
        return Sheet(tuple(blank), [blank | row for row in (*self.hauls, *self.rows("unplaced"))])

    def layers(self) -> dict[str, Sheet]:
        def rows(ways: dict[Haul, PricedPath]) -> list[Record]:
            return [
                row | {"geometry": way.line}
                for row, way in zip(self.hauls, ways.values(), strict=True)
            ]

        returns = self.harvest.ways(self.harvest.best.hauls, loaded=False)
        return {
            "hauls": Sheet(HAUL_COLUMNS, rows(self.harvest.loaded_ways)),
            "returns": Sheet(("from", "to", "trips"), rows(returns)),
            "tonnage": Sheet(("to", "tonnes"), list(self.tables.flows())),
        }

    def kml_folders(self) -> dict[str, Sheet]:
        fields = [
            {
                "name": each.name,
                "tonnes": round(each.site.tonnes, 3),
                "crop": ", ".join(lot.crop.name for lot in each.site.lots if lot.crop),
                "geometry": as_shape(each.location),
            }
            for each in self.harvest.fields
            if each.snaps
        ]
        pairs = zip(self.rows("elevators"), self.harvest.elevators, strict=True)
        elevators = [
            row | {"geometry": as_shape(each.location)} for row, each in pairs if each.snaps
        ]
        return {
            "hauls": self.layers()["hauls"],
            "fields": Sheet(("name", "tonnes", "crop"), fields),
            "elevators": Sheet(plan_tables.ELEVATOR_COLUMNS, elevators),
        }

    def map(self) -> Record:
        harvest, flows = self.harvest, list(self.tables.flows())
        heaviest = max((flow["tonnes"] for flow in flows), default=1.0)
        loaded = list(self._flow_items(flows, heaviest, ALL_CROPS))
        for crop, number in self._crop_number.items() if self.can_filter else ():
            loaded += self._flow_items(list(self.tables.flows(crop=crop)), heaviest, number)
        layers = [
            map_layers.layer(tr("Fields"), self._field_items()),
            map_layers.layer(tr("Empty returns"), self._return_items(), on=False),
            map_layers.layer(tr("Loaded hauls"), loaded),
            map_layers.layer(
                tr("Elevators"),
                map_layers.waypoint_items("elevator", harvest.elevators, coloured=True),
            ),
            map_layers.pin_layer(self.pins()),
        ]
        legend = [
            *(
                {"colour": map_layers.series_colour(i), "text": tr("to {name}", name=e.name)}
                for i, e in enumerate(harvest.elevators[:12])
            ),
            {"marker": "field", "text": tr("field")},
            {"text": tr("Widest line: {tonnes:tonnes}", tonnes=heaviest)},
        ]
        shapes = map_layers.waypoint_shapes([*harvest.fields, *harvest.elevators])
        focus = [*(flow["geometry"] for flow in flows), *shapes]
        return map_layers.whole_map(self.context, focus, layers, legend, background="grey")

    def _against_habit(self) -> Reason:
        say, harvest, saving = self.context.say, self.harvest, self.harvest.saving
        if saving is None:
            return say(PlanHeadline.PLACES_MORE, tonnes=harvest.extra_tonnes)
        if saving < HALF_A_CENT:
            return say(PlanHeadline.NO_BETTER)
        if harvest.market.is_priced:
            return say(PlanHeadline.KEEPS_MORE, saving=saving)
        return say(PlanHeadline.COSTS_LESS, saving=saving, share=saving / harvest.habit.sum("cost"))

    def _flow_items(self, flows: list[Record], heaviest: float, shown_for: int) -> Iterator[Record]:
        for flow in sorted(flows, key=lambda flow: -flow["tonnes"]):
            yield {
                "lines": map_layers.encode(shapely.get_parts(flow["geometry"]), 3e-5),
                "colour": map_layers.series_colour(flow["elevator"]),
                "weight": round(1.5 + 10.5 * flow["tonnes"] / heaviest, 1),
                "title": tr("{tonnes:tonnes} to {name}", tonnes=flow["tonnes"], name=flow["to"]),
                "only": [shown_for],
            }

    def _field_items(self) -> Iterator[Record]:
        for field in self.harvest.fields[: map_layers.MOST_WAYPOINTS]:
            only = [
                ALL_CROPS,
                *(self._crop_number.get(lot.crop, ALL_CROPS) for lot in field.site.lots),
            ]
            yield from (
                item | {"only": only} for item in map_layers.waypoint_items("field", [field])
            )

    def _return_items(self) -> Iterator[Record]:
        ways = self.harvest.ways(self.harvest.best.hauls[:_MOST_RETURNS_DRAWN], loaded=False)
        for crop, number in self._crop_number.items():
            lines = map_layers.encode(
                [way.line for haul, way in ways.items() if haul.crop == crop], 5e-5
            )
            if lines:
                yield {
                    "lines": lines,
                    "colour": "ink",
                    "weight": 2,
                    "dots": True,
                    "only": [ALL_CROPS, number],
                }
