"""A built-in rule's constraint model equals its direct form, on every profile and endowment."""

from collections.abc import Iterator

from crawlerlab.models.circuit import TRUE, Circuit, matrix_of
from crawlerlab.models.claims.claim import Case, Claim, Refutation, Rules
from crawlerlab.models.claims.forms import (
    Formula,
)
from crawlerlab.models.claims.traits import NOTHING_ASSUMED
from crawlerlab.models.domains import UNRESTRICTED, known
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.problems.violation import Violation
from crawlerlab.models.rules.base import AnyRule, Run
from crawlerlab.models.rules.explored import Diagrams, TracedRule


class MatchesModel(Claim):
    name = "matches-model"
    summary = "A built-in rule's formula gives the same allocations as its code."
    symmetry = NOTHING_ASSUMED
    forms = (Formula(traces_rules=True),)
    phrase = "equals its direct form"
    negation = "differs from its direct form"

    def about(self, named: Rules) -> tuple[Claim, tuple[AnyRule, ...]]:
        # A user's function has always been taken, and its audit does test something.
        if isinstance(rule := named[0].algorithm(Run(False)), TracedRule) and not rule.functions:
            raise InputError(
                f"the formula of {rule.name} is made from its code, so {self.name} would compare "
                "it with itself"
            )
        return super().about(named)

    def topic(self, rules: Rules) -> str:
        return f"the constraint model of {rules[0].name}"

    def cases(self, c: Circuit, problem: Symbolic, rules: Rules) -> Iterator[Case]:
        # Entry by entry, so that a model that gives an agent two objects, or none, is caught too.
        x, y = rules[0].model(c, problem), Diagrams(rules[0]).model(c, problem)
        yield Case(c.any(c.differ(*pair) for rows in zip(x, y) for pair in zip(*rows)), problem)

    def replay(self, rules: Rules, instance: Instance, variant: Instance) -> Refutation | None:
        (rule,) = rules
        profile = [known(ranking) for ranking in instance.rankings]
        problem = Symbolic(
            rule.domain or UNRESTRICTED, profile, matrix_of(instance.owns), matrix_of(instance.line)
        )
        outcome = rule.outcome(instance)
        for agent, row in enumerate(rule.model(Circuit(), problem)):
            items = [item for item, literal in enumerate(row) if literal == TRUE]
            if items != [outcome.allocation[agent]]:
                text = (
                    f"the direct form gives agent {instance.agents[agent]} "
                    f"{instance.name(outcome.allocation[agent])}, but the model gives her "
                    f"{instance.spell(items, ' and ') or 'nothing'}"
                )
                return Refutation(instance, Violation(text), ((rule.name, outcome),))
        return None
