"""A route on a map, as a Python user would script it: ROADS.osm LAT,LON LAT,LON OUT.html."""

import sys

import folium
import osmnx as ox


def main(roads: str, start: str, end: str, out: str) -> None:
    lats, lons = zip(*(map(float, point.split(",")) for point in (start, end)), strict=True)
    graph = ox.add_edge_travel_times(ox.add_edge_speeds(ox.graph_from_xml(roads), fallback=30))
    path = ox.shortest_path(graph, *ox.nearest_nodes(graph, lons, lats), weight="travel_time")
    page = folium.Map((lats[0], lons[0]))
    folium.GeoJson(ox.graph_to_gdfs(graph, nodes=False)[["geometry"]]).add_to(page)
    folium.GeoJson(ox.routing.route_to_gdf(graph, path)[["geometry"]]).add_to(page)
    page.save(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
