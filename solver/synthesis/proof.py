"""A conflict among axiom instances, laid out as numbered steps.

Each step narrows the allocations left at one problem, by the axioms' direct tests alone. So a
finished proof also confirms the solver's "impossible" independently.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crawlerlab.models.errors import ensure
from crawlerlab.models.synthesis.rule_space import Options, Requirement, RuleSpace
from crawlerlab.solver.job import Job


class Inference(NamedTuple):
    problem: int
    left: Options
    """Empty at a contradiction."""
    by: tuple[Requirement, ...]
    """Empty where a case is supposed."""
    uses: tuple[int, ...]
    """Earlier steps, numbered from 0."""
    depth: int
    """How many suppositions are in force."""


@dataclass(frozen=True)
class Proof:
    conflict: Sequence[Requirement]
    steps: Sequence[Inference]


class _Prover:
    def __init__(self, space: RuleSpace, conflict: Sequence[Requirement], job: Job) -> None:
        self.space, self.job = space, job
        self.links = [r for r in conflict if r.problem != r.other]
        self.steps: list[Inference] = []
        self.contradictions: list[int] = []

    def left(self, latest: dict[int, int], problem: int) -> Options:
        if problem in latest:
            return self.steps[latest[problem]].left
        return self.space.allocations_at(problem)

    def record(self, latest: dict[int, int], step: Inference) -> bool:
        """Add a step. True if it is a contradiction."""
        latest[step.problem] = len(self.steps)
        self.steps.append(step)
        if not step.left:
            self.contradictions.append(latest[step.problem])
        return not step.left

    def narrowings(self, latest: dict[int, int], depth: int) -> Iterator[Inference]:
        allows = self.space.allows
        for link in self.links:
            here, there = self.left(latest, link.problem), self.left(latest, link.other)
            uses = tuple(sorted(latest[k] for k in (link.problem, link.other) if k in latest))
            pairs = [(x, y) for x in here for y in there if allows(link, x, y)]
            for side, (problem, before) in enumerate(((link.problem, here), (link.other, there))):
                left = tuple(sorted({pair[side] for pair in pairs}))
                if len(left) < len(before):
                    yield Inference(problem, left, (link,), uses, depth)

    def refute(self, latest: dict[int, int], depth: int) -> None:
        while step := min(self.narrowings(latest, depth), key=lambda s: len(s.left), default=None):
            self.job.check_time()
            if self.record(latest, step):
                return
        problems = {k for link in self.links for k in (link.problem, link.other)}
        open_ = sorted((size, k) for k in problems if (size := len(self.left(latest, k))) > 1)
        ensure(open_, "the solver's conflict is satisfiable by the direct tests")
        problem = open_[0][1]
        uses = (latest[problem],) if problem in latest else ()
        for x in self.left(latest, problem):
            branch = dict(latest)
            self.record(branch, Inference(problem, (x,), (), uses, depth + 1))
            self.refute(branch, depth + 1)

    def needed(self) -> list[Inference]:
        """The steps that some contradiction rests on, and all suppositions, renumbered."""
        kept = {*self.contradictions, *(k for k, step in enumerate(self.steps) if not step.by)}
        for k in reversed(range(len(self.steps))):
            if k in kept:
                kept.update(self.steps[k].uses)
        number = {old: new for new, old in enumerate(sorted(kept))}
        steps = (self.steps[old] for old in number)
        return [step._replace(uses=tuple(number[k] for k in step.uses)) for step in steps]


def prove(space: RuleSpace, conflict: Sequence[Requirement], job: Job) -> Proof:
    prover = _Prover(space, conflict, job)
    latest: dict[int, int] = {}
    points = [r for r in conflict if r.problem == r.other]
    for problem in dict.fromkeys(r.problem for r in points):
        by = tuple(r for r in points if r.problem == problem)
        left = tuple(
            x for x in space.allocations_at(problem) if all(space.allows(r, x, x) for r in by)
        )
        if prover.record(latest, Inference(problem, left, by, (), 0)):
            break
    else:
        prover.refute(latest, 0)
    return Proof(conflict, prover.needed())
