"""Theorem 2 and Corollary 1: the outcome does not depend on which fitting axis is used."""

from collections.abc import Iterator
from dataclasses import replace

from crawlerlab.models.circuit import Circuit, Matrix, matrix_of
from crawlerlab.models.claims.claim import Case, Claim, Refutation, Rules
from crawlerlab.models.claims.forms import (
    Formula,
    SameOnOtherAxes,
)
from crawlerlab.models.claims.theorems.same import disagreement
from crawlerlab.models.claims.variation import ANY_AXIS, REVERSED_AXIS
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import Symbolic, same_allocation, single_peaked, unknown_axis
from crawlerlab.models.problems.axes import fits
from crawlerlab.models.problems.instance import Instance


class Theorem2(Claim):
    name = "theorem-2"
    summary = "The crawler gives the same allocation on every axis that fits the profile."
    forms = SameOnOtherAxes(), Formula()
    proof = proofs.THEOREM_2
    domain = SINGLE_PEAKED
    takes_ties = by_classes = True
    variation = ANY_AXIS
    phrase = "is the same on every axis that fits"
    negation = "is not the same on every axis that fits"
    terms: tuple[str, ...] = (
        "the second axis ranges over all orders of the objects that fit the profile",
    )

    def second_axis(self, c: Circuit, n: int) -> Matrix:
        return unknown_axis(c, n)

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        variant = replace(problem, axis=self.second_axis(c, problem.n))
        x, y = rules[0].model(c, problem), rules[0].model(c, variant)
        yield Case(c.and_(single_peaked(c, variant), -same_allocation(c, x, y)), variant)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        if not fits(variant.rankings, variant.line):
            return None
        (rule,) = rules
        runs = (
            (f"{rule.name} on {problem.spell(problem.line, ' < ')}", rule.outcome(problem))
            for problem in (instance, variant)
        )
        return disagreement(*runs)


class Corollary1(Theorem2):
    name = "corollary-1"
    summary = "The crawler gives the same allocation when the axis is reversed."
    forms = SameOnOtherAxes(reverse_only=True), Formula()
    proof = proofs.COROLLARY_1
    variation = REVERSED_AXIS
    phrase = "is the same on the reversed axis"
    negation = "is not the same on the reversed axis"
    terms = ()

    def second_axis(self, c: Circuit, n: int) -> Matrix:
        return matrix_of(range(n)[::-1])
