"""Gaussian elimination in exact arithmetic, which leaves the solver few variables or none."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from crawlerlab.models.logic.linear import Condition, Number, Point, Row, Variable
from crawlerlab.solver.job import Job

Expression = dict[Variable, Number]
_ONE: Variable = ()
"""The variable of an expression's constant."""

_FALSE = Condition(())


def _quotient(a: Number, b: Number) -> Number:
    # Whole numbers are far quicker than fractions.
    value = a * b if b in (1, -1) else Fraction(a, b)
    return value.numerator if value.denominator == 1 else value


def _add(total: Expression, factor: Number, part: Expression) -> None:
    for variable, coefficient in part.items():
        if value := total.get(variable, 0) + factor * coefficient:
            total[variable] = value
        else:
            total.pop(variable, None)


class Elimination:
    """`conditions` speak of the free variables only, and have the solutions of those given."""

    def __init__(self, conditions: Iterable[Condition], job: Job) -> None:
        self._job = job
        self._solved: dict[Variable, Expression] = {}
        self._users: dict[Variable, set[Variable]] = defaultdict(set)
        self._numbers: dict[Variable, Variable] = {}
        self.inequalities: list[Row] = []
        self.choices: list[Condition] = []
        rows: list[Row] = []
        for condition in job.track(conditions, "listing conditions", None):
            cases = tuple(tuple(map(self._numbered, case)) for case in condition.cases)
            if len(cases) == 1:
                rows += cases[0]
            else:
                self.choices.append(Condition(cases))
        self.impose(rows)

    @property
    def conditions(self) -> list[Condition]:
        return [*(Condition(((row,),)) for row in self.inequalities), *self.choices]

    @property
    def contradicted(self) -> bool:
        return _FALSE in self.choices

    def _numbered(self, row: Row) -> Row:
        # Short names hash quickly. Weights sort last, and so are eliminated before chances.
        numbers = self._numbers
        terms = [(numbers.setdefault(v, (-len(v), len(numbers))), c) for v, c in row.terms]
        return Row(tuple(terms), row.relation, row.constant)

    def _expression(self, row: Row) -> Expression:
        total: Expression = {_ONE: -row.constant} if row.constant else {}
        for variable, factor in row.terms:
            _add(total, factor, self._solved.get(variable, {variable: 1}))
        return total

    def _reduced(self, row: Row) -> Row:
        """The row in the free variables, scaled so that equal rows look equal."""
        total = self._expression(row)
        constant = -total.pop(_ONE, 0)
        terms = sorted(total.items())
        scale = max(terms[0][1], -terms[0][1]) if terms else 1
        scaled = terms if scale == 1 else [(v, _quotient(c, scale)) for v, c in terms]
        return Row(tuple(scaled), row.relation, _quotient(constant, scale))

    def _eliminate(self, row: Row) -> None:
        total = self._expression(row)
        if not (variables := [v for v in total if v != _ONE]):
            self.choices += [_FALSE] * bool(total)
            return
        pivot = max(variables, key=lambda v: (v[0], -len(self._users[v])))
        scale = -total.pop(pivot)
        solution = {variable: _quotient(c, scale) for variable, c in total.items()}
        self._solved[pivot] = {pivot: 1}
        for user in {*self._users.pop(pivot), pivot}:
            if factor := self._solved[user].pop(pivot, 0):
                _add(self._solved[user], factor, solution)
                for variable in solution:
                    self._users[variable].add(user)

    def _tighten(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Keep each inequality once. Two that are opposite give an equation."""
        kept: dict[Row, None] = {}
        for row in map(self._reduced, self._job.track(rows, "eliminating variables", None)):
            if not row.terms:
                self.choices += [_FALSE] * (not row.holds({}))
                continue
            if Row(tuple((v, -c) for v, c in row.terms), ">=", -row.constant) in kept:
                yield row._replace(relation="=")
            kept[row] = None
        self.inequalities = list(kept)

    def _simplify_choices(self) -> Iterator[Row]:
        """Drop the cases that have become false. The rows of a last case must hold."""
        kept: dict[Condition, None] = {}
        for choice in self._job.track(self.choices, "eliminating variables", None):
            reduced = ([self._reduced(row) for row in case] for case in choice.cases)
            possible = (case for case in reduced if all(r.terms or r.holds({}) for r in case))
            cases = tuple(dict.fromkeys(tuple(r for r in case if r.terms) for case in possible))
            if len(cases) == 1:
                yield from cases[0]
            elif all(cases):
                kept[Condition(cases)] = None
        self.choices = list(kept)

    def impose(self, rows: Sequence[Row]) -> None:
        """Add rows that are in the variables of `conditions`."""
        while rows and not self.contradicted:
            equations = sorted((r for r in rows if r.relation == "="), key=lambda r: len(r.terms))
            for row in self._job.track(equations, "eliminating variables", len(equations)):
                self._eliminate(row)
            others = [*self.inequalities, *(row for row in rows if row.relation != "=")]
            rows = [*self._tighten(others), *self._simplify_choices()]

    def express(self, row: Row) -> Row:
        """A row in the original variables, as one in the free variables."""
        return self._reduced(self._numbered(row))

    def values(self, free: Point, variables: Iterable[Variable]) -> Point:
        """The values of original variables, given those of the free ones that they depend on."""
        totals = {v: self._expression(self._numbered(Row(((v, 1),), "="))) for v in variables}
        return {
            variable: sum(c * (1 if v == _ONE else free[v]) for v, c in total.items())
            for variable, total in totals.items()
        }
