"""Problems whose preferences, endowment and axis are literals of a circuit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from crawlerlab.models.circuit import FALSE, Circuit, Lit, Matrix, matrix_of
from crawlerlab.models.domains import SINGLE_PEAKED, Domain, Preference, decode, with_ties
from crawlerlab.models.problems.instance import Instance, Names, standard, swapped


@dataclass(frozen=True)
class Symbolic:
    """An unknown problem. Formulas about it assume that it lies in `domain` along `axis`."""

    domain: Domain
    profile: Sequence[Preference]
    endowment: Matrix
    """Entry [i][o] says that agent i owns object o."""
    axis: Matrix
    """Entry [k][o] says that object o is at position k."""
    names: Names | None = None
    """What a user's axiom sees, if this is a smaller market."""

    @property
    def n(self) -> int:
        return len(self.profile)

    def with_report(self, agent: int, report: Preference) -> "Symbolic":
        return replace(self, profile=[*self.profile[:agent], report, *self.profile[agent + 1 :]])

    def with_swap(self, i: int, j: int) -> "Symbolic":
        return replace(self, endowment=swapped(self.endowment, i, j))

    def decode(self, value: Callable[[Lit], bool]) -> Instance:
        rankings = (decode(prefers, value) for prefers in self.profile)
        return standard(rankings, chosen(self.endowment, value), chosen(self.axis, value))


class SymbolicOutcome(NamedTuple):
    instance: Symbolic
    allocation: Matrix
    """Entry [i][o] says that agent i gets object o."""


def unknown_problem(c: Circuit, n: int, domain: Domain, *, any_endowment: bool) -> Symbolic:
    """Every profile of the domain at once, with every endowment or only the identity."""
    profile = [domain.unknown(c, n, f"agent {i + 1}") for i in range(n)]
    identity = matrix_of(range(n))
    if not any_endowment:
        return Symbolic(domain, profile, identity, identity)
    endowment = c.permutation(n, lambda i, o: f"agent {i + 1} owns o{o + 1}")
    return Symbolic(domain, profile, endowment, identity)


def unknown_reports(c: Circuit, problem: Symbolic) -> list[Preference]:
    """A second ranking for each agent, from the problem's domain."""
    agents = range(1, problem.n + 1)
    return [problem.domain.unknown(c, problem.n, f"the report of agent {i}") for i in agents]


def unknown_axis(c: Circuit, n: int) -> Matrix:
    return c.permutation(n, lambda k, o: f"place {k + 1} of the second axis holds o{o + 1}")


def chosen(matrix: Matrix, value: Callable[[Lit], bool]) -> tuple[int, ...]:
    """The true column of each row."""
    return tuple([value(literal) for literal in row].index(True) for row in matrix)


def along(c: Circuit, prefers: Preference, axis: Matrix, ties: bool = False) -> Preference:
    """A preference over objects, read as one over the positions of an axis."""
    n = len(axis)
    result = [[FALSE] * n for _ in range(n)]
    for a in range(n):
        beats = [c.pick(axis[a], (prefers[x][y] for x in range(n))) for y in range(n)]
        for b in range(n if ties else a):
            result[a][b] = c.pick(axis[b], beats) if a != b else FALSE
            if not ties:
                result[b][a] = -result[a][b]
    return result


def single_peaked(c: Circuit, problem: Symbolic) -> Lit:
    """Whether the problem's axis fits its profile."""
    ties = problem.domain.has_ties
    domain = with_ties(SINGLE_PEAKED) if ties else SINGLE_PEAKED
    return c.all(domain.contains(c, along(c, p, problem.axis, ties)) for p in problem.profile)


def favourite(c: Circuit, prefers: Preference, free: Sequence[Lit]) -> list[Lit]:
    """For each object, whether it is among the best of the free ones."""
    objects = range(len(free))
    return [
        c.and_(free[a], *(c.or_(-free[b], -prefers[b][a]) for b in objects if b != a))
        for a in objects
    ]


def better(c: Circuit, prefers: Preference, a: Sequence[Lit], b: Sequence[Lit]) -> Lit:
    """Whether the object that row `a` selects is preferred to the one that row `b` selects."""
    return c.pick(a, (c.pick(b, row) for row in prefers))


def equally_good(c: Circuit, prefers: Preference, a: Sequence[Lit], b: Sequence[Lit]) -> Lit:
    return c.and_(-better(c, prefers, a, b), -better(c, prefers, b, a))


def same_preference(c: Circuit, a: Preference, b: Preference) -> Lit:
    return -c.any(c.differ(*pair) for rows in zip(a, b) for pair in zip(*rows))


def same_object(c: Circuit, a: Sequence[Lit], b: Sequence[Lit]) -> Lit:
    return -c.pick(a, (-literal for literal in b))


def same_allocation(c: Circuit, x: Matrix, y: Matrix) -> Lit:
    return c.all(same_object(c, a, b) for a, b in zip(x, y))


def closure(c: Circuit, edges: Matrix) -> Matrix:
    """Warshall's transitive closure: entry [i][j] says that a path leads from i to j."""
    nodes = range(len(edges))
    for k in nodes:
        edges = [
            [
                edges[i][j] if k in (i, j) else c.or_(edges[i][j], c.and_(edges[i][k], edges[k][j]))
                for j in nodes
            ]
            for i in nodes
        ]
    return edges


def gaining_cycle(c: Circuit, gains: Matrix, accepts: Matrix) -> Lit:
    """Whether some cycle has one edge of `gains`, and edges of `accepts` for the rest."""
    reaches, nodes = closure(c, accepts), range(len(gains))
    return c.any(c.and_(gains[i][j], reaches[j][i]) for i in nodes for j in nodes)


def possibilities(c: Circuit, matrix: Matrix) -> Iterator[tuple[tuple[int, ...], Lit]]:
    """Each permutation that a matrix may be, with the literal that says it is."""

    def extend(prefix: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if len(prefix) == len(matrix):
            yield prefix
            return
        for item, literal in enumerate(matrix[len(prefix)]):
            if literal != FALSE and item not in prefix:
                yield from extend((*prefix, item))

    for permutation in extend(()):
        yield permutation, c.all(row[item] for row, item in zip(matrix, permutation))
