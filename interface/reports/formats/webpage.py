"""Documents as HTML: one page that needs nothing else, or a fragment for a notebook."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, Template
from markupsafe import Markup

from crawlerlab.reports.document import (
    Block,
    Command,
    Figure,
    Heading,
    Notice,
    Table,
    column_groups,
    visible,
)
from crawlerlab.reports.formats.svg import figure_svg

_LINE, _WIDEST_CELL = 100, 24
"""Characters across a sheet of A4, and in a cell before it wraps."""


def _panels(table: Table) -> list[list[int]]:
    """Columns that would run off the paper continue below."""
    columns = zip(table.header, *table.rows)
    widths = [min(max(map(len, column)), _WIDEST_CELL) for column in columns]
    return list(column_groups(widths, _LINE, gap=3))


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True,
        trim_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    environment.filters["svg"] = lambda figure: Markup(figure_svg(figure))
    environment.filters["panels"] = _panels
    for kind in (Heading, Figure, Table, Notice, Command):
        environment.tests[kind.__name__.lower()] = kind.__instancecheck__
    return environment.from_string((files(__package__) / "page.html").read_text(encoding="utf-8"))


def as_html(blocks: Sequence[Block], origin: Sequence[str], whole: bool = True) -> str:
    top = next((block for block in blocks if isinstance(block, Heading)), None)
    title = top.text if top else "crawlerlab"
    return _template().render(blocks=blocks, origin=origin, whole=whole, title=title, top=top)
