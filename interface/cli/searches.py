"""Commands that search over all profiles."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import crawlerlab
from crawlerlab.cli.app import Timeout, command
from crawlerlab.files.atomic import require_writable
from crawlerlab.files.formats import problem_writer
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.claims.catalogue import ALL_CLAIMS
from crawlerlab.models.domains import DOMAINS
from crawlerlab.results.common.base import Printable
from crawlerlab.solver.driver import CHOICES
from crawlerlab.verbs.run import run_paper, run_scripts

Domain = Annotated[str, Option(help=f"{', '.join(DOMAINS)}.")]


@command
def check(
    claim: Annotated[
        str, Argument(metavar="CLAIM", help=f"{', '.join(ALL_CLAIMS)}, or FILE.py:NAME.")
    ],
    n: Annotated[str, Option("-n", help="A size (5), a range (2..6), or all.")],
    rules: Annotated[
        list[str] | None, Argument(metavar="[RULE]...", help="The crawler by default.")
    ] = None,
    domain: Domain = "single-peaked",
    engine: Annotated[str, Option(help=f"{', '.join(CHOICES)}.")] = "auto",
    timeout: Timeout = None,
    given: Annotated[
        str | None, Option(help="Only profiles that begin so: 1=o3,2=o1>o2. Or FILE.py:NAME.")
    ] = None,
    reading: Annotated[str | None, Option(help=f"Of the printed g: {', '.join(READINGS)}.")] = None,
    save: Annotated[Path | None, Option(help="Write a counterexample as a problem file.")] = None,
    certificate: Annotated[
        Path | None, Option(metavar="DIR", help="Write the formula and a checked proof.")
    ] = None,
    workers: Annotated[int | None, Option(help="Processes to use; all cores by default.")] = None,
    cluster: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask scheduler to run on.")
    ] = None,
    resume: Annotated[
        Path | None, Option(metavar="FILE", help="Keep finished pieces here.")
    ] = None,
) -> Printable:
    """Prove or refute a claim over all profiles."""
    if save is not None:
        problem_writer(save)
        require_writable(save)
    verdict = crawlerlab.check(
        claim,
        *(rules or ()),
        n=n,
        domain=domain,
        engine=engine,
        timeout=timeout,
        given=given,
        reading=reading,
        certificate=certificate,
        workers=workers,
        cluster=cluster,
        resume=resume,
    )
    if save is not None and verdict.counterexample is not None:
        verdict.counterexample.save(save)
    return verdict


@command
def run(scripts: Annotated[list[Path], Argument(metavar="SCRIPT...")]) -> Printable:
    """Run query scripts. The status is 1 if an expectation is not met."""
    return run_scripts(scripts)


@command
def paper() -> Printable:
    """Check the statements and examples of Tamura and Hosseini's paper."""
    return run_paper()
