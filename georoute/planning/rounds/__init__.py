"""Rounds: one truck or a few, many stops.

`stops` joins them to the roads, and `leg_table` estimates every leg at any load. `ordering` asks
PyVRP for orders, `timetable` keeps the clock, and `dispatch` chooses among the orders and has
`legs` price them.
"""
