"""Gale's top trading cycles (Shapley and Scarf 1974)."""

from crawlerlab.models.logic.circuit import FALSE, TRUE, Circuit, Matrix, transpose
from crawlerlab.models.logic.symbolic import Symbolic, closure, favourite
from crawlerlab.models.problems.instance import Instance, inverse
from crawlerlab.models.rules.base import Detail, Moves, Rule
from crawlerlab.models.tracing.oracle import Oracle

Walk = tuple[tuple[int, ...], frozenset[int], tuple[int, ...]]
"""Each object's owner; the objects left; a path on which each owner wants the next object."""


class TopTradingCycles(Rule[Walk]):
    name = "ttc"
    anonymous = True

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
