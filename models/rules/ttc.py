"""Gale's top trading cycles (Shapley and Scarf 1974), and its form for any market."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crawlerlab.models import limits
from crawlerlab.models.algorithms import Algorithm
from crawlerlab.models.circuit import FALSE, TRUE, Circuit, Matrix, transpose
from crawlerlab.models.errors import listing
from crawlerlab.models.logic.symbolic import Symbolic, closure, favourite
from crawlerlab.models.problems.instance import NOTHING, Instance, Order, inverse
from crawlerlab.models.problems.preconditions import require_endowment, require_strict
from crawlerlab.models.rules.base import (
    Algorithms,
    AnyRule,
    Detail,
    Moves,
    Plan,
    Planned,
    Rule,
    Run,
    State,
)
from crawlerlab.models.rules.clearing import cycles
from crawlerlab.models.tracing.oracle import Oracle

Walk = tuple[tuple[int, ...], frozenset[int], tuple[int, ...]]
"""Each object's owner, the objects left, and a path on which each owner wants the next object."""


def _is_housing_market(instance: Instance) -> bool:
    """Whether each agent owns one object, and each object has one owner."""
    return instance.one_each and instance.endowment is not None


def _suits_the_definition(run: Run) -> bool:
    return run.problem is None or _is_housing_market(run.problem)


def _is_small(run: Run) -> bool:
    """Each step of the definition copies the objects that are left."""
    return run.problem is None or len(run.problem.agents) ** 2 <= limits.CELLS


def own_objects_added(given: Instance, prepared: Instance) -> Iterator[str]:
    lists = zip(given.agents, given.rankings, prepared.rankings)
    if added := [agent for agent, old, new in lists if len(old) < len(new)]:
        yield (
            "Some did not list what they have now, so it was added as their last choice: "
            f"{listing(added)}."
        )


@dataclass(frozen=True)
class _Trading(Rule[State]):
    order: Order | None = None
    """The common order. None means the order in which the agents are listed."""

    name = "ttc"
    title = "top trading cycles"
    anonymous = True
    reads_priorities = True
    explanation = (
        "In top trading cycles (ttc), everyone points at their highest choice that still has a "
        "place. Each choice points at someone who has it now. Failing that, it points at the first "
        "person on its own priority list, or else at the first in the common order. Wherever the "
        "pointing forms a loop, the people in it get what they point at. This repeats until "
        "everyone is done. No trade could then help someone without hurting another, and nobody "
        "can gain by giving a false ranking."
    )

    def in_order(self, order: Order) -> AnyRule:
        return TopTradingCycles(order)

    def prepare(self, instance: Instance) -> Instance:
        require_strict(instance, self.name)
        # The paper's model with no endowment more likely lacks a column than has no tenants.
        if instance.square and not instance.priorities:
            require_endowment(instance, self.name)
        return instance.with_own_objects()

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        yield from own_objects_added(given, prepared)
        if not (prepared.endowment or prepared.priorities):
            yield "The problem has no endowment and no priorities, so people simply choose in turn."

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        everyone = range(problem.n)
        owners = transpose(problem.endowment)
        present = [TRUE for _ in everyone]
        gets = [[FALSE for _ in everyone] for _ in everyone]
        for _ in everyone:
            free = [c.pick(owner, present) for owner in owners]
            wants = [favourite(c, prefers, free) for prefers in problem.profile]
            # Nobody points to an agent who has left, so she is on no cycle.
            reaches = closure(c, c.product(wants, owners))
            gets = [
                [c.or_(gets[i][o], c.and_(reaches[i][i], wants[i][o])) for o in everyone]
                for i in everyone
            ]
            present = [c.and_(present[i], -reaches[i][i]) for i in everyone]
        return gets


class TopTradingCycles(_Trading[Walk]):
    @cached_property
    def algorithms(self) -> Algorithms:
        return (
            Algorithm("the definition", self, _suits_the_definition, _is_small),
            Algorithm("places and priorities", TtcWithPlaces(self.order), Run.is_known),
        )

    def start(self, instance: Instance) -> Walk:
        return tuple(inverse(instance.owns)), frozenset(instance.line), ()

    def step(self, oracle: Oracle, state: Walk) -> tuple[Moves, Walk | None]:
        owner, free, walked = state
        # The path into one cycle is kept for the next, so a run asks fewer than 2n questions.
        path = list(walked or [min(free)])
        while (wanted := oracle.best(owner[path[-1]], free)) not in path:
            path.append(wanted)
        entry = path.index(wanted)
        cycle = path[entry:]
        moves = tuple((owner[own], item) for own, item in zip(cycle, [*cycle[1:], wanted]))
        left = free.difference(cycle)
        return moves, (owner, left, tuple(path[:entry])) if left else None

    def detail(self, instance: Instance, state: Walk, moves: Moves) -> Detail:
        owner, free, _ = state
        verb = "takes" if len(moves) > 1 else "keeps"
        trades = ", ".join(f"{instance.who(i)} {verb} {instance.name(o)}" for i, o in moves)
        holdings = tuple((owner[item], item) for item in instance.line if item in free)
        return Detail(f"Cycle: {trades}.", holdings)


class TtcWithPlaces(_Trading[Plan], Planned):
    """The form for any market. No search runs it, so it may read the rankings directly."""

    def plan(self, oracle: Oracle) -> Iterator[Moves]:
        return cycles(oracle.instance, self.order or range(len(oracle.instance.agents)))

    def detail(self, instance: Instance, state: Plan, moves: Moves) -> Detail:
        if moves[0][1] == NOTHING:
            return super().detail(instance, state, moves)
        owns = instance.endowment
        trades = ", ".join(
            f"{instance.who(i)} {'keeps' if owns and owns[i] == o else 'takes'} {instance.name(o)}"
            for i, o in moves
        )
        return Detail(f"Cycle: {trades}.")

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        yield from super().remarks(given, prepared)
        if self.order is None and not _is_housing_market(prepared):
            yield (
                "The common order, which settles who is first for a vacant place and among those "
                "who share, is the order of the rows. --order sets another, and "
                "the command lottery draws one with --rule ttc --draw."
            )
