"""Linear conditions in exact arithmetic, and certificates that some have no common solution.

A certificate splits into cases. In each case, multiples of the rows add up to something false,
such as 0 >= 1 (Farkas's lemma, and Motzkin's where a row is strict).
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

Number = int | Fraction
Variable = tuple[Any, ...]
Point = Mapping[Variable, Number]
Relation = Literal["=", ">=", ">"]


class Row(NamedTuple):
    """The sum of the terms stands in this relation to the constant."""

    terms: tuple[tuple[Variable, Number], ...]
    relation: Relation
    constant: Number = 0

    def holds(self, point: Point) -> bool:
        slack = sum(factor * point[variable] for variable, factor in self.terms) - self.constant
        return {"=": slack == 0, ">=": slack >= 0, ">": slack > 0}[self.relation]

    def spell(self, name: Callable[[Variable], str]) -> str:
        """The row with no minus sign before a variable."""
        left, right = (
            [f"{abs(c)}·" * (abs(c) != 1) + name(v) for v, c in self.terms if c * sign > 0]
            for sign in (1, -1)
        )
        (right if self.constant > 0 else left).extend(
            [str(abs(self.constant))] * bool(self.constant)
        )
        return f"{' + '.join(left) or 0} {self.relation} {' + '.join(right) or 0}"


def compare(
    left: Iterable[Variable], relation: Relation, right: Iterable[Variable] = (), plus: int = 0
) -> Row:
    return Row((*((v, 1) for v in left), *((v, -1) for v in right)), relation, plus)


class Condition(NamedTuple):
    """All rows of at least one of the cases hold."""

    cases: tuple[tuple[Row, ...], ...]
    axiom: str = ""
    profiles: tuple[Any, ...] = ()

    def holds(self, point: Point) -> bool:
        return any(all(row.holds(point) for row in case) for case in self.cases)


class Multiple(NamedTuple):
    factor: Number
    row: Row
    source: Condition


class Sum(NamedTuple):
    multiples: tuple[Multiple, ...]


class Split(NamedTuple):
    condition: Condition
    branches: "tuple[Sum | Split, ...]"
    """One for each case."""


Certificate = Sum | Split


def add_up(multiples: Iterable[tuple[Number, Row]]) -> Row | None:
    """The row that follows. None if an inequality has a negative factor."""
    terms: dict[Variable, Number] = defaultdict(int)
    constant: Number = 0
    relations = set()
    for factor, row in multiples:
        if factor < 0 and row.relation != "=":
            return None
        if factor:
            relations.add(row.relation)
            constant += factor * row.constant
            for variable, coefficient in row.terms:
                terms[variable] += factor * coefficient
    relation: Relation = ">" if ">" in relations else ">=" if ">=" in relations else "="
    return Row(tuple(term for term in terms.items() if term[1]), relation, constant)


def refutes(
    certificate: Certificate, conditions: Collection[Condition], supposed: Sequence[Row] = ()
) -> bool:
    """Whether the certificate shows that the conditions have no solution. No solver is trusted."""
    if isinstance(certificate, Split):
        condition, branches = certificate
        return (
            condition in conditions
            and len(branches) == len(condition.cases)
            and all(
                refutes(branch, conditions, (*supposed, *case))
                for branch, case in zip(branches, condition.cases)
            )
        )
    for factor, row, source in certificate.multiples:
        given = source in conditions and len(source.cases) == 1 and row in source.cases[0]
        if not isinstance(factor, int | Fraction) or not (given or row in supposed):
            return False
    total = add_up((factor, row) for factor, row, _ in certificate.multiples)
    return total is not None and not total.terms and not total.holds({})
