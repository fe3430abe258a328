"""Results to HTML and files."""
