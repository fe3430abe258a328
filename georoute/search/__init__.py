"""The exact search: arrays in, arcs out. It knows nothing of OSM or currencies.

It minimises `money + f(minutes)` for a curve `f` that never falls. docs/methods.md says how.
"""
