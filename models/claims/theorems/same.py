"""Two rules are the same rule. Theorem 1 says so of the two crawlers."""

from collections.abc import Iterator

from crawlerlab.models.circuit import Circuit
from crawlerlab.models.claims.claim import Case, Claim, Refutation, Rules
from crawlerlab.models.claims.forms import (
    Formula,
    SameOutcome,
)
from crawlerlab.models.claims.traits import BOTH_CRAWLERS, TWO_RULES
from crawlerlab.models.induction import proofs
from crawlerlab.models.logic.symbolic import Symbolic, same_allocation
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.problems.violation import Violation


def disagreement(first: tuple[str, Outcome], second: tuple[str, Outcome]) -> Refutation | None:
    """Where two labelled runs differ, if they do."""
    (one, (instance, x)), (other, (_, y)) = first, second
    differing = [i for i in range(len(x)) if x[i] != y[i]]
    if not differing:
        return None
    i = differing[0]
    text = (
        f"agent {instance.agents[i]} gets {instance.name(x[i])} under {one} "
        f"but {instance.name(y[i])} under {other}"
    )
    marks = tuple((k, item) for k in differing for item in (x[k], y[k]))
    return Refutation(instance, Violation(text, marks), (first, second))


class Same(Claim):
    name = "same"
    summary = "Two rules, which you name, select the same allocation for every problem."
    forms = SameOutcome(), Formula()
    proof = proofs.THEOREM_1
    subject = TWO_RULES
    takes_ties = by_classes = True

    def statement(self, rules: Rules) -> str:
        return f"{rules[0].name} = {rules[1].name}"

    def denial(self, rules: Rules) -> str:
        return f"{rules[0].name} is not the same rule as {rules[1].name}"

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        x, y = (rule.model(c, problem) for rule in rules)
        yield Case(-same_allocation(c, x, y), problem)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        return disagreement(*((rule.name, rule.outcome(instance)) for rule in rules))


class Theorem1(Same):
    name = "theorem-1"
    summary = "The ascending and the descending crawler are the same rule."
    subject = BOTH_CRAWLERS
    forms, proof = Same.forms, Same.proof
