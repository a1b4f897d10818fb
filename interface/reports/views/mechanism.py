"""How a mechanism looks: as numbered questions, each answer leading to another or to an outcome."""

from collections.abc import Iterator
from itertools import islice

from crawlerlab.models.claims.obvious.mechanism import Ending, Tree
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Instance, Order
from crawlerlab.models.tracing.ranking_sets import Orders
from crawlerlab.reports.document import Block, Heading, Paragraph, Table
from crawlerlab.reports.views.dispatch import brief, full
from crawlerlab.results.mechanism import Mechanism

_ON_A_TERMINAL, _ON_A_PAGE = 30, 2000


def _beginnings(names: Instance, orders: Orders, some: int, others: int) -> str:
    """An answer's rankings, each only as far as it takes to tell it from the other answers'."""
    taken = {orders.orders[bit][:k] for bit in members(others) for k in range(len(names.agents))}

    def shortest(ranking: Order) -> str:
        k = next(k for k in range(1, len(ranking) + 1) if ranking[:k] not in taken)
        return names.spell(ranking[:k])

    return " or ".join(dict.fromkeys(shortest(orders.orders[bit]) for bit in members(some)))


def _rows(names: Instance, orders: Orders, root: Tree) -> Iterator[list[str]]:
    if isinstance(root, Ending):
        yield ["none", "", "", names.spell_allocation(root.allocation)]
        return
    queue = [root]
    for number, (agent, answers) in enumerate(queue, 1):
        everything = sum(some for some, _ in answers)
        for some, then in answers:
            if isinstance(then, Ending):
                follows = names.spell_allocation(then.allocation)
            else:
                queue.append(then)
                follows = f"question {len(queue)}"
            answer = _beginnings(names, orders, some, everything - some)
            yield [str(number), names.agents[agent], answer, follows]


def _blocks(mechanism: Mechanism, room: int) -> list[Block]:
    blocks: list[Block] = [
        Heading("The mechanism"),
        Paragraph("It was verified against the definition, and against the rule's own code."),
    ]
    cut = f"The mechanism has {mechanism.questions:,} questions in all; --json gives every one."
    for endowment, tree in mechanism._found.trees.items():
        names = mechanism._names(endowment)
        rows = list(islice(_rows(names, mechanism._found.orders, tree), room + 1))
        if room:
            blocks += (
                Paragraph(f"For the endowment {names.spell_allocation(endowment)}:"),
                Table(["question", "to agent", "if her ranking begins", "then"], rows[:room]),
            )
        if (room := room - len(rows)) < 0:
            return [*blocks, Paragraph(cut)]
    return blocks


@brief.register
def _brief(mechanism: Mechanism) -> list[Block]:
    return _blocks(mechanism, _ON_A_TERMINAL)


@full.register
def _full(mechanism: Mechanism) -> list[Block]:
    return _blocks(mechanism, _ON_A_PAGE)
