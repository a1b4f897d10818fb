"""Whether a matrix of chances is a mixture of given allocations, in exact arithmetic."""

from collections.abc import Sequence
from fractions import Fraction

from crawlerlab.models.errors import ensure
from crawlerlab.models.lotteries.random_rules import Chances
from crawlerlab.models.problems.instance import Allocation


def _heaviest_packing(uses: list[list[int]], room: list[Fraction]) -> list[Fraction]:
    """Maximise the sum of w >= 0 with uses.w <= room, by the simplex method with Bland's rule.

    Returns w, followed by the dual solution.
    """
    m, k = len(room), len(uses[0])
    rows = [
        [*map(Fraction, row), *(Fraction(r == s) for s in range(m)), room[r]]
        for r, row in enumerate(uses)
    ]
    rows.append([Fraction(-(j < k)) for j in range(k + m + 1)])
    basis = list(range(k, k + m))
    while (j := next((j for j in range(k + m) if rows[-1][j] < 0), None)) is not None:
        *_, r = min((rows[r][-1] / rows[r][j], basis[r], r) for r in range(m) if rows[r][j] > 0)
        pivot = [value / rows[r][j] for value in rows[r]]
        rows = [
            [a - row[j] * b if b else a for a, b in zip(row, pivot)] if row[j] else row
            for row in rows
        ]
        rows[r], basis[r] = pivot, j
    weights = {j: row[-1] for j, row in zip(basis, rows)}
    return [weights.get(j, Fraction(0)) for j in range(k)] + rows[-1][k:-1]


def largest_share(chances: Chances, allocations: Sequence[Allocation]) -> Fraction:
    """The most weight that these allocations can have in a lottery with this matrix.

    Each of them must give every agent an object of which she has some chance.
    """
    cells = [(agent, item) for agent, row in enumerate(chances) for item in row]
    uses = [[int(x[agent] == item) for x in allocations] for agent, item in cells]
    room = [Fraction(chances[agent][item]) for agent, item in cells]
    solution = _heaviest_packing(uses, room)
    weights, prices = solution[: len(allocations)], solution[len(allocations) :]

    def total(amounts: Sequence[Fraction], factors: Sequence[int | Fraction]) -> Fraction:
        return sum((a * b for a, b in zip(amounts, factors) if b), Fraction(0))

    # A packing and prices of equal value prove each other optimal.
    ensure(
        min(solution) >= 0 and sum(weights) == total(prices, room),
        "the best mixture does not match its prices",
    )
    ensure(
        all(total(weights, row) <= limit for row, limit in zip(uses, room)),
        "the best mixture exceeds a chance",
    )
    ensure(
        all(total(prices, column) >= 1 for column in zip(*uses)),
        "the prices do not prove the mixture best",
    )
    return total(prices, room)
