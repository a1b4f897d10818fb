"""Boolean circuits of shared AND gates, and their translation to clauses.

A literal is a signed integer, as in DIMACS. Gates only define new variables, so they can never
make a formula unsatisfiable; `require` is the one way to exclude an assignment.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from operator import and_

from crawlerlab.models import limits
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.time_limit import check_time

Lit = int
Matrix = Sequence[Sequence[Lit]]

TRUE: Lit = 1
FALSE: Lit = -1


@dataclass(frozen=True)
class Cnf:
    variables: int
    clauses: list[Sequence[Lit]]

    def dimacs(self) -> str:
        lines = (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return "\n".join((f"p cnf {self.variables} {len(self.clauses)}", *lines, ""))


def constant(value: bool) -> Lit:
    return TRUE if value else FALSE


def matrix_of(permutation: Sequence[int]) -> Matrix:
    """The constant matrix whose row k is true at permutation[k] alone."""
    return [[constant(k == item) for k in range(len(permutation))] for item in permutation]


def transpose(matrix: Matrix) -> Matrix:
    return list(zip(*matrix))


class Circuit:
    def __init__(self) -> None:
        self.inputs: dict[Lit, str] = {}
        self.required: list[Sequence[Lit]] = [(TRUE,)]
        self._operands: list[tuple[Lit, ...]] = [(), ()]
        self._gates: dict[tuple[Lit, ...], Lit] = {}

    def _new(self, operands: tuple[Lit, ...]) -> Lit:
        variable = len(self._operands)
        if variable % 4096 == 0:
            check_time()
            if variable > limits.GATES:
                raise TooLarge(
                    f"the formula is too large to encode in memory: over {limits.GATES:,} gates; "
                    "try a smaller n"
                )
        self._operands.append(operands)
        return variable

    def input(self, meaning: str) -> Lit:
        variable = self._new(())
        self.inputs[variable] = meaning
        return variable

    def all(self, literals: Iterable[Lit]) -> Lit:
        operands = set(literals)
        operands.discard(TRUE)
        if FALSE in operands:
            return FALSE
        if len(operands) < 2:
            return operands.pop() if operands else TRUE
        if any(-literal in operands for literal in operands):
            return FALSE
        key = tuple(sorted(operands))
        if key not in self._gates:
            self._gates[key] = self._new(key)
        return self._gates[key]

    def any(self, literals: Iterable[Lit]) -> Lit:
        return -self.all(-literal for literal in literals)

    def and_(self, *literals: Lit) -> Lit:
        return self.all(literals)

    def or_(self, *literals: Lit) -> Lit:
        return self.any(literals)

    def differ(self, a: Lit, b: Lit) -> Lit:
        return self.or_(self.and_(a, -b), self.and_(-a, b))

    def pick(self, selectors: Iterable[Lit], values: Iterable[Lit]) -> Lit:
        """The value whose selector is true."""
        return self.any(self.and_(s, v) for s, v in zip(selectors, values) if s != FALSE)

    def product(self, a: Matrix, b: Matrix) -> Matrix:
        columns = transpose(b)
        return [[self.pick(row, column) for column in columns] for row in a]

    def first(self, literals: Iterable[Lit]) -> list[Lit]:
        """For each literal, whether it is the first true one."""
        result, earlier = [], FALSE
        for literal in literals:
            result.append(self.and_(literal, -earlier))
            earlier = self.or_(earlier, literal)
        return result

    def count(self, literals: Sequence[Lit]) -> list[Lit]:
        """A totalizer: entry k is true when more than k of the literals are."""
        if len(literals) < 2:
            return list(literals)
        half = len(literals) // 2
        a, b = [TRUE, *self.count(literals[:half])], [TRUE, *self.count(literals[half:])]
        return [
            self.any(self.and_(a[i], b[k - i]) for i in range(len(a)) if 0 <= k - i < len(b))
            for k in range(1, len(literals) + 1)
        ]

    def require(self, *literals: Lit) -> None:
        """Keep only the assignments that make one of the literals true."""
        if TRUE not in literals:
            self.required.append(literals)

    def require_one(self, literals: Sequence[Lit]) -> None:
        self.require(*literals)
        for a, b in combinations(literals, 2):
            self.require(-a, -b)

    def permutation(self, n: int, meaning: Callable[[int, int], str]) -> Matrix:
        """An unknown permutation matrix."""
        matrix = [[self.input(meaning(row, k)) for k in range(n)] for row in range(n)]
        for line in (*matrix, *transpose(matrix)):
            self.require_one(line)
        return matrix

    def cnf(self, *goals: Lit) -> Cnf:
        """Clauses for the requirements, the goals, and the gates that these depend on."""
        clauses = [*self.required, *((goal,) for goal in goals)]
        needed = {abs(literal) for clause in clauses for literal in clause}
        for gate in range(len(self._operands) - 1, TRUE, -1):
            if gate % 4096 == 0:
                check_time()
            if gate in needed and (operands := self._operands[gate]):
                needed.update(map(abs, operands))
                clauses.extend((-gate, operand) for operand in operands)
                clauses.append((gate, *(-operand for operand in operands)))
        return Cnf(len(self._operands) - 1, clauses)

    def gates(self, goal: Lit) -> list[tuple[Lit, tuple[Lit, ...]]]:
        """The variables that the goal depends on, each with its operands and after them."""
        needed, found = {abs(goal)}, []
        for variable in range(abs(goal), TRUE, -1):
            if variable in needed:
                needed.update(map(abs, self._operands[variable]))
                found.append((variable, self._operands[variable]))
        return found[::-1]

    def meaning(self, variable: Lit) -> str:
        if variable in self.inputs:
            return self.inputs[variable]
        if variable == TRUE or variable >= len(self._operands):
            return "true" if variable == TRUE else "unused"
        return " and ".join(map(str, self._operands[variable]))

    def evaluate(self, true_inputs: Collection[Lit]) -> Callable[[Lit], bool]:
        """The value of every literal when exactly these inputs are true."""
        value = self.evaluate_many(dict.fromkeys(true_inputs, 1))
        return lambda literal: bool(value(literal) & 1)

    def evaluate_many(self, true: Mapping[Lit, int]) -> Callable[[Lit], int]:
        """As `evaluate`, for many assignments at once. Bit k of a value is the k-th assignment."""
        values = [0, -1]

        def value(literal: Lit) -> int:
            return values[literal] if literal > 0 else ~values[-literal]

        for variable, operands in enumerate(self._operands[2:], 2):
            values.append(reduce(and_, map(value, operands)) if operands else true.get(variable, 0))
        return value
