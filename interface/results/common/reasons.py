"""One sentence for each agent on why she got her object."""

from collections.abc import Sequence

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING, Instance, Outcome, holders
from crawlerlab.models.rules.base import Moves
from crawlerlab.reports.document import ordinal


class _Fates:
    """What became of each object's places."""

    def __init__(self, outcome: Outcome) -> None:
        self._instance, self._x = outcome
        self._holders = holders(self._x, len(self._instance.objects))
        self._least = self._instance.minimums or (0,) * len(self._holders)

    def is_closed(self, item: int) -> bool:
        return not self._holders[item] and self._least[item] > 1 and self._instance.places[item] > 0

    def has_room(self, item: int) -> bool:
        return len(self._holders[item]) < self._instance.places[item] and not self.is_closed(item)

    def is_full(self, item: int) -> bool:
        return 0 < len(self._holders[item]) >= self._instance.places[item]

    def spell(self, item: int) -> str:
        """For an object that has no room."""
        having, name = self._holders[item], self._instance.name(item)
        if self.is_closed(item):
            return f"{name} stayed closed (it needs at least {self._least[item]})"
        if not having:
            return f"{name} has no places"
        names = list(map(self._instance.who, having[:2]))
        who = " and ".join(names) if len(having) < 3 else f"{names[0]} and {len(having) - 1} others"
        return f"{name} to {who}"

    def despite_room(self, agent: int) -> str:
        own, instance = self._x[agent], self._instance
        if own != NOTHING and 1 < len(self._holders[own]) == self._least[own]:
            return (
                f"{instance.name(own)} needs at least {self._least[own]} and would fall short "
                f"without {instance.who(agent)}"
            )
        return f"the rule did not put {instance.who(agent)} there"

    def missed(self, agent: int, step: int | None) -> str:
        """The end of the sentence for an agent who prefers some objects to her own."""
        better = self._instance.above(agent, self._x[agent])
        choice = "listed choice" if self._x[agent] == NOTHING else "higher choice"
        shut = [item for item in better if not self.has_room(item)]
        gone = listing(map(self.spell, shut), 3)
        if free := [self._instance.name(item) for item in better if self.has_room(item)]:
            s, has = ("s", "have") if free[1:] else ("", "has")
            room = f"the {choice}{s} {listing(free, 3)} {has} room"
            return f"; {room}, but {self.despite_room(agent)}{gone and '; as for the rest: '}{gone}"
        if not all(map(self.is_full, shut)):
            return f", because every {choice} is full or closed: {gone}"
        if step:
            return f", because every {choice} had gone before step {step}: {gone}"
        return f"; the rule gave every {choice} elsewhere: {gone}"


def reasons(outcome: Outcome, steps: Sequence[Moves]) -> list[str]:
    """In each of the steps, if there are any, agents leave with the best object that is left."""
    instance, x = outcome
    step = {agent: number for number, moves in enumerate(steps, 1) for agent, _ in moves}
    fates, sentences = _Fates(outcome), []
    for i, item in enumerate(x):
        keeps = item != NOTHING and instance.endowment and instance.endowment[i] == item
        got = (
            f"{instance.who(i, capital=True)} {'keeps' if keeps else 'gets'} {instance.name(item)}"
        )
        if item != NOTHING:
            level = listing(
                (instance.name(o) for o in instance.level_with(i, item) if o != item), 3
            )
            got += f" ({choice(instance, i, item)}{' choice' * (item in instance.rankings[i])}"
            got += f", tied with {level})" if level else ")"
        if instance.above(i, item):
            ending = fates.missed(i, step.get(i))
        elif item == NOTHING:
            ending = ", having listed nothing"
        else:
            ending = f", which was still free in step {step.get(i)}" * bool(steps)
        sentences.append(f"{got}{ending}.")
    return sentences


def choice(instance: Instance, agent: int, item: int) -> str:
    """Where an object stands on an agent's list, such as "2nd"."""
    if item in instance.rankings[agent]:
        return ordinal(instance.rank(agent, item))
    return "" if item == NOTHING else "not listed"
