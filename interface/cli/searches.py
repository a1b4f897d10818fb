"""Commands that search over all profiles."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import crawlerlab
from crawlerlab.cli.app import Timeout, command
from crawlerlab.files.atomic import require_writable
from crawlerlab.files.formats import problem_writer
from crawlerlab.models.appendix.mappings import MAPPINGS
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.claims.catalogue import ALL_CLAIMS
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.errors import InputError
from crawlerlab.results.claim_list import ClaimList
from crawlerlab.results.common.base import Printable
from crawlerlab.results.problem import Problem
from crawlerlab.solver.driver import CHOICES
from crawlerlab.verbs.run import run_paper, run_scripts

Domain = Annotated[
    str, Option(help=f"{', '.join(DOMAINS)}, a list such as 123,213,321, or FILE.py:NAME.")
]


@command
def check(
    claim: Annotated[
        str | None, Argument(metavar="CLAIM", help="A name from --list, or FILE.py:NAME.")
    ] = None,
    rules: Annotated[
        list[str] | None, Argument(metavar="[RULE]...", help="The crawler by default.")
    ] = None,
    n: Annotated[str | None, Option("-n", help="A size (5), a range (2..6), or all.")] = None,
    listing: Annotated[bool, Option("--list", help="Describe each claim, and stop.")] = False,
    domain: Domain = "single-peaked",
    engine: Annotated[str, Option(help=f"{', '.join(CHOICES)}.")] = "auto",
    timeout: Timeout = None,
    given: Annotated[
        str | None, Option(help="Only profiles that begin so: 1=o3,2=o1>o2. Or FILE.py:NAME.")
    ] = None,
    reading: Annotated[str | None, Option(help=f"Of the printed g: {', '.join(READINGS)}.")] = None,
    mapping: Annotated[str | None, Option(help=f"For bijection: {', '.join(MAPPINGS)}.")] = None,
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
    count: Annotated[bool, Option("--count", help="Count the profiles that fail.")] = False,
) -> Printable:
    """Prove or refute a claim over all profiles."""
    if listing:
        return ClaimList({name: known.summary for name, known in ALL_CLAIMS.items()})
    if claim is None or n is None:
        raise InputError("check needs a claim and a size, as in: check efficient -n 4 (see --list)")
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
        mapping=mapping,
        certificate=certificate,
        workers=workers,
        cluster=cluster,
        resume=resume,
        count=count,
    )
    if save is not None and verdict.counterexample is not None:
        verdict.counterexample.save(save)
    return verdict


@command
def compare(
    rules: Annotated[list[str], Argument(metavar="RULE...", help="Names, or FILE.py:NAME.")],
    problem: Problem | None = None,
    n: Annotated[
        str | None, Option("-n", help="The largest size (from 2 up), or a range (3..4).")
    ] = None,
    welfare: Annotated[
        bool, Option("--welfare", help="Give each agent's ranks over all profiles of size n.")
    ] = False,
    axioms: Annotated[
        list[str] | None,
        Option("--axioms", metavar="A,B,...", help="The rows: names, or FILE.py:NAME."),
    ] = None,
    domain: Domain = "single-peaked",
    timeout: Timeout = None,
) -> Printable:
    """Set rules side by side: by their axioms, by their welfare, or on one problem."""
    listed = axioms and [name.strip() for some in axioms for name in some.split(",")]
    # The verb refuses the combinations that its overloads leave out.
    question: dict[str, Any] = {"n": n, "problem": problem, "welfare": welfare}
    return crawlerlab.compare(
        *rules, axioms=listed or None, domain=domain, timeout=timeout, **question
    )


@command
def run(scripts: Annotated[list[Path], Argument(metavar="SCRIPT...")]) -> Printable:
    """Run query scripts. The status is 1 if an expectation is not met."""
    return run_scripts(scripts)


@command
def paper() -> Printable:
    """Check the statements and examples of Tamura and Hosseini's paper."""
    return run_paper()
