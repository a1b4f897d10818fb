"""Clauses for a choice of one allocation at each problem."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from crawlerlab.models import limits
from crawlerlab.models.circuit import TRUE, Circuit, Lit
from crawlerlab.models.claims.properties.base import PairProperty
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Allocation
from crawlerlab.models.synthesis.rule_space import Options, Requirement, RuleSpace
from crawlerlab.solver.job import Job


class Choices:
    def __init__(self, space: RuleSpace, options: Mapping[int, Options]) -> None:
        self.space, self.circuit = space, Circuit()
        self.literals: dict[int, dict[Allocation, Lit]] = {}
        self._classes: dict[tuple[int, int | None], list[tuple[Allocation, Lit]]] = {}
        self._among: dict[tuple[int, int], Lit] = {}
        for problem, left in options.items():
            # The first true input chooses, and later ones must be false: one model for each choice.
            inputs = [self.circuit.input("a choice") for _ in left[1:]]
            self.literals[problem] = dict(zip(left, self.circuit.first([*inputs, TRUE])))
            for k in range(1, len(inputs)):
                self.circuit.require(-inputs[k - 1], inputs[k])

    def _alike(self, problem: int, agent: int | None) -> list[tuple[Allocation, Lit]]:
        """One allocation for each object that the agent may get, and the literal that she does."""
        if (problem, agent) not in self._classes:
            groups: dict[object, list[Allocation]] = {}
            for x in self.literals[problem]:
                groups.setdefault(x if agent is None else x[agent], []).append(x)
            chosen = self.literals[problem].__getitem__
            self._classes[problem, agent] = [
                (group[0], TRUE if len(groups) == 1 else self.circuit.any(map(chosen, group)))
                for group in groups.values()
            ]
        return self._classes[problem, agent]

    def clauses(self, requirement: Requirement) -> Iterator[tuple[Lit, ...]]:
        allows, (axiom, a, b) = self.space.allows, requirement
        if a == b:
            options = self.literals[a].items()
            yield from ((-chosen,) for x, chosen in options if not allows(requirement, x, x))
            return
        assert isinstance(axiom, PairProperty)
        agent = axiom.watched(self.space.problem(a), self.space.problem(b))
        there = self._alike(b, agent)
        for x, chosen in self._alike(a, agent):
            allowed = [other for y, other in there if allows(requirement, x, y)]
            if len(allowed) < len(there):
                yield (-chosen, *allowed)

    def among(self, problem: int, mask: int) -> Lit:
        """A literal that is true if the allocation chosen is one of these, given as bits."""
        if (problem, mask) not in self._among:
            literals, every = self.literals[problem], self.space.allocations_at(problem)
            self._among[problem, mask] = self.circuit.any(literals[every[x]] for x in members(mask))
        return self._among[problem, mask]

    def impose(self, clauses: Iterable[Sequence[Lit]]) -> None:
        for clause in clauses:
            self.circuit.require(*clause)
        if len(self.circuit.required) > limits.CLAUSES:
            raise TooLarge(
                f"the search over all rules is too large for memory: over {limits.CLAUSES:,} "
                "clauses"
            )

    def switch(self, requirement: Requirement) -> Lit | None:
        """A literal that imposes the requirement when assumed; None if it excludes nothing."""
        clauses = list(self.clauses(requirement))
        if not clauses:
            return None
        switch = self.circuit.input("an axiom instance")
        for clause in clauses:
            self.circuit.require(-switch, *clause)
        return switch

    def table(self, true: set[Lit]) -> tuple[Allocation, ...]:
        value = self.circuit.evaluate(true)
        return tuple(
            next(x for x, chosen in options.items() if value(chosen))
            for options in self.literals.values()
        )


def plain_encoding(space: RuleSpace, job: Job) -> Choices | None:
    """Encode every axiom instance, to compare the search with. None if a problem has no option."""
    options = {k: space.options(k) for k in range(space.size)}
    if not all(options.values()):
        return None
    choices = Choices(space, options)
    for problem in job.track(options, "encoding the axioms", space.size):
        for axiom in space.pairs:
            for requirement in space.pair_requirements(axiom, problem):
                choices.impose(choices.clauses(requirement))
    return choices
