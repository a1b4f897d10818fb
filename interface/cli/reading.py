"""The options that say how a problem file is read."""

from pathlib import Path
from typing import Annotated

import typer


def reading_options(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A problem file.")],
    layout: Annotated[
        str | None, typer.Option(help="What a table's cells are: orders or ranks.")
    ] = None,
    agents: Annotated[str | None, typer.Option(help="Keep agents by position: 1-14.")] = None,
    endowment: Annotated[
        str | None, typer.Option(help="identity (k-th agent, k-th object listed), random or none.")
    ] = None,
    break_ties: Annotated[str | None, typer.Option(help="listed or random.")] = None,
    seed: Annotated[int | None, typer.Option(help="Seed for whatever is drawn at random.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's encoding: cp1250.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of an .xlsx file.")] = None,
) -> None:
    """Only the signature is used."""
