"""From what the user wrote to a place on the roads."""

from collections.abc import Sequence
from typing import NamedTuple

from georoute.errors import InputError
from georoute.ingest.sites import Site
from georoute.network.places import Gazetteer
from georoute.network.snapping import Anchor, OffRoadError
from georoute.routing.tariff import Tariff


class Terminal(NamedTuple):
    """One of many points. If it is too far from a road, it has a reason instead of an anchor."""

    site: Site
    name: str
    anchor: Anchor | None
    reason: str = ""


def anchor_of(site: Site, gazetteer: Gazetteer, tariff: Tariff) -> Anchor:
    location = gazetteer.locate(site.location) if isinstance(site.location, str) else site.location
    if tariff.network.extract.schematic and not isinstance(location, int):
        raise InputError("An edge table has no coordinates. Name one of its vertices.")
    return tariff.snapper.anchor(location, site.name, tariff.settings.trip.max_distance_to_road_km)


def terminals_of(sites: Sequence[Site], gazetteer: Gazetteer, tariff: Tariff) -> list[Terminal]:
    """A point off the roads does not stop the rest. One that cannot be understood does."""
    terminals = []
    for site in sites:
        try:
            anchor = anchor_of(site, gazetteer, tariff)
            terminals.append(Terminal(site, anchor.name, anchor))
        except InputError as error:
            if isinstance(error, OffRoadError) and not error.looks_swapped:
                terminals.append(Terminal(site, site.name or str(site.location), None, str(error)))
                continue
            swapped = " The coordinates look swapped." if isinstance(error, OffRoadError) else ""
            raise InputError(
                f"{site.where}: {error}{swapped}" if site.where else str(error)
            ) from None
    return terminals
