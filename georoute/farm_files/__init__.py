"""Read what a farm brings: its tables, points, outlines and local rules."""
