"""The sweep: a bijection between endowments and priority orders, proved for every n.

It needs only two invariances of the crawler, Swap and Leave; docs/proofs.md has the proof. Both
directions take O(n^2) steps. Objects are named by their positions on the axis.
"""

from bisect import bisect_left

from crawlerlab.models.problems.instance import Allocation, Instance, Order, Outcome, inverse


class _Peaks:
    """Each agent's best remaining object. Her ranking is read once in all."""

    def __init__(self, instance: Instance) -> None:
        self._rankings, self._position = instance.rankings, inverse(instance.line)
        self._read = [0] * len(instance.agents)
        self.gone: set[int] = set()

    def __call__(self, agent: int) -> int:
        while (peak := self._position[self._rankings[agent][self._read[agent]]]) in self.gone:
            self._read[agent] += 1
        return peak


def order_for(outcome: Outcome) -> Order:
    instance = outcome.instance
    owner, peak, order = inverse(instance.owns), _Peaks(instance), []
    word, line = [owner[item] for item in instance.line], list(range(len(owner)))
    while word:
        p = 0
        while peak(word[p]) > line[p]:
            if peak(word[p + 1]) <= line[p]:
                word[p], word[p + 1] = word[p + 1], word[p]
            p += 1
        order.append(word.pop(p))
        peak.gone.add(line.pop(p))
    return tuple(order)


def endowment_for(outcome: Outcome, order: Order) -> Allocation:
    """`outcome` is what priority selects in this order."""
    instance, x = outcome
    position = inverse(instance.line)
    word: list[int] = []
    line: list[int] = []
    for agent in reversed(order):
        p = bisect_left(line, position[x[agent]])
        word.insert(p, agent)
        line.insert(p, position[x[agent]])
        for q in reversed(range(p)):
            # She is single-peaked, so this says that her peak is at q or further left.
            if instance.prefers(word[q], instance.line[line[q]], instance.line[line[q + 1]]):
                word[q], word[q + 1] = word[q + 1], word[q]
    return tuple(instance.line[seat] for seat in inverse(word))
