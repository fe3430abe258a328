"""A program written against release 5a60046: every command, flag, HTTP route and Python call.

It runs in a copy of `stored/`, whose files are as that release wrote or read them, and prints what
it got as JSON. `recorded.json` is that output under the release itself. Neither file may be edited
to suit a later release.
"""

import contextlib
import csv
import datetime
import io
import json
import os
import runpy
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import geopandas as gpd
import pandas as pd
import shapely

import georoute
from tests.support.servers import ScriptedServer, serving

DAY = "--date 2027-07-14"
TRIP = f"region.toml --from Westby --to Eastby {DAY}"
POINTS = f"region.toml --from fields.csv --to elevators.csv {DAY}"
FARM = f"liechtenstein --from farm/fields.csv --to farm/elevators.csv {DAY}"
TABLES = ("html", "json", "csv", "xlsx", "geojson", "gpkg")
JSON_COMMANDS = [
    f"route {TRIP}",
    f"route {TRIP} --via Southby --via Weighbridge --method dijkstra",
    f"route {TRIP} --vehicle gaz-3309 --load 1,5",
    f"route region.toml --from Weighbridge --to Southby {DAY} --wet",
    f"route {TRIP} --config init.toml",
    f"route {TRIP} --config euro.toml",
    f"route {TRIP} --config settings.toml",
    f"route {TRIP} --config settings.toml --vehicle van",
    f"route {TRIP} --local local.toml --local local.geojson",
    f"route {TRIP} --local downloaded-local.toml --load 0",
    f"route region.toml --from Yard --to 56.009,36.14 {DAY} --local local.toml",
    f"route paper --from 1 --to 11 --load 0 {DAY}",
    f"route edges.csv --from A --to Z --load 0 --method dijkstra {DAY}",
    f"route --from 56,36 --to 56,36.1 {DAY}",
    f"route valley.graphml --from 56,36 --to 56,36.1 {DAY}",
    f"roads valley.osm --bbox 35.9,55.9,36.03,56.1 {DAY}",
    f"roads --bbox 35.9,55.9,36.3,56.1 --refresh {DAY}",
    f"roads region-bbox.toml {DAY}",
    f"matrix {POINTS}",
    f"matrix region.toml --from fields.csv --to Eastby --via Southby --method dijkstra {DAY}",
    f"plan {POINTS}",
    f"plan {POINTS} --via Southby --method dijkstra --vehicle tractor --load 4",
    f"catchment region.toml --to elevators.csv {DAY}",
    f"catchment region.toml --to Westby --to Eastby --up-to 50 --up-to 120 {DAY}",
]
OTHER_COMMANDS = [
    "--version",
    "--help",
    "route -h",
    "samples",
    "samples --copy copied",
    "init",
    "init --out mine.toml",
    f"route {TRIP} --config georoute.toml",
    f"route liechtenstein --from Balzers --to Ruggell {DAY} --local farm/local.toml",
    f"matrix {FARM}",
    f"plan {FARM}",
    f"matrix {FARM.replace('farm/', 'copied/')} --out copied.json",
    f"plan {FARM.replace('farm/', 'copied/')} --local copied/local.toml --out copied.json",
    f"catchment liechtenstein --to copied/elevators.csv {DAY}",
    f"route region.toml --from Westby --to Island {DAY}",
    f"route region.toml --from Westby --to Nowhere {DAY}",
]
OUTPUTS = {
    f"route {TRIP}": (*TABLES, "gpx"),
    f"roads region.toml {DAY}": (*TABLES, "graphml"),
    f"matrix {POINTS}": TABLES,
    f"plan {POINTS}": TABLES,
    f"catchment region.toml --to Eastby {DAY}": TABLES,
}


def georoute_command(line, *more):
    sys.argv, printed = ["georoute", *line.split(), *more], io.StringIO()
    with contextlib.redirect_stdout(printed):
        try:
            runpy.run_module("georoute", run_name="__main__")
        except SystemExit as end:
            return end.code, printed.getvalue()
    raise AssertionError("The command gave no exit status.")


