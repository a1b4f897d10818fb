"""A certificate that some conditions have no solution."""

from collections.abc import Iterator, Sequence
from math import gcd, lcm

from crawlerlab.models.errors import Bug, ensure
from crawlerlab.models.logic.linear import (
    Certificate,
    Condition,
    Multiple,
    Row,
    Split,
    Sum,
    refutes,
)
from crawlerlab.solver.synthesis.chances.arithmetic import Arithmetic, System
from crawlerlab.solver.synthesis.conflict import minimal_core

Given = tuple[Row, Condition]


def _sum(given: Sequence[Given], arithmetic: Arithmetic) -> Sum:
    rows = [row for row, _ in given]
    constants = [((k,), row.constant) for k, row in enumerate(rows)]
    strict = [((k,), 1) for k, row in enumerate(rows) if row.relation == ">"]
    false = Row(tuple(constants), ">="), Row((*constants, *strict), ">=", 1)
    factors = arithmetic.multipliers(rows, false)
    if factors is None:
        raise Bug("rows that conflict have no multipliers")
    times = lcm(*(factor.denominator for factor in factors))
    whole = [int(factor * times) for factor in factors]
    common = gcd(*whole)
    return Sum(tuple(Multiple(f // common, *pair) for f, pair in zip(whole, given) if f))


def multiples(certificate: Certificate) -> Iterator[Multiple]:
    if isinstance(certificate, Sum):
        yield from certificate.multiples
    else:
        yield from (each for branch in certificate.branches for each in multiples(branch))


class _Refuter:
    def __init__(self, conditions: Sequence[Condition], arithmetic: Arithmetic) -> None:
        self._arithmetic = arithmetic
        self.rows = [(row, c) for c in conditions if len(c.cases) == 1 for row in c.cases[0]]
        self.choices = [c for c in conditions if len(c.cases) != 1]
        every = ((row, c) for c in conditions for case in c.cases for row in case)
        groups = {given: [Condition(((given[0],),))] for given in every}
        self._system = System(arithmetic, [], groups | {c: [c] for c in self.choices})

    def refute(self, rows: list[Given], choices: list[Condition]) -> Certificate:
        if (needed := minimal_core(self._system.core, rows)) is not None:
            return _sum(needed, self._arithmetic)
        point = self._system.point()
        # Only the choices that the contradiction needs are worth a split.
        core = self._system.core([*rows, *choices])
        if core is None:
            raise Bug("conditions that were shown to conflict have a solution")
        choices = [choice for choice in choices if choice in core]
        wrong = (choice for choice in choices if not choice.holds(point))
        choice = min(wrong, key=lambda choice: len(choice.cases))
        rest, branches = [other for other in choices if other != choice], []
        for case in choice.cases:
            branch = self.refute([*((row, choice) for row in case), *rows], rest)
            if all(multiple.source != choice for multiple in multiples(branch)):
                return branch
            branches.append(branch)
        return Split(choice, tuple(branches))


def certify(conditions: Sequence[Condition], arithmetic: Arithmetic) -> Certificate:
    refuter = _Refuter(conditions, arithmetic)
    certificate = refuter.refute(refuter.rows, refuter.choices)
    ensure(refutes(certificate, set(conditions)), "the certificate does not add up")
    return certificate
