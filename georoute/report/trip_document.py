"""The report and files of one trip."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path as FilePath

import shapely

from georoute._text import distance_text
from georoute.costs.rates import Part, minutes
from georoute.ingest.coordinates import read_pair
from georoute.network.snapping import position
from georoute.report import records, scene, wording, writers
from georoute.report.charts import delay_chart
from georoute.report.document import FORMATS, Document, check_format
from georoute.report.wording import Context
from georoute.report.writers import Record, Sheet
from georoute.routing.measuring import path_line
from georoute.routing.path import Path
from georoute.routing.trip import Trip
from georoute.routing.values import Pin, Segment

_CLOSED_KEY = {"colour": "blocked", "dots": True, "text": "cheaper, but not allowed"}


class TripDocument(Document):
    template = "route.html"
    formats = (*FORMATS, ".gpx")

    def __init__(self, trip: Trip, context: Context) -> None:
        super().__init__(context)
        self.trip = trip

    @property
    def title(self) -> str:
        return " → ".join(anchor.name for anchor in self.trip.anchors)

    def headline(self) -> str:
        return wording.trip_headline(self.trip, self.context)

    def pins(self) -> Sequence[Pin]:
        return self.trip.pins(self.trip.cheapest)

    @cached_property
    def figures(self) -> dict[str, Record]:
        return {name: records.path_figures(path) for name, path in self.trip.routes.items()}

    def chart(self) -> Record:
        marks = {name: float(minutes(path.parts)) for name, path in self.trip.routes.items()}
        return delay_chart(self.context.tariff.scenario.curve, marks)

    def itinerary(self) -> list[Record]:
        """The stretches for reading: ways that follow on and are alike make one line."""
        lines: list[Record] = []
        at_km = 0.0
        for _, run in groupby(self.trip.cheapest.segments, lambda s: (self._name(s), s.why)):
            segments = list(run)
            first, km = segments[0], sum(segment.km for segment in segments)
            colour = scene.category_colour(first.category)
            shown = {"name": self._name(first), "link": self._link(first), "colour": colour}
            lines.append(vars(first) | shown | {"at_km": at_km, "km": km})
            at_km += km
        return lines

    def record(self) -> Record:
        return self.envelope(
            method=self.trip.method,
            routes={name: records.path_record(path) for name, path in self.trip.routes.items()},
            points=list(self._points()),
            detours=[
                {
                    "text": wording.detour_sentence(detour, self.context),
                    **records.rounded(
                        {"extra_cost": detour.extra_cost, "extra_km": detour.extra_km}
                    ),
                    "blocks": [
                        {"tag": tag, **records.pin_record(pin)}
                        for tag, pin in zip(detour.tags, detour.blocks, strict=True)
                    ],
                }
                for detour in self.trip.detours
            ],
            guesses=self._guesses(),
        )

    def sheets(self) -> dict[str, Sheet]:
        stretches = [records.rounded(row) for row in records.segment_rows(self.trip.cheapest)]
        return {"Stretches": Sheet(records.SEGMENT_COLUMNS, stretches), "Routes": self.routes()}

    def routes(self) -> Sheet:
        rows = [
            {"route": name, **self.figures[name], "geometry": path.line}
            for name, path in self.trip.routes.items()
        ]
        return Sheet(("route", *self.figures["cheapest"]), rows)

    def layers(self) -> dict[str, Sheet]:
        pins = [
            records.pin_record(p) | {"geometry": shapely.Point(p.at[::-1])} for p in self.pins()
        ]
        return {
            "routes": self.routes(),
            "stretches": self.sheets()["Stretches"],
            "warnings": Sheet(("text", "link"), pins),
        }

    def gpx(self) -> str:
        check_format(FilePath("route.gpx"), self.formats, schematic=self.context.schematic)
        waypoints = [
            (a.name, *snap.at) for a, snap in zip(self.trip.anchors, self.trip.snaps, strict=True)
        ]
        waypoints += [(pin.text, *pin.at) for pin in self.pins()]
        return writers.gpx_text(self.title, self.trip.cheapest.line, waypoints, wording.CREDIT)

    def write(self, path: FilePath, suffix: str) -> None:
        if suffix == ".gpx":
            path.write_text(self.gpx(), "utf-8")
        else:
            super().write(path, suffix)

    def scene(self) -> Record:
        layers = [*self.route_layers(), scene.layer("Start and end", self._markers(), fixed=True)]
        return scene.scene(self.context, self._focus(), layers, scene.category_legend())

    def view(self) -> list[list[float]]:
        return scene.corners(scene.view_of(self.context, self._focus()))

    def _focus(self) -> list[shapely.Geometry]:
        points = [shapely.Point(position(anchor.location)[::-1]) for anchor in self.trip.anchors]
        return [*(path.line for path in self.trip.routes.values()), *points]

    def route_layers(self) -> list[Record]:
        trip, layers = self.trip, []
        if trip.doubt.rival:
            layers.append(
                self._plain_route("Cheapest if guesses are too kind", trip.doubt.rival, "rival")
            )
        layers += [
            self._plain_route("Fastest route", trip.fastest, "fastest"),
            self._plain_route("Shortest route", trip.shortest, "shortest"),
            scene.layer("Cheapest route", self._stretches()),
            scene.layer("Forced detours", self._detours(), legend=[_CLOSED_KEY]),
            scene.pin_layer(self.pins()),
            scene.layer("Way to the road", self._approaches(), fixed=True),
        ]
        return [layer for layer in layers if layer["items"]]

    def _plain_route(self, name: str, path: Path, colour: str) -> Record:
        rows = [
            ("Length", distance_text(path.parts[Part.KM])),
            ("Driving", f"{path.parts[Part.DRIVING]:.0f} min"),
            ("Cost", self.context.money(path.cost.total)),
        ]
        item = {"lines": scene.encode([path.line]), "title": name, "rows": rows}
        return scene.layer(name, [item | {"colour": colour, "weight": 4}], on=False, key=colour)

    def _stretches(self) -> Iterator[Record]:
        path = self.trip.cheapest
        yield {"lines": scene.encode([path.line]), "colour": "paper", "weight": 10}
        lines = scene.encode(
            [path_line(path.tariff.network, steps) for steps in path.stretches.each()]
        )
        for segment, line in zip(path.segments, lines, strict=True):
            category = f"{segment.category}{', guessed' * segment.guessed}"
            yield {
                "lines": [line],
                "colour": scene.category_colour(segment.category),
                "weight": 6,
                "dash": segment.guessed,
                "title": self._name(segment),
                "rows": [
                    ("Category", category if segment.category else "none"),
                    ("Why", segment.why),
                    ("Length", distance_text(segment.km)),
                    ("Driving", f"{segment.driving_minutes:.1f} min"),
                ],
                "link": self._link(segment),
            }

    def _name(self, segment: Segment) -> str:
        unnamed = f"{segment.start} – {segment.end}" if self.context.schematic else "Unnamed road"
        return segment.name or unnamed

    def _link(self, segment: Segment) -> str | None:
        return self.context.tariff.network.link(f"way/{segment.way}") if segment.way else None

    def _detours(self) -> Iterator[Record]:
        for detour in self.trip.detours:
            text, block = wording.detour_sentence(detour, self.context), detour.blocks[0]
            line = scene.encode([detour.forbidden_line])
            yield {"lines": line, "colour": "blocked", "weight": 2, "dots": True, "title": text}
            yield scene.marker("blocked", block.at, text, link=block.link)

    def _approaches(self) -> Iterator[Record]:
        for anchor, snap in zip(self.trip.anchors, self.trip.snaps, strict=True):
            if snap.km > 0.002:
                line = shapely.LineString([position(anchor.location)[::-1], snap.at[::-1]])
                yield {"lines": scene.encode([line]), "colour": "ink", "weight": 2, "dots": True}

    def _markers(self) -> Iterator[Record]:
        last = len(self.trip.anchors) - 1
        for index, (anchor, snap) in enumerate(
            zip(self.trip.anchors, self.trip.snaps, strict=True)
        ):
            sign = "A" if index == 0 else "B" if index == last else str(index)
            named = len(anchor.name) <= 30 and read_pair(anchor.name) is None
            rows = [("To the road", distance_text(snap.km))]
            yield from scene.anchor_items("stop", anchor, sign=sign, rows=rows, named=named)

    def _points(self) -> Iterator[Record]:
        for anchor, snap in zip(self.trip.anchors, self.trip.snaps, strict=True):
            at = (
                [None, None]
                if self.context.schematic
                else [round(v, 7) for v in position(anchor.location)]
            )
            yield {"name": anchor.name, "lat": at[0], "lon": at[1], "km_to_road": round(snap.km, 3)}

    def _guesses(self) -> Record:
        doubt = self.trip.doubt
        return {
            "text": wording.doubt_sentence(self.trip, self.context),
            "total_if_worse": round(doubt.total, 2),
            "better_total_if_worse": round(doubt.rival.cost.total, 2) if doubt.rival else None,
            "worth_checking": [
                records.pin_record(guess.pin)
                | records.rounded({"km": guess.km, "extra_cost": guess.extra_cost})
                for guess in doubt.worth_checking
            ],
        }
