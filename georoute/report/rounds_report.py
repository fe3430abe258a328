"""The report and files of a day's rounds."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from georoute._lazy import lazy
from georoute.costs.rates import HALF_A_CENT, Part
from georoute.language import tr
from georoute.language.numbers import clock_text, distance_text, tonnes_text
from georoute.planning.rounds.dispatch import Dispatch, Round
from georoute.report import map_layers, records
from georoute.report.base import FORMATS, Report
from georoute.report.context import CREDIT, Context
from georoute.report.gpx import Journey, gpx_text
from georoute.report.writers import Record, Sheet
from georoute.routing.directions import directions_of
from georoute.routing.values import Direction
from georoute.wording.about_rounds import AtAStop, RoundsHeadline, RoundsNote
from georoute.wording.reason import Reason, paragraph

ROUND_COLUMNS = ("round", "truck", "leaves", "returns", "tonnes", "km", "hours", "litres", "cost")
STOP_COLUMNS = (
    "round",
    "truck",
    "number",
    "name",
    "arrival",
    "wait_minutes",
    "tonnes",
    "load",
    "lat",
    "lon",
)
UNSERVED_COLUMNS = ("name", "tonnes", "reason")


class RoundsReport(Report):
    """Each round in a colour, with its numbered stops and a sheet for its driver."""

    template = "rounds.html"
    formats = (*FORMATS, ".gpx")

    def __init__(self, dispatch: Dispatch, context: Context) -> None:
        super().__init__(dispatch, context)
        self.dispatch = dispatch

    def headline(self) -> str:
        say, dispatch = self.context.say, self.dispatch
        sentences = [say(RoundsHeadline.NOTHING)]
        if dispatch.rounds:
            facts = {"count": len(dispatch.rounds), "km": self.totals["km"], "cost": dispatch.total}
            sentences = [say(RoundsHeadline.ROUNDS, **facts), self._against_the_file()]
            if dispatch.unserved:
                sentences.append(say(RoundsHeadline.UNSERVED, count=len(dispatch.unserved)))
        return paragraph(sentences)

    def how_sure(self) -> str:
        return str(Reason(RoundsNote.NOT_PROVEN))

    @lazy
    def round_rows(self) -> list[Record]:
        """Unrounded."""
        return [
            {
                "round": number,
                "truck": each.truck,
                "leaves": clock_text(each.times.leaves),
                "returns": clock_text(each.times.returns),
                "tonnes": float(sum(call.tonnes for call in each.calls)),
                "km": float(each.parts[Part.KM]),
                "hours": (each.times.returns - each.times.leaves) / 60,
                "litres": float(each.parts[Part.LITRES]),
                "cost": each.cost,
            }
            for number, each in self._numbered()
        ]

    @lazy
    def stop_rows(self) -> list[list[Record]]:
        """For each round. `load` is what is on board on leaving the stop."""
        return [list(self._stops_of(number, each)) for number, each in self._numbered()]

    @lazy
    def unserved_rows(self) -> list[Record]:
        return [
            {"name": each.stop.name, "tonnes": round(each.tonnes, 3), "reason": str(each.reason)}
            for each in self.dispatch.unserved
        ]

    @lazy
    def totals(self) -> Record:
        figures = ("tonnes", "km", "hours", "litres")
        return records.rounded(
            {name: float(sum(row[name] for row in self.round_rows)) for name in figures}
        )

    @lazy
    def journeys(self) -> list[Journey]:
        return [
            Journey(
                str(Reason(AtAStop.TITLE, round=number, truck=each.truck)),
                line,
                list(self._directions(each)),
            )
            for (number, each), line in zip(self._numbered(), self._lines, strict=True)
        ]

    def record(self) -> Record:
        dispatch = self.dispatch
        km_in_file_order = float(sum(each.parts[Part.KM] for each in dispatch.file_order))
        rounds = zip(self.round_rows, self.stop_rows, self.journeys, strict=True)
        return self.envelope(
            deliver=dispatch.job.delivers,
            **records.rounded({"total": float(dispatch.total), "saving": float(dispatch.saving)}),
            **self.totals,
            how_sure=self.how_sure(),
            file_order=records.rounded(
                {"total": float(dispatch.file_order_total), "km": km_in_file_order}
            )
            | {
                "rounds": len(dispatch.file_order),
                "keeps_the_times": dispatch.file_order_keeps_the_times,
            },
            rounds=[
                records.rounded(row)
                | {
                    "stops": stops,
                    "directions": [records.direction_record(d) for d in journey.directions],
                }
                for row, stops, journey in rounds
            ],
            unserved=self.unserved_rows,
        )

    def sheets(self) -> dict[str, Sheet]:
        directions = [
            {"round": number} | records.direction_record(line)
            for number, journey in enumerate(self.journeys, start=1)
            for line in journey.directions
        ]
        return {
            "Stops": Sheet(STOP_COLUMNS, self.all_stops()),
            "Rounds": Sheet(ROUND_COLUMNS, [records.rounded(row) for row in self.round_rows]),
            "Unserved": Sheet(UNSERVED_COLUMNS, self.unserved_rows),
            "Directions": Sheet(("round", "at_km", "text"), directions),
        }

    def all_stops(self) -> list[Record]:
        return [row for rows in self.stop_rows for row in rows]

    def main_table(self) -> Sheet:
        """The stops, and under them the unserved, so that a CSV file loses none."""
        blank = dict.fromkeys((*STOP_COLUMNS, "reason"))
        return Sheet(
            tuple(blank), [blank | row for row in (*self.all_stops(), *self.unserved_rows)]
        )

    def layers(self) -> dict[str, Sheet]:
        rounds = [
            {"route": journey.name, **records.rounded(row), "geometry": journey.line}
            for row, journey in zip(self.round_rows, self.journeys, strict=True)
        ]
        stops = [
            row | {"geometry": shapely.Point(row["lon"], row["lat"])} for row in self.all_stops()
        ]
        return {
            "rounds": Sheet(("route", *ROUND_COLUMNS), rounds),
            "stops": Sheet(STOP_COLUMNS, stops),
        }

    def write(self, scratch: Path, target: Path) -> None:
        if target.suffix.lower() != ".gpx":
            return super().write(scratch, target)
        marks = [
            (f"{row['round']}.{row['number']} {row['name']}", row["lat"], row["lon"])
            for row in self.all_stops()
        ]
        scratch.write_text(gpx_text(self.headline(), self.journeys, marks, CREDIT), "utf-8")
        return None

    def map(self) -> Record:
        places = self.dispatch.places
        unserved = (
            map_layers.marker("blocked", each.stop.position, f"{each.stop.name}: {each.reason}")
            for each in self.dispatch.unserved
            if each.stop.snaps
        )
        layers = [
            map_layers.layer(tr("Rounds"), self._round_items()),
            map_layers.layer(tr("Stops"), self._stop_items()),
            map_layers.layer(tr("Not served"), unserved),
            map_layers.layer(
                tr("Depot"), map_layers.point_items("elevator", places[0], named=True), fixed=True
            ),
            map_layers.pin_layer(self.pins()),
        ]
        legend = [
            {"colour": map_layers.series_colour(i), "text": j.name}
            for i, j in enumerate(self.journeys[:8])
        ]
        focus = [*self._lines, *map_layers.waypoint_shapes(places)]
        return map_layers.whole_map(self.context, focus, layers, legend, background="grey")

    def _numbered(self) -> Iterator[tuple[int, Round]]:
        return enumerate(self.dispatch.rounds, start=1)

    def _against_the_file(self) -> Reason:
        say, dispatch = self.context.say, self.dispatch
        if dispatch.saving >= HALF_A_CENT:
            share = dispatch.saving / dispatch.file_order_total
            return say(RoundsHeadline.SAVES, saving=dispatch.saving, share=share)
        is_as_good = dispatch.file_order_keeps_the_times
        return say(RoundsHeadline.NO_BETTER if is_as_good else RoundsHeadline.MISSES_TIMES)

    def _stops_of(self, number: int, own: Round) -> Iterator[Record]:
        for index, call in enumerate(own.calls):
            stop = self.dispatch.places[call.place]
            lat, lon = (
                (None, None) if self.context.schematic else (round(v, 7) for v in stop.position)
            )
            yield {
                "round": number,
                "truck": own.truck,
                "number": index + 1,
                "name": stop.name,
                "arrival": clock_text(own.times.arrivals[index]),
                "wait_minutes": round(own.times.waits[index], 1),
                "tonnes": round(call.tonnes, 3),
                "load": round(own.loads[index + 1], 3),
                "lat": lat,
                "lon": lon,
            }

    @lazy
    def _lines(self) -> list[shapely.LineString]:
        return [
            shapely.LineString(
                np.vstack([shapely.get_coordinates(path.line) for path in each.paths])
            )
            for each in self.dispatch.rounds
        ]

    def _directions(self, own: Round) -> Iterator[Direction]:
        names = [
            self.dispatch.places[place].name
            for place in (0, *(call.place for call in own.calls), 0)
        ]
        handling = AtAStop.DELIVER if self.dispatch.job.delivers else AtAStop.COLLECT
        at_km = 0.0
        for leg, path in enumerate(own.paths):
            *on_the_way, arrival = directions_of(path, names[leg : leg + 2])
            kind, text = "end", Reason(AtAStop.BACK, name=names[0], time=own.times.returns)
            if leg < len(own.calls):
                tonnes, facts = own.calls[leg].tonnes, {"number": leg + 1, "name": names[leg + 1]}
                phrase = handling if tonnes else AtAStop.VISIT
                kind, text = (
                    "stop",
                    Reason(phrase, **facts, time=own.times.arrivals[leg], tonnes=round(tonnes, 3)),
                )
            for line in (*on_the_way, replace(arrival, kind=kind, text=str(text))):
                is_restart = leg and line.kind == "start"
                yield replace(
                    line, at_km=at_km + line.at_km, kind="turn" if is_restart else line.kind
                )
            at_km += path.km

    def _round_items(self) -> Iterator[Record]:
        lines = map_layers.encode(self._lines, 2e-5)
        for index, (row, journey) in enumerate(zip(self.round_rows, self.journeys, strict=True)):
            rows = [
                (tr("Length"), distance_text(row["km"])),
                (tr("Cost"), self.context.money(row["cost"])),
            ]
            look = {"colour": map_layers.series_colour(index), "weight": 4, "opacity": 0.85}
            yield {"lines": [lines[index]], "title": journey.name, "rows": rows, **look}

    def _stop_items(self) -> Iterator[Record]:
        for index, own in enumerate(self.dispatch.rounds):
            for call, row in zip(own.calls, self.stop_rows[index], strict=True):
                stop = self.dispatch.places[call.place]
                rows = [
                    (tr("Round"), str(row["round"])),
                    (tr("Arrival"), row["arrival"]),
                    (tr("On board"), tonnes_text(row["load"])),
                ]
                look = {"sign": str(row["number"]), "colour": map_layers.series_colour(index)}
                yield map_layers.marker("call", stop.position, stop.name, rows=rows, **look)
