"""Points, boxes and lengths on the Earth."""
