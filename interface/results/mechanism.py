"""An obviously strategy-proof mechanism in the field's words."""

from collections.abc import Iterator
from dataclasses import dataclass

from crawlerlab.models.claims.obvious import mechanism
from crawlerlab.models.claims.obvious.mechanism import Ending, Tree
from crawlerlab.models.graphs import members
from crawlerlab.models.problems.instance import Allocation, Instance, blank
from crawlerlab.models.user.function import by_name
from crawlerlab.results.common.base import Json, Printable


def _nodes(tree: Tree) -> Iterator[Tree]:
    yield tree
    for _, then in () if isinstance(tree, Ending) else tree.answers:
        yield from _nodes(then)


@dataclass(frozen=True, repr=False)
class Mechanism(Printable):
    """A tree of questions for each endowment that was searched, verified against the definition."""

    _found: mechanism.Mechanism

    @property
    def questions(self) -> int:
        """How many questions the trees hold in all."""
        every = (node for tree in self._found.trees.values() for node in _nodes(tree))
        return sum(not isinstance(node, Ending) for node in every)

    def _names(self, endowment: Allocation) -> Instance:
        return blank(endowment, tuple(range(len(endowment))))

    def to_json(self) -> Json:
        def spelled(tree: Tree, names: Instance) -> Json:
            if isinstance(tree, Ending):
                return {"allocation": by_name(names, tree.allocation)}
            answers = [
                {"rankings": [rankings[k] for k in members(some)], "then": spelled(then, names)}
                for some, then in tree.answers
            ]
            return {"agent": names.agents[tree.agent], "answers": answers}

        trees = [(self._names(owns), tree) for owns, tree in self._found.trees.items()]
        rankings = list(map(trees[0][0].spell, self._found.orders.orders))
        return {
            "questions": self.questions,
            "trees": [
                {"endowment": by_name(names, names.owns), "root": spelled(tree, names)}
                for names, tree in trees
            ],
        }
