"""Which renderer serves each kind of report. Each is imported when it is first used."""

from collections.abc import Callable, Sequence
from pathlib import Path
from pkgutil import resolve_name

from crawlerlab.models.errors import InputError, lookup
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
FRAGMENTS = {".tex": "latex_fragment:as_fragment"}


def renderer(path: Path, fragment: bool = False) -> Renderer | None:
    """None for JSON, which is written from the result itself."""
    if fragment and path.suffix.lower() not in FRAGMENTS:
        raise InputError(f"--fragment writes LaTeX, so it needs -o FILE.tex, not {path}")
    table = FRAGMENTS if fragment else {**RENDERERS, ".json": None}
    name = lookup("kind of report", path.suffix.lower(), table)
    found: Renderer | None = resolve_name(f"{__name__}.{name}") if name else None
    return found