def json_of(line, *more):
    status, printed = georoute_command(line, *more, "--json")
    return json.loads(printed) if status == 0 else status


def table(frame):
    """A frame's columns in order, and its values."""
    plain = pd.DataFrame(frame.drop(columns="geometry", errors="ignore"))
    return {"columns": list(plain.columns), "rows": json.loads(plain.to_json(orient="records"))}


def contents(path):
    if path.suffix == ".csv":
        return {"columns": next(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))}
    if path.suffix == ".xlsx":
        sheets = pd.read_excel(path, sheet_name=None)
        return {name: {"columns": list(sheet.columns)} for name, sheet in sheets.items()}
    if path.suffix == ".gpkg":
        layers = gpd.list_layers(path).name
        return {
            name: {"columns": table(gpd.read_file(path, layer=name))["columns"]} for name in layers
        }
    if path.suffix == ".geojson":
        return table(gpd.read_file(path))
    if path.suffix == ".json":
        return {f"has {key}": True for key in json.loads(path.read_text("utf-8"))}
    return path.read_text("utf-8").lstrip()[:5].lower()


def commands():
    for line in JSON_COMMANDS:
        yield line, json_of(line)
    for line in OTHER_COMMANDS:
        yield line, georoute_command(line)[0]
    yield "default reports", sorted(path.name for path in Path().glob("*.html"))
    for line, suffixes in OUTPUTS.items():
        paths = [Path(f"{line.split()[0]}-out.{suffix}") for suffix in suffixes]
        georoute_command(line, *(f"--out={path}" for path in paths))
        yield f"{line} --out", {path.suffix: contents(path) for path in paths}


def places(server):
    ring = [[35.9, 55.9], [36.3, 55.9], [36.3, 56.1], [35.9, 55.9]]
    district = {
        "lat": "56",
        "lon": "36.1",
        "boundingbox": ["55.9", "56.1", "35.9", "36.3"],
        "class": "boundary",
        "category": "boundary",
        "type": "administrative",
        "display_name": "Valley district",
        "importance": 0.5,
        "place_rank": 12,
        "geojson": {"type": "Polygon", "coordinates": [ring]},
    }
    server.replies.insert(0, (200, json.dumps([district])))
    yield "--place", json_of(f"roads {DAY}", "--place", "Valley district")
    yield "a region file with a place", json_of(f"roads region-place.toml {DAY}")
    yield "load_region(place=)", georoute.load_region(place="Valley district").name


def http():
    trip = "from=Westby&to=Eastby"
    edits = "close=2&open=5&category=3:IV"
    everything = f"{trip}&via=Southby&method=dijkstra&vehicle=gaz-3309&load=2&date=2027-08-01"
    with serving("region.toml", *DAY.split(), "--host", "127.0.0.1") as address:
        for target in (
            "",
            f"api/route?{trip}",
            f"api/route?{everything}&wet=false&fuel_price=60&{edits}",
            f"api/route.html?{trip}",
            f"api/route.gpx?{trip}",
            f"api/local.toml?{edits}",
            "api/route?from=Westby",
            "api/route?from=Westby&to=Island",
            "openapi.json",
        ):
            try:
                reply = urlopen(address + target)
            except HTTPError as error:
                reply = error
            with reply:
                text, media_type = reply.read().decode(), reply.headers.get_content_type()
            body = json.loads(text) if "json" in media_type else None
            if target == "openapi.json":
                body = {path: dict.fromkeys(item, True) for path, item in body["paths"].items()}
            if "toml" in media_type:
                body = text.partition("\n")[2]
            yield f"GET /{target}", {"status": reply.status, "type": media_type, "body": body}


def attributes(value, names):
    return {name: getattr(value, name) for name in names.split()}


def route_facts(route):
    segment_names = "start end way name km category guessed why driving_minutes"
    return {
        **attributes(route, "km guessed_km km_by_category driving_minutes repair_minutes litres"),
        "cost": attributes(route.cost, "fuel wear production repair fees total"),
        "segments": [
            attributes(segment, segment_names) | {"degrees": segment.geometry.length}
            for segment in route.segments
        ],
        "warnings": route.warnings,
        "degrees": route.geometry.length,
        "frame": table(route.to_geodataframe()),
        "types": [type(value).__name__ for value in (route, route.cost, route.segments[0])],
    }


