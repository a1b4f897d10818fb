"""Commands that search over all profiles."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import crawlerlab
from crawlerlab.api.result import Printable
from crawlerlab.api.scripts import run_paper
from crawlerlab.cli.app import command
from crawlerlab.files.atomic import require_writable
from crawlerlab.files.formats import problem_writer
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.theorems import CLAIMS

Domain = Annotated[str, Option(help=f"{', '.join(DOMAINS)}.")]
Engine = Annotated[str, Option(help="auto, z3 or cpsat.")]
Timeout = Annotated[float | None, Option(help="Answer unknown after this many seconds.")]


@command
def check(
    claim: Annotated[str, Argument(metavar="CLAIM", help=f"{', '.join(CLAIMS)}.")],
    n: Annotated[str, Option("-n", help="A size (5) or a range (2..6).")],
    rules: Annotated[
        list[str] | None, Argument(metavar="[RULE]...", help="The crawler by default.")
    ] = None,
    domain: Domain = "single-peaked",
    engine: Engine = "auto",
    timeout: Timeout = None,
    save: Annotated[Path | None, Option(help="Write a counterexample as a problem file.")] = None,
) -> Printable:
    """Prove or refute a claim over all profiles."""
    if save is not None:
        problem_writer(save)
        require_writable(save)
    verdict = crawlerlab.check(
        claim, *(rules or ()), n=n, domain=domain, engine=engine, timeout=timeout
    )
    if save is not None and verdict.counterexample is not None:
        verdict.counterexample.save(save)
    return verdict


@command
def paper() -> Printable:
    """Check the statements and examples of Tamura and Hosseini's paper."""
    return run_paper()
