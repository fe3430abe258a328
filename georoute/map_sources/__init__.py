"""Bring roads from any source (an OSM file, a download, a graph, a table) to one `Extract`."""
