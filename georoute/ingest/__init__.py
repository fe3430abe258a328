"""Any source of roads to the same ways, nodes and places; and the files that users bring."""
