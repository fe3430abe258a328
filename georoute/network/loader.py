"""Get a source's network from the cache, or read, clip and build it."""

from dataclasses import replace

from georoute._progress import task
from georoute.errors import InputError
from georoute.geo.coordinates import box_order_hint, box_round
from georoute.language import tr
from georoute.map_sources.extract import Extract
from georoute.map_sources.source import Source
from georoute.network import cache
from georoute.network.build import build_network
from georoute.network.road_network import Network


def load_network(source: Source, classes: tuple[str, ...]) -> Network:
    """`classes` are the values of `highway` that count as roads."""

    def build() -> Network:
        whole = extract = source.read(classes, source.clip).with_cuts_marked()
        if source.clip and whole.schematic:
            raise InputError(
                tr("{name} is an edge table, which has no coordinates to clip.", name=source.name)
            )
        if source.clip and whole.segments().any():
            extract = whole.clipped(source.clip)
        with task(tr("Building the road graph")):
            network = build_network(replace(extract, renumbered=source.renumbered))
        if network is None:
            raise InputError(_why_no_roads(source, whole))
        return network

    key = source.digest and cache.key_of(source.digest, source.clip, source.renumbered, classes)
    network = cache.cached_network(key, build)
    network.extract.notes.extend(source.notes)
    return network


def _why_no_roads(source: Source, whole: Extract) -> str:
    if source.download:
        box, tiles = source.download
        for tile in tiles:  # An empty answer may be the server's fault, so it is not kept.
            tile.unlink(missing_ok=True)
        meant = box.swapped if max(abs(box.west), abs(box.east)) <= 90 else None
        return tr("There are no roads in the box {box}.", box=box) + f" {box_order_hint(meant)}"
    known, hint = whole.segments(), box_order_hint()
    if source.clip and known.any():
        lat, lon = whole.lat[known], whole.lon[known]
        covered = box_round([(lat.min(), lon.min()), (lat.max(), lon.max())])
        hint += " " + tr("The file covers {box}.", box=covered)
        if source.clip.swapped.overlaps(covered):
            hint = box_order_hint(source.clip.swapped)
    if source.clip and (known.any() or not len(whole.way_id)):
        return tr(
            "{name} has no roads in the box {box}. {hint}",
            name=source.name,
            box=source.clip,
            hint=hint,
        )
    sentences = [tr("{name} has no roads that a truck can drive.", name=source.name)]
    if len(whole.way_id):
        sentences.append(tr("Its ways name nodes that it lacks."))
    return " ".join([*sentences, tr("Use another extract.")])
