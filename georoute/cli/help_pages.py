"""Commands whose --help is in the language spoken."""

import inspect
from typing import Any

from typer.core import TyperCommand, TyperGroup

from georoute.language import translated
from georoute.language.libraries import retold


def help_texts(command: Any) -> list[tuple[Any, str]]:
    """Where the texts of one help page are: each as its holder and the attribute's name."""
    holders = [command, *getattr(command, "commands", {}).values(), *command.params]
    places = [(holder, name) for holder in holders for name in ("help", "metavar")]
    return [(holder, name) for holder, name in places if getattr(holder, name, None)]


class _Translating:
    """typer builds its commands anew for each run, so they can be changed in place."""

    def get_help(self, context: Any) -> str:
        for holder, name in help_texts(self):
            setattr(holder, name, translated(inspect.cleandoc(getattr(holder, name))))
        return retold(super().get_help(context))  # type: ignore[misc]


class Command(_Translating, TyperCommand):
    """One of georoute's commands."""


class Program(_Translating, TyperGroup):
    """georoute itself."""