def result_facts(result):
    result.save("saved.json")
    return {
        "type": type(result) is getattr(georoute, type(result).__name__),
        "summary": result.summary,
        "warnings": result.warnings,
        "dict": result.to_dict() == json.loads(Path("saved.json").read_text("utf-8")),
        "html": "</html>" in result.to_html(),
        "folium": type(result.to_folium()).__name__,
        "frame": {"columns": table(result.to_geodataframe())["columns"]},
    }


def raises(error_type, call):
    try:
        call()
    except error_type as error:
        return isinstance(error.args[0], str)
    return False


def python():
    region = georoute.load_region(
        Path("region.toml"), bbox=(35.9, 55.9, 36.3, 56.1), place=None, config=None, refresh=False
    )
    yield "Region", attributes(region, "name bounds data_date")
    graph = region.to_osmnx()
    edges = sorted(graph.edges(data=True), key=lambda edge: edge[:2])
    keys = ("osmid", "length", "highway", "oneway", "reversed", "category", "guessed")
    yield "to_osmnx", [{key: data[key] for key in keys} for _, _, data in edges]
    router = georoute.Router(
        region,
        config={"climate": "cold"},
        vehicle="gaz-3309",
        load=4.0,
        date=datetime.date(2027, 7, 14),
        wet=False,
        local=["local.toml", {"rule": [{"ways": [4], "category": "III"}]}],
        fuel_price=55,
    )
    start, end = (56.0, 36.0), shapely.Point(36.12, 56.0)
    yield "route", route_facts(router.route(start=start, end=end, via=["Southby"], method="exact"))
    from_graph = georoute.Router(georoute.load_region(graph), date="2027-07-14")
    yield "a graph as the region", from_graph.route(start, end).cost.total
    both = router.compare(start="Westby", end="Eastby", via=(), method="exact")
    routes = {
        name: route_facts(getattr(both, name)) for name in ("cheapest", "shortest", "fastest")
    }
    yield "compare", result_facts(both) | routes | {"saving": both.saving}
    sources, targets = ["Westby", (56.009, 36.03)], {"Silo": end, "Beyond": "Island"}
    yield "matrix", table(router.matrix(sources=sources, targets=targets, via=(), method="exact"))
    trips = router.trips(sources=sources, targets="elevators.csv", via=(), method="exact")
    yield "trips", result_facts(trips) | table(trips.to_dataframe())
    fields = pd.read_csv("fields.csv")
    elevators = gpd.GeoDataFrame({"name": ["Silo"], "price": [9000]}, geometry=[end], crs=4326)
    plan = router.plan(fields=fields, elevators=elevators, via=(), method="exact")
    frames = {"hauls": table(plan.hauls), "unplaced": table(plan.unplaced)}
    yield "plan", result_facts(plan) | attributes(plan, "total saving") | frames
    yield "catchment", result_facts(router.catchment(targets=["Eastby"], up_to=[50, 500]))
    yield "roads", result_facts(router.roads())
    yield "Cost", georoute.Cost(1.0, 2.0, 3.0, 4.0, fees=5.0).total
    yield "names", dict.fromkeys([*georoute.__all__, type(georoute.__version__).__name__], True)
    yield "InputError", raises(georoute.InputError, lambda: router.route("Westby", (57, 36)))
    yield "NoRouteError", raises(georoute.NoRouteError, lambda: router.route("Westby", "Island"))


if __name__ == "__main__":
    with ScriptedServer() as overpass:
        overpass.replies = [(200, Path("valley.osm").read_text("utf-8"))]
        os.environ["GEOROUTE_OVERPASS_URL"] = os.environ["GEOROUTE_NOMINATIM_URL"] = overpass.url
        got = dict([*commands(), *places(overpass), *http(), *python()])
    lines = (f"{json.dumps(call)}: {json.dumps(value)}" for call, value in got.items())
    print("{\n" + ",\n".join(lines) + "\n}")
