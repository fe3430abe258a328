"""Validated, frozen settings: the shipped tables with the user's file laid over them."""
