"""Lay the farm's own rules on the network: find their roads, cut edges and add new roads."""
