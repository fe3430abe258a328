"""The report and files of a catchment."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import shapely

from georoute._text import distance_text
from georoute.planning.catchment import CatchmentArea
from georoute.report import records, scene
from georoute.report.document import Document
from georoute.report.wording import Context, amount_text, share_text
from georoute.report.writers import Record, Sheet
from georoute.routing.values import Pin

_MOST_DRAWN = 40_000
_RAMP = 12  # shades in colours.css
_ROAD_COLUMNS = ("way", "name", "lat", "lon", "km", "to", "cost", "up_to")


class CatchmentDocument(Document):
    template = "catchment.html"

    def __init__(self, area: CatchmentArea, context: Context) -> None:
        super().__init__(context)
        self.area = area
        self.names = [target.name for target in area.targets]

    def headline(self) -> str:
        km, limit = self.area.km().sum(axis=0), self.context.money(self.area.limits[-1])
        goal = self.names[0] if len(km) == 1 else f"one of the {len(km)} destinations"
        text = f"From {distance_text(km.sum())} of road, a trip to {goal} costs at most {limit}"
        if len(km) == 1 or not km.any():
            return f"{text}."
        share = share_text(km.max(), km.sum())
        return f"{text}; {self.names[km.argmax()]} is the cheapest from {share} of it."

    def pins(self) -> Sequence[Pin]:
        return self.area.pins

    def notes(self) -> list[str]:
        return [*self.area.left_out, *super().notes()]

    @cached_property
    def bands(self) -> list[Record]:
        return [
            {
                "up_to": limit,
                "km": round(float(km.sum()), 3),
                "targets": [
                    {"to": name, "km": round(float(k), 3)}
                    for name, k in zip(self.names, km, strict=True)
                ],
            }
            for limit, km in zip(self.area.limits, self.area.km(), strict=True)
        ]

    @cached_property
    def places(self) -> list[Record]:
        return [
            {"from": name, "to": self.names[target], **records.path_figures(trip.cheapest)}
            for name, target, trip in self.area.places
        ]

    def record(self) -> Record:
        return self.envelope(bands=self.bands, places=self.places)

    def sheets(self) -> dict[str, Sheet]:
        bands = [{"up_to": band["up_to"], **row} for band in self.bands for row in band["targets"]]
        return {
            "Bands": Sheet(("up_to", "to", "km"), bands),
            "Places": Sheet(("from", "to", "total", "km", "driving_minutes"), self.places),
        }

    def main_table(self) -> Sheet:
        network, pieces = self.context.tariff.network, self.area.pieces
        lines = network.pieces(pieces.edge, pieces.start, pieces.end)
        middles = shapely.get_coordinates(
            shapely.line_interpolate_point(lines, 0.5, normalized=True)
        )
        rows = [
            {
                "way": network.way_id(edge),
                "name": network.label(edge),
                "lat": None if self.context.schematic else lat,
                "lon": None if self.context.schematic else lon,
                "km": km,
                "to": self.names[pieces.target[index]],
                "cost": cost,
                "up_to": self.area.limits[pieces.band[index]],
                "geometry": None if self.context.schematic else lines[index],
            }
            for index, (edge, (lon, lat), km, cost) in enumerate(
                zip(
                    pieces.edge.tolist(),
                    middles.round(6).tolist(),
                    pieces.km.round(3).tolist(),
                    pieces.cost.round(2).tolist(),
                    strict=True,
                )
            )
        ]
        return Sheet(_ROAD_COLUMNS, rows)

    def layers(self) -> dict[str, Sheet]:
        return {"catchment": self.main_table()}

    def band_colour(self, band: int) -> str:
        return f"band-{round(band * (_RAMP - 1) / max(len(self.area.limits) - 1, 1))}"

    def scene(self) -> Record:
        area, groups = self.area, list(self._groups())

        def items(by_band: bool) -> Iterator[Record]:
            for band, target, lines, _ in groups:
                yield {
                    "lines": lines,
                    "colour": self.band_colour(band) if by_band else scene.series_colour(target),
                    "weight": 2.5,
                    "title": f"Up to {self.context.money(area.limits[band])}",
                    "rows": [("Cheapest", self.names[target])],
                }

        several = len(self.names) > 1
        costs = [
            {
                "colour": self.band_colour(band),
                "text": f"up to {amount_text(limit)} {self.context.currency}",
            }
            for band, limit in enumerate(area.limits)
        ]
        owners = [
            {"colour": scene.series_colour(i), "text": name}
            for i, name in enumerate(self.names[:12])
        ]
        layers = [
            scene.layer("Cost of the trip", items(True), canvas=True, choice=several, legend=costs),
            scene.layer(
                "Cheapest destination",
                items(False) if several else (),
                on=False,
                canvas=True,
                choice=True,
                legend=owners,
            ),
            scene.layer(
                "Destinations", scene.terminal_items("elevator", area.targets, coloured=several)
            ),
            scene.pin_layer(self.pins()),
        ]
        focus = [*(box for *_, box in groups), *scene.terminal_points(area.targets)]
        return scene.scene(self.context, focus, layers, [], background="grey")

    def _groups(self) -> Iterator[tuple[int, int, list[list[int]], shapely.Geometry]]:
        """The lines of each band and target, and their envelope."""
        atlas, pieces = self.context.tariff.atlas, self.area.pieces
        drawn = np.isin(pieces.edge, scene.most_important(atlas, pieces.edge, _MOST_DRAWN))
        lines = atlas.network.pieces(pieces.edge[drawn], pieces.start[drawn], pieces.end[drawn])
        group = (pieces.band * len(self.names) + pieces.target)[drawn]
        for number in np.unique(group)[::-1].tolist():
            merged = shapely.line_merge(shapely.multilinestrings(lines[group == number]))
            if not merged.is_empty:
                encoded = scene.encode(shapely.get_parts(merged), 4e-5)
                yield number // len(self.names), number % len(self.names), encoded, merged.envelope
