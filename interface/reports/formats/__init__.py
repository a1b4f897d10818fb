"""Which renderer serves each kind of report. Each is imported when it is first used."""

from collections.abc import Callable, Sequence
from pathlib import Path
from pkgutil import resolve_name

from crawlerlab.models.errors import lookup
from crawlerlab.reports.document import Block

Renderer = Callable[[Sequence[Block], Sequence[str]], str | bytes]

RENDERERS = {
    ".html": "webpage:as_html",
    ".svg": "svg:as_svg",
    ".tex": "latex:as_latex",
    ".md": "plain:as_markdown",
    ".csv": "plain:as_csv",
    ".xlsx": "spreadsheet:as_xlsx",
    ".txt": "plain:as_plain_text",
}


def renderer(path: Path) -> Renderer | None:
    """None for JSON, which is written from the result itself."""
    name = lookup("kind of report", path.suffix.lower(), {**RENDERERS, ".json": None})
    found: Renderer | None = resolve_name(f"{__name__}.{name}") if name else None
    return found
