"""The road graph as arrays, its cache, the farm's own edits to it, and joining points to it."""
