"""Documents as LaTeX that a paper can take in with \\input."""

import re
from collections.abc import Iterator, Sequence

from crawlerlab.reports.document import Block, Figure, Heading, Table, visible
from crawlerlab.reports.formats.latex import escape, letters_without_font, picture, tabulars

_OBJECT = r"\bo([0-9]+)\b"
_CHAIN = re.compile(
    rf"{_OBJECT}(?: \\text(?:greater|less)\{{\}} {_OBJECT})*(?: \\textless\{{\}} \.\.\.)?"
)
_PACKAGES = {
    r"\arraybackslash": r"\usepackage{array}",
    r"\toprule": r"\usepackage{booktabs}",
    r"\resizebox": r"\usepackage{graphicx}",
    r"\begin{tikzpicture}": r"\usepackage{tikz}",
}


def _in_math(chain: re.Match[str]) -> str:
    text = re.sub(_OBJECT, lambda o: f"o_{o[1]}" if len(o[1]) == 1 else f"o_{{{o[1]}}}", chain[0])
    for plain, symbol in ((r"\textgreater{}", r"\succ"), (r"\textless{}", "<"), ("...", r"\dots")):
        text = text.replace(plain, symbol)
    return f"${text}$"


def _fitted(content: str) -> str:
    """Shrunk only if it is wider than the paper's column."""
    return rf"\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{{content}}}\par"


def _parts(block: Block) -> Iterator[str]:
    if isinstance(block, Table):
        yield from (r"\begin{center}\small", *map(_fitted, tabulars(block)), r"\end{center}")
    elif isinstance(block, Figure):
        yield from (r"\begin{center}", _fitted("\n".join(picture(block.drawing))), r"\nopagebreak")
        yield from (rf"{{\small {escape(block.caption)}\par}}", r"\end{center}")
    elif isinstance(block, Heading):
        # Sections are the paper's own.
        yield rf"\noindent\textbf{{{escape(block.text)}}}\par\nopagebreak"
    else:
        yield rf"\noindent {escape(block.text)}"


def as_fragment(blocks: Sequence[Block], origin: Sequence[str]) -> str:
    body = _CHAIN.sub(_in_math, "\n\n".join("\n".join(_parts(block)) for block in blocks))
    needs = [line for used, line in _PACKAGES.items() if used in body]
    needs += (r"\usepackage[T1]{fontenc}", *letters_without_font(body))
    # `visible` keeps line breaks, and each line must stay in the comment.
    notes = [line for text in origin for line in visible(text).splitlines()]
    comment = [
        "For \\input. With pdfLaTeX, the preamble needs:",
        *(f"  {n}" for n in needs),
        *notes,
    ]
    return "".join(f"% {line}\n" for line in comment) + body + "\n"
