"""A contraction hierarchy whose shortcuts carry Pareto sets, for many exact trips at once.

`order` ranks the edges once for a network, and `turn_graph` lays out what one vehicle may drive.
`contraction` adds the shortcuts of one objective, and `witnesses` drops the needless ones. A query
is `climbing` from both ends, `meeting` at the top, and `unpacking` the answer into steps or totals.
docs/methods.md has the argument.
"""
