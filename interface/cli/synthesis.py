"""The command that searches over all rules."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import crawlerlab
from crawlerlab.cli.app import Timeout, command
from crawlerlab.cli.searches import Domain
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
    *,
    axioms: Annotated[list[str] | None, Argument(metavar="AXIOM...", help=_AXIOMS)] = None,
    n: Annotated[str, Option("-n", help="The number of agents, or a range such as 2..4.")],
    domain: Domain = "single-peaked",
    count: Annotated[bool, Option("--count", help="Count the rules exactly.")] = False,
    cap: Annotated[int, Option(help="At most this many rules are saved.")] = 1000,
    independence: Annotated[
        bool, Option("--independence", help="For each axiom, find a rule that lacks only it.")
    ] = False,
    characterize: Annotated[
        str | None,
        Option(metavar="RULE", help="List the minimal sets of axioms that only this rule meets."),
    ] = None,
    nearest: Annotated[
        str | None, Option(metavar="RULE", help="Find the rule that differs least from this one.")
    ] = None,
    random: Annotated[bool, Option("--random", help="Search over random rules.")] = False,
    engine: Annotated[str, Option(help="auto, z3 or cpsat.")] = "auto",
    timeout: Timeout = None,
    save: Annotated[Path | None, Option(help="Write the rules found to FILE.py.")] = None,
) -> Printable:
    """Search over all rules for those that satisfy some axioms."""
    if save is not None:
        if save.suffix != ".py":
            raise InputError(f"--save: rules are saved as a .py file, not as {save}")
        require_writable(save)
    # The verb refuses the combinations that its overloads leave out.
    question: dict[str, Any] = {"characterize": characterize, "random": random, "nearest": nearest}
    found = crawlerlab.synthesize(
        *axioms or (),
        n=n,
        domain=domain,
        count=count,
        cap=cap,
        engine=engine,
        timeout=timeout,
        independence=independence,
        **question,
    )
    if save is not None:
        if some := [each for each in found.by_size.values() if each._can_be_saved()]:
            found._require_new(save)
            write_atomically(save, some[-1]._source())
        else:
            print(f"--save: no rule was found, so {save} was not written", file=sys.stderr)
    return found
