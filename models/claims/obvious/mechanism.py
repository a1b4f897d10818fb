"""A mechanism as a tree of questions, and its test against the definition.

This uses the rule's direct form and the tree, and nothing of the search that found the tree.
"""

from typing import NamedTuple

from crawlerlab.models.errors import Bug
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Allocation, blank
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.diagram import END, Diagram
from crawlerlab.models.tracing.explore import Probe, explore
from crawlerlab.models.tracing.ranking_sets import Orders


class Question(NamedTuple):
    """The agent is asked which of some sets holds her ranking. Sets are bits, as in `Orders`."""

    agent: int
    answers: tuple[tuple[int, "Tree"], ...]


class Ending(NamedTuple):
    allocation: Allocation


Tree = Question | Ending


class Mechanism(NamedTuple):
    orders: Orders
    trees: dict[Allocation, Tree]
    """The tree of questions for each endowment."""


Reach = list[dict[int, int]]
"""For each agent and object, the rankings with which she may get it if she answers truthfully."""


class Flaw(Bug):
    """Why a tree is no obviously strategy-proof mechanism for the rule."""


def _require_obvious(question: Question, below: list[Reach], orders: Orders) -> None:
    """The worst that can follow the truth is at least as good as the best after another answer."""
    offers = [reach[question.agent] for reach in below]
    for (some, _), own in zip(question.answers, offers):
        elsewhere = {item for offer in offers if offer is not own for item in offer}
        for bit in members(some):
            rank = orders.orders[bit].index
            worst = max(rank(item) for item, rankings in own.items() if rankings >> bit & 1)
            if any(rank(item) < worst for item in elsewhere):
                raise Flaw(f"the truth is not obviously best for agent {question.agent + 1}")


def verify(tree: Tree, rule: AnyRule, endowment: Allocation, orders: Orders) -> None:
    """Raise Flaw unless truthful answers give the rule's outcome, and are obviously dominant."""
    n = len(endowment)
    instance = blank(endowment, tuple(range(n)))

    def visit(node: Tree, box: list[int]) -> Reach:
        if isinstance(node, Ending):

            def run(probe: Probe) -> int:
                check_time()
                if rule.run(probe) != node.allocation:
                    raise Flaw(f"the outcome is wrong at {probe.example().spell_profile()}")
                return END

            explore(Diagram(), instance, orders, run, rule.source, box)
            return [{item: some} for item, some in zip(node.allocation, box)]
        agent, parts = node.agent, [some for some, _ in node.answers]
        if not all(parts) or sorted(b for p in parts for b in members(p)) != [*members(box[agent])]:
            raise Flaw(f"the answers of agent {agent + 1} do not partition her rankings")
        below = [
            visit(then, [*box[:agent], some, *box[agent + 1 :]]) for some, then in node.answers
        ]
        _require_obvious(node, below, orders)
        whole: Reach = [{} for _ in box]
        for reach in below:
            for merged, hers in zip(whole, reach):
                for item, some in hers.items():
                    merged[item] = merged.get(item, 0) | some
        return whole

    visit(tree, [orders.everything] * n)
