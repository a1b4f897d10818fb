"""The command that searches over all rules."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import crawlerlab
from crawlerlab.cli.app import Timeout, command
from crawlerlab.cli.searches import Domain
from crawlerlab.files.atomic import require_writable
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.errors import InputError
from crawlerlab.results.common.base import Printable


@command
def synthesize(
    axioms: Annotated[
        list[str], Argument(metavar="AXIOM...", help=f"{', '.join(PROPERTIES)}, or FILE.py:NAME.")
    ],
    n: Annotated[str, Option("-n", help="The number of agents.")],
    domain: Domain = "single-peaked",
    count: Annotated[bool, Option("--count", help="Count the rules, up to the cap.")] = False,
    cap: Annotated[int, Option(help="Where the count stops.")] = 1000,
    engine: Annotated[str, Option(help="auto, z3 or cpsat.")] = "auto",
    timeout: Timeout = None,
    save: Annotated[Path | None, Option(help="Write the rules found to FILE.py.")] = None,
) -> Printable:
    """Search over all rules for those that satisfy some axioms."""
    if save is not None:
        if save.suffix != ".py":
            raise InputError(f"--save: rules are saved as a .py file, not as {save}")
        require_writable(save)
    found = crawlerlab.synthesize(
        *axioms, n=n, domain=domain, count=count, cap=cap, engine=engine, timeout=timeout
    )
    if save is not None and found.verdict == "exists":
        found.save(save)
    return found
