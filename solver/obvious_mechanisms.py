"""Finding an obviously strategy-proof mechanism, or sets of rankings that rule out all.

At each node every agent has a set of rankings left. Two of one agent's must stay together if,
judged by either, its worst outcome is below the other's best. Any question that respects this is
safe, and stays safe once more is known, so the search never has to go back.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from crawlerlab.models import limits
from crawlerlab.models.claims.claim import Refutation
from crawlerlab.models.claims.obvious.claim import impasse
from crawlerlab.models.claims.obvious.mechanism import (
    Ending,
    Flaw,
    Mechanism,
    Question,
    Tree,
    verify,
)
from crawlerlab.models.claims.query import Query
from crawlerlab.models.errors import InputError, TooLarge
from crawlerlab.models.graphs import components, members
from crawlerlab.models.problems.instance import Allocation, blank
from crawlerlab.models.tracing.ranking_sets import Orders
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths.plans import Plan, too_large
from crawlerlab.solver.paths.walk import Packed, Walker, pack, walk

QUESTIONS = "questions"

Box = tuple[int, ...]
Leaves = list[tuple[Box, Allocation]]
"""Boxes that cover the profiles left, each with the rule's outcome on it."""


class _Stuck(Exception):
    def __init__(self, box: Box, leaves: Leaves) -> None:
        self.box, self.leaves = box, leaves


def _leaves(walker: Walker, diagram: Packed, job: Job) -> Leaves:
    known, leaves = [walker.orders.everything] * walker.n, []

    def keep(code: int) -> bool:
        job.check_time()
        leaves.append((tuple(known), walker.allocation(code)))
        if len(leaves) > limits.LEAVES:
            raise TooLarge(
                f"the rule has over {limits.LEAVES:,} cases at n={walker.n}; try a smaller n"
            )
        return False

    walk(*walker.link(diagram), known, keep)
    return leaves


def _within(box: Box, leaves: Leaves, agent: int, some: int) -> tuple[Box, Leaves]:
    return (*box[:agent], some, *box[agent + 1 :]), [e for e in leaves if e[0][agent] & some]


def _is_settled(leaves: Leaves) -> bool:
    return all(x == leaves[0][1] for _, x in leaves)


def _classes(orders: Orders, agent: int, left: int, leaves: Leaves) -> list[int]:
    """Split this agent's rankings into the smallest groups that she may be asked to tell apart."""
    gets: dict[int, int] = {}
    for box, x in leaves:
        gets[x[agent]] = gets.get(x[agent], 0) | box[agent] & left
    together = [0] * len(orders.orders)
    for better, lies in gets.items():
        tempted = reduce(or_, (some & orders.beats[better][own] for own, some in gets.items()))
        for these, those in ((tempted, lies), (lies, tempted)):
            for bit in members(these):
                together[bit] |= those
    return list(components(left, together))


def _coarser(classes: list[int], agent: int, leaves: Leaves) -> list[int]:
    """Join the classes that the rule treats alike. That is as safe, and asks less."""
    sets = {box[agent] for box, _ in leaves}
    joined: dict[tuple[bool, ...], int] = {}
    for some in classes:
        key = tuple(bool(some & each) for each in sets)
        joined[key] = joined.get(key, 0) | some
    return list(joined.values())


def _questions(orders: Orders, box: Box, leaves: Leaves) -> Iterator[tuple[int, list[int]]]:
    """Safe questions, with those first whose answers tell the rule something."""
    idle = []
    for agent, left in enumerate(box):
        if len(classes := _classes(orders, agent, left, leaves)) > 1:
            if len(fewer := _coarser(classes, agent, leaves)) > 1:
                yield agent, fewer
            idle.append((agent, classes))
    yield from idle


def _tree(orders: Orders, box: Box, leaves: Leaves, job: Job) -> Tree:
    job.check_time()
    if _is_settled(leaves):
        return Ending(leaves[0][1])
    for agent, classes in _questions(orders, box, leaves):
        answers: dict[Tree, int] = {}
        for some in classes:
            then = _tree(orders, *_within(box, leaves, agent, some), job)
            answers[then] = answers.get(then, 0) | some
        if len(answers) == 1:
            return then
        return Question(agent, tuple((some, then) for then, some in answers.items()))
    raise _Stuck(box, leaves)


def _shrunk(orders: Orders, box: Box, leaves: Leaves, job: Job) -> Box:
    """Drop rankings one at a time, as long as the search stays stuck somewhere in what is left."""
    before: Sequence[int] = ()
    while box != before:
        before = box
        for agent, bit in [(i, bit) for i, some in enumerate(box) for bit in members(some)]:
            if box[agent] >> bit & 1 and (fewer := box[agent] ^ 1 << bit):
                try:
                    _tree(orders, *_within(box, leaves, agent, fewer), job)
                except _Stuck as stuck:
                    box, leaves = stuck.box, stuck.leaves
    return box


def search_mechanism(query: Query, job: Job) -> Mechanism | Refutation:
    """Find a mechanism or show that none exists. Raises Flaw unless the rule's code agrees."""
    if query.given:
        raise InputError(f"--given does not apply to {query.claim.name}; use --domain")
    if error := too_large(query):
        raise error
    plan, (rule,) = Plan(query, job), query.rules
    orders, trees = plan.orders, {}
    for endowment, (diagram,) in plan.diagrams():
        leaves = _leaves(Walker(*plan.common), pack(diagram), job)
        try:
            trees[endowment] = _tree(orders, (orders.everything,) * query.n, leaves, job)
        except _Stuck as stuck:
            box = _shrunk(orders, stuck.box, stuck.leaves, job)
            sets = [[orders.orders[bit] for bit in members(some)] for some in box]
            if found := impasse(rule, blank(endowment, plan.identity), sets):
                return found
            raise Flaw("the sets of rankings that were found do leave a safe question") from None
        verify(trees[endowment], rule, endowment, orders)
    return Mechanism(orders, trees)
