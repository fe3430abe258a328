"""Which of OSM's tags the road rules read, and the facts of our own that ride among them."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

# Our own keys start with `@`. A key of that form in the source is dropped.
IS_NODE = "@node"
TABLE_CATEGORY = "@category"  # given in an edge table
GRAPH_CATEGORY = "@edited"  # set on an edge of an osmnx graph
MERGED = "@merged"  # The edge stands for several ways that osmnx made into one.
OWN_ROAD = "@own"  # drawn in a local rule
CATEGORY_BY_TAGS = "category_by_tags"  # on the edges of a graph that we export
ALL_OF = "|"  # joins the values of merged ways, all of which must hold

_LIMIT_KEYS = "max(?:weight|weightrating|gcweight|axleload|height|width|length)"
_ACCESS_KEYS = "access|vehicle|motor_vehicle|motorcar|goods|hgv|agricultural|trailer"
_SUFFIXES = f"(?::(?:{_ACCESS_KEYS}|physical|forward|backward|conditional|max_gvwr))*"
NODE_KEYS = f"(?:{_ACCESS_KEYS}|{_LIMIT_KEYS}){_SUFFIXES}|barrier|locked|ford|flood_prone"
_WAY_KEYS = (
    f"{NODE_KEYS}|(?:oneway|maxspeed|toll){_SUFFIXES}|highway|route|duration|surface|tracktype|"
    "smoothness|junction|motorroad|bridge|tunnel|seasonal|winter_road|ice_road|width|@[a-z]+"
)
is_node_key = re.compile(NODE_KEYS).fullmatch
is_way_key = re.compile(_WAY_KEYS).fullmatch
