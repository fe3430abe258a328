"""A vehicle on a category to money and minutes; the delay curve."""
