"""Documents as HTML: one page that needs nothing else, or a fragment for a notebook."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, Template
from markupsafe import Markup

from crawlerlab.reports.document import Block, Figure, Heading, Table, visible
from crawlerlab.reports.formats.svg import figure_svg


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True,
        trim_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    environment.filters["svg"] = lambda figure: Markup(figure_svg(figure))
    environment.tests["heading"] = lambda block: isinstance(block, Heading)
    environment.tests["figure"] = lambda block: isinstance(block, Figure)
    environment.tests["table"] = lambda block: isinstance(block, Table)
    return environment.from_string((files(__package__) / "page.html").read_text(encoding="utf-8"))


def as_html(blocks: Sequence[Block], origin: Sequence[str], whole: bool = True) -> str:
    title = next((block.text for block in blocks if isinstance(block, Heading)), "crawlerlab")
    return _template().render(blocks=blocks, origin=origin, whole=whole, title=title)
