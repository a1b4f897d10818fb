"""Commands that search over all profiles, or over all rules."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import crawlerlab
from crawlerlab.cli.app import command
from crawlerlab.files.atomic import require_writable, write_atomically
from crawlerlab.files.formats import problem_writer
from crawlerlab.models.claims.catalogue import ALL_CLAIMS
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.errors import InputError
from crawlerlab.results.common.base import Printable
from crawlerlab.results.problem import Problem
from crawlerlab.results.verdict import ClaimList
from crawlerlab.verbs.run import run_paper, run_scripts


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
    save: Annotated[Path | None, Option(help="Write a counterexample as a problem file.")] = None,
    **options: Any,
) -> Printable:
    """Prove or refute a claim over all profiles."""
    if listing:
        return ClaimList({name: known.summary for name, known in ALL_CLAIMS.items()})
    if claim is None or n is None:
        raise InputError("check needs a claim and a size, as in: check efficient -n 4 (see --list)")
    if save is not None:
        problem_writer(save)
        require_writable(save)
    verdict = crawlerlab.check(claim, *(rules or ()), n=n, **options)
    if save is not None and verdict.counterexample is not None:
        verdict.counterexample.save(save)
    return verdict


@command
def compare(
    rules: Annotated[list[str], Argument(metavar="RULE...", help="Names, or FILE.py:NAME.")],
    problem: Problem | None = None,
    **options: Any,
) -> Printable:
    """Set rules side by side: by their axioms, by their welfare, or on one problem."""
    listed = [name.strip() for some in options.pop("axioms") or () for name in some.split(",")]
    found: Printable = crawlerlab.compare(*rules, problem=problem, axioms=listed or None, **options)  # type: ignore[call-overload]
    return found


@command
def run(scripts: Annotated[list[Path], Argument(metavar="SCRIPT...")]) -> Printable:
    """Run query scripts. The status is 1 if an expectation is not met."""
    return run_scripts(scripts)


@command
def paper() -> Printable:
    """Check the statements and examples of Tamura and Hosseini's paper."""
    return run_paper()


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
