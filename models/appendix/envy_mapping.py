"""A bijection between endowments and priority orders that keeps the crawler's allocation.

Name each agent after the position of the object that she gets. An endowment is then a word, the
agents from left to right, and so is an order. The components of the envy graph are intervals, and
each keeps its places in the word. Within one, the agent who comes last is unenvied, so she is one
of its two ends, and she starts at its first or its last place. The traffic of other agents says
which place to look at; the rest recurse. Both directions take O(n^2) steps. docs/appendix.md has
the argument.
"""

from typing import NamedTuple

from crawlerlab.models.problems.instance import Allocation, Order, Outcome, inverse

Span = tuple[int, int]
"""The first and the last position of an interval."""


class _Envy:
    """For each position, the interval of objects that its holder likes at least as much."""

    def __init__(self, outcome: Outcome) -> None:
        instance, x = outcome
        position, holder = inverse(instance.line), inverse(x)
        self.name = [position[item] for item in x]
        self.agent = [holder[item] for item in instance.line]
        self.reach: list[Span] = []
        for k, agent in enumerate(self.agent):
            ranking = instance.rankings[agent]
            better = ranking.index(x[agent])
            self.reach.append((k, k + better) if position[ranking[0]] > k else (k - better, k))

    def components(self, first: int, last: int) -> list[Span]:
        """Of an interval whose members envy nobody outside it."""
        spans: list[Span] = []
        for low, high in self.reach[first : last + 1]:
            while spans and spans[-1][1] >= low:
                earlier = spans.pop()
                low, high = min(low, earlier[0]), max(high, earlier[1])
            spans.append((low, high))
        return spans

    def left_is_free(self, left: int, right: int, first: int) -> bool:
        """Whether the left end of a component is unenvied, and is the agent at its first place."""
        return first == left and all(low > left for low, _ in self.reach[left + 1 : right + 1])


class _Part(NamedTuple):
    """The agents left..right, their places in the endowment, and their turns in the order."""

    left: int
    right: int
    places: list[int]
    turns: list[int]

    def split(self, spans: list[Span], names: list[int]) -> list["_Part"]:
        """The components. The agent at the k-th place, or turn, passes both on to hers."""
        parts = [_Part(left, right, [], []) for left, right in spans]
        part_of = {k: part for part in parts for k in range(part.left, part.right + 1)}
        for name, place, turn in zip(names, self.places, self.turns):
            part_of[name].places.append(place)
            part_of[name].turns.append(turn)
        return parts

    def without(self, last: int, at: int) -> "_Part":
        places = self.places[1:] if at == 0 else self.places[:-1]
        left, right = self.left + (last == self.left), self.right - (last != self.left)
        return _Part(left, right, places, self.turns[:-1])

    def traffic(self, word: list[int]) -> int:
        """Outsiders who will pass the whole part going right, less those who will going left."""
        rightwards = sum(name > self.right for name in word[: self.places[0]])
        return rightwards - sum(name < self.left for name in word[self.places[-1] + 1 :])


def _whole(n: int) -> _Part:
    return _Part(0, n - 1, list(range(n)), list(range(n)))


def order_for(outcome: Outcome) -> Order:
    """The priority order of the endowment at which the crawler gave this outcome."""
    envy, instance = _Envy(outcome), outcome.instance
    owner = inverse(instance.owns)
    word = [envy.name[owner[item]] for item in instance.line]
    order, work = [0] * len(word), [_whole(len(word))]
    while work:
        whole = work.pop()
        names = [word[place] for place in whole.places]
        for part in whole.split(envy.components(whole.left, whole.right), names):
            first, final, traffic = part.places[0], part.places[-1], part.traffic(word)
            if traffic:
                at = -1 if traffic > 0 else 0
            else:
                at = 0 if envy.left_is_free(part.left, part.right, word[first]) else -1
                if at and word[final] != part.right:
                    word[first], word[final] = word[final], word[first]
            last = word[part.places[at]]
            order[part.turns[-1]] = envy.agent[last]
            if part.left < part.right:
                work.append(part.without(last, at))
    return tuple(order)


def endowment_for(outcome: Outcome, order: Order) -> Allocation:
    """The inverse: the endowment of the order under which priority gave this outcome."""
    envy, line = _Envy(outcome), outcome.instance.line
    word, work = [0] * len(order), [_whole(len(order))]
    may_swap = []
    while work:
        whole = work.pop()
        names = [envy.name[order[turn]] for turn in whole.turns]
        # Until a place is settled, any member of its component serves to count the traffic.
        for place, name in zip(whole.places, names):
            word[place] = name
        for part in whole.split(envy.components(whole.left, whole.right), names):
            last, traffic = envy.name[order[part.turns[-1]]], part.traffic(word)
            at = -1 if traffic > 0 or (traffic == 0 and last != part.left) else 0
            word[part.places[at]] = last
            if traffic == 0 and at:
                may_swap.append(part)
            if part.left < part.right:
                work.append(part.without(last, at))
    for left, right, (first, *_, final), _ in reversed(may_swap):
        if envy.left_is_free(left, right, word[first]):
            word[first], word[final] = word[final], word[first]
    return tuple(line[place] for place in inverse([envy.agent[k] for k in word]))
