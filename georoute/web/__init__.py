"""The web page and its HTTP API: a thin shell over the public API."""
