"""Haul plans and catchments, as plain data."""
