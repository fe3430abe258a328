"""The page's templates, which may use the reports' parts."""

import functools
from pathlib import Path
from typing import Any

import jinja2

from georoute.report.pages import TEMPLATES, templates


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@functools.cache
def _environment() -> jinja2.Environment:
    own = Path(__file__).parent / "templates"
    return templates().overlay(loader=jinja2.FileSystemLoader([own, TEMPLATES]))
