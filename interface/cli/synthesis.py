"""The command that searches over all rules."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import crawlerlab
from crawlerlab.cli.app import command
from crawlerlab.files.atomic import require_writable, write_atomically
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.errors import InputError
from crawlerlab.results.common.base import Printable

# The table of axioms about chances would import numpy for every command.
_AXIOMS = (
    f"{', '.join(PROPERTIES)}, or FILE.py:NAME. With --random: ex-post-efficient, sd-efficient, "
    "equal-treatment, anonymous, envy-free, strategy-proof, weakly-strategy-proof."
)


@command
def synthesize(
    axioms: Annotated[list[str] | None, Argument(metavar="AXIOM...", help=_AXIOMS)] = None,
    save: Annotated[Path | None, Option(help="Write the rules found to FILE.py.")] = None,
    **options: Any,
) -> Printable:
    """Search over all rules for those that satisfy some axioms."""
    if save is not None:
        if save.suffix != ".py":
            raise InputError(f"--save: rules are saved as a .py file, not as {save}")
        require_writable(save)
    found: crawlerlab.Synthesis = crawlerlab.synthesize(*axioms or (), **options)
    if save is not None:
        if some := [each for each in found.by_size.values() if each._can_be_saved()]:
            found._require_new(save)
            write_atomically(save, some[-1]._source())
        else:
            print(f"--save: no rule was found, so {save} was not written", file=sys.stderr)
    return found
