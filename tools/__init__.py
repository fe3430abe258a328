"""Commands for those who work on georoute. They are not installed with it."""
