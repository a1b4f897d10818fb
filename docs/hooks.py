"""What MkDocs needs to know about this manual."""

import re
from pathlib import Path
from typing import Any

import griffe
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).parent.parent
OUTSIDE = re.compile(r"\]\(\.\./([^)]+)\)")


def _page_of(path: str) -> str:
    return f"source/{path}.md"


def on_files(files: Files, config: Any) -> Files:
    """Give a page to each file or folder of the project that the manual links to."""
    linked = {
        path
        for page in files.documentation_pages()
        for path in OUTSIDE.findall(page.content_string)
    }
    for path in sorted(linked):
        if (source := ROOT / path).is_dir():
            text = "\n".join(sorted(f.name for f in source.iterdir() if f.suffix in (".py", ".v")))
        elif source.exists():
            text = source.read_text(encoding="utf-8")
        else:
            continue
        page = f"# {path}\n\n`````\n{text}\n`````\n"
        files.append(
            File.generated(
                config, _page_of(path), content=page, inclusion=InclusionLevel.NOT_IN_NAV
            )
        )
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return OUTSIDE.sub(lambda link: f"]({_page_of(link[1])})", markdown)


class FencedExamples(griffe.Extension):
    """Markdown would show a doctest as a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            examples = re.compile(r"^>>> .*(\n.+)*", re.M)
            obj.docstring.value = examples.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
