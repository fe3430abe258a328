"""Tags to facts: category, speed, direction, access and limits. Pure functions over the tables."""
