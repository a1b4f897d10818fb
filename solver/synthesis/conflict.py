"""Reducing an impossibility to a minimal set of axiom instances."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import TypeVar

from crawlerlab.models.circuit import Lit
from crawlerlab.models.errors import Bug
from crawlerlab.models.synthesis.rule_space import Requirement, RuleSpace
from crawlerlab.solver import engines
from crawlerlab.solver.engines.base import Engine
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.encoding import Choices

T = TypeVar("T")

_ATTEMPTS = 12
"""Minimal sets differ in size, and a shorter proof is worth a few tries."""


def _switched(
    choices: Choices, requirements: Sequence[Requirement], engine: str, job: Job
) -> tuple[Engine, dict[Lit, Requirement]]:
    every = job.track(requirements, "finding the conflict", len(requirements))
    switches = {s: requirement for requirement in every if (s := choices.switch(requirement))}
    return engines.load(engine, choices.circuit.cnf(), job), switches


def minimal_core(core: Callable[[list[T]], list[T] | None], items: list[T]) -> list[T] | None:
    """Drop items that conflict, the last first, until each one that is left is needed.

    `core` returns a part of its items that still conflicts, or None if they do not conflict.
    """
    needed: list[T] = []
    if (untried := core(items)) is None:
        return None
    while untried:
        item = untried.pop()
        if (smaller := core(needed + untried)) is None:
            needed.append(item)
        else:
            untried = [other for other in smaller if other not in needed]
    return needed[::-1]


def _shrink(solver: Engine, switches: list[Lit]) -> list[Lit]:
    def core(assumed: list[Lit]) -> list[Lit] | None:
        if solver.solve(assumed) is not None:
            return None
        used = solver.core()
        return [switch for switch in assumed if switch in used]

    if (needed := minimal_core(core, switches)) is None:
        raise Bug("requirements that were shown to conflict have a solution")
    return needed[::-1]


def minimal_conflict(
    space: RuleSpace, culprits: Iterable[int], links: Sequence[Requirement], engine: str, job: Job
) -> list[Requirement]:
    """Shrink some problems and links that admit no rule. Only the axioms' direct tests are used."""
    involved = sorted({*culprits, *(k for link in links for k in (link.problem, link.other))})
    options = {k: space.options(k) for k in job.track(involved, "listing options", len(involved))}
    stuck = [problem for problem, left in options.items() if not left][:1]
    needed: list[Requirement] = []
    if not stuck:
        # First the links alone, among the options that the other axioms leave.
        solver, switches = _switched(Choices(space, options), links, engine, job)
        random, order, cores = Random(0), list(switches), []
        for _ in job.track(range(_ATTEMPTS if len(order) < 5000 else 1), "shortening", None):
            cores.append(_shrink(solver, order))
            random.shuffle(order)
        needed = [switches[switch] for switch in min(cores, key=len)]
    problems = sorted({*stuck, *(k for link in needed for k in (link.problem, link.other))})
    choices = Choices(space, {k: space.allocations_at(k) for k in problems})
    solver, switches = _switched(choices, needed + space.point_requirements(problems), engine, job)
    return [switches[switch] for switch in sorted(_shrink(solver, list(switches)))]
