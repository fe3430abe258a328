"""Routes, their comparison and their explanation, as plain data."""
