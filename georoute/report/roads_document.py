"""The report and files of the classified network."""

from collections import Counter
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from georoute._text import distance_text
from georoute.network.osmnx_graph import to_osmnx
from georoute.report import records, scene
from georoute.report.document import FORMATS, Document
from georoute.report.wording import share_text
from georoute.report.writers import Record, Sheet
from georoute.roads.verdict import AGAINST_THE_FLOW, Access
from georoute.routing.tariff import Tariff
from georoute.settings.schema import CATEGORIES

MOST_DRAWN = 30_000
_COLUMNS = (*records.SEGMENT_COLUMNS, "highway", "access", "rule")


class RoadsDocument(Document):
    template = "roads.html"
    formats = (*FORMATS, ".graphml")

    @cached_property
    def edges(self) -> np.ndarray:
        return np.flatnonzero(~self.context.tariff.network.is_control)

    @cached_property
    def drawn(self) -> np.ndarray:
        return scene.most_important(self.context.tariff.atlas, self.edges, MOST_DRAWN)

    @cached_property
    def categories(self) -> list[Record]:
        roads = self.context.tariff.atlas.roads
        km = np.bincount(roads.profile, roads.network.km)
        return [
            {
                "category": name,
                "km": round(float(km[roads.category == index].sum()), 3),
                "guessed_km": round(float(km[(roads.category == index) & roads.guessed].sum()), 3),
            }
            for index, name in enumerate(CATEGORIES)
        ]

    @cached_property
    def unread(self) -> list[Record]:
        """The tag values that are not understood, and on how many ways or nodes each stands."""
        tariff, found = self.context.tariff, Counter[str]()
        roads, network = tariff.atlas.roads, tariff.network
        nodes = network.extract.node_id[network.span[:, 0]]
        objects = np.unique(
            [roads.profile, np.where(network.is_control, nodes, network.way)], axis=1
        )
        for index, count in enumerate(np.bincount(objects[0]).tolist()):
            verdicts = tariff.verdicts[2 * roads.group[index] :][:2]
            tags = {*roads.profiles[index].grade.unread, *verdicts[0].unread, *verdicts[1].unread}
            found.update(dict.fromkeys(sorted(tags), count))
        return [{"tag": tag, "count": count} for tag, count in found.most_common()]

    def total(self, figure: str) -> float:
        return round(sum(row[figure] for row in self.categories), 3)

    def headline(self) -> str:
        km, guessed_km = self.total("km"), self.total("guessed_km")
        guesses = (
            f"the category is a guess on {share_text(guessed_km, km)} of it"
            if guessed_km
            else "no category is a guess"
        )
        return f"The region has {distance_text(km)} of road; {guesses}."

    def record(self) -> Record:
        return self.envelope(
            km=self.total("km"),
            guessed_km=self.total("guessed_km"),
            km_by_category={row["category"]: row["km"] for row in self.categories},
            guessed_km_by_category={row["category"]: row["guessed_km"] for row in self.categories},
            not_understood=self.unread,
        )

    def sheets(self) -> dict[str, Sheet]:
        tariff = self.context.tariff
        lines = (
            [None] * len(self.edges) if self.context.schematic else tariff.network.lines(self.edges)
        )
        pairs = zip(self.edges.tolist(), lines, strict=True)
        return {
            "Roads": Sheet(
                _COLUMNS, [edge_record(tariff, e) | {"geometry": line} for e, line in pairs]
            )
        }

    def layers(self) -> dict[str, Sheet]:
        return {"roads": self.main_table()}

    def write(self, path: Path, suffix: str) -> None:
        if suffix == ".graphml":
            import osmnx

            osmnx.save_graphml(to_osmnx(self.context.tariff.atlas.roads), path)
        else:
            super().write(path, suffix)

    def scene(self) -> Record:
        tariff, network = self.context.tariff, self.context.tariff.network
        ways: dict[tuple[int, int], Record] = {}
        lines = scene.encode(network.lines(self.drawn), 2e-5)
        for edge, line in zip(self.drawn.tolist(), lines, strict=True):
            key = (network.way[edge], tariff.atlas.roads.profile[edge])
            if key not in ways:
                ways[key] = edge_item(tariff, edge) | {"lines": []}
            ways[key]["lines"].append(line)
        layers = [
            scene.layer(
                f"Category {name}" if name else "Ferries",
                (item for item in ways.values() if item["colour"] == scene.category_colour(name)),
                canvas=True,
            )
            for name in (None, *CATEGORIES[::-1])
        ]
        closed = [line for item in ways.values() if item["closed"] for line in item["lines"]]
        barred = [{"lines": closed, "colour": "blocked", "weight": 4}] if closed else []
        layers.append(
            scene.layer("Closed to this vehicle", barred, on=False, canvas=True, key="blocked")
        )
        focus = [shapely.box(*network.bounds)]
        return scene.scene(self.context, focus, layers, scene.category_legend(), background=None)


def edge_record(tariff: Tariff, edge: int) -> Record:
    network, profile = tariff.network, tariff.atlas.roads.profile_of(edge)
    kindest, strictest = sorted(
        (tariff.verdict(2 * edge + d) for d in (0, 1)), key=lambda v: v.access
    )
    one_way = kindest.access == Access.OPEN and strictest.access == Access.CLOSED
    return {
        "from": network.vertex_name(network.ends[edge, 0]),
        "to": network.vertex_name(network.ends[edge, 1]),
        "way": network.way_id(edge),
        "name": network.label(edge),
        "km": round(float(network.km[edge]), 3),
        "category": CATEGORIES[profile.grade.category] if profile.grade.category >= 0 else None,
        "guessed": profile.grade.guessed,
        "why": profile.grade.why,
        "highway": profile.tags.get("highway"),
        "access": "one way" if one_way else kindest.access.name.lower().replace("_", " "),
        "rule": (kindest.tag or strictest.tag).removesuffix(AGAINST_THE_FLOW) or None,
    }


def edge_item(tariff: Tariff, edge: int) -> Record:
    """How a road is drawn, and its popup."""
    record = edge_record(tariff, edge)
    rows = [
        ("Category", f"{record['category'] or 'none'}{', guessed' * record['guessed']}"),
        ("Why", record["why"]),
        ("Access", ": ".join(filter(None, (record["access"], record["rule"])))),
    ]
    return {
        "colour": scene.category_colour(record["category"]),
        "dash": record["guessed"],
        "weight": 2.2 if record["category"] == "I" else 1.7,
        "closed": record["access"] == "closed",
        "restricted": record["access"] in ("closed", "ends only"),
        "title": record["name"] or "Unnamed road",
        "rows": rows,
        "link": tariff.network.link(tariff.network.osm_object(edge)),
    }
