"""Finding a trade that makes someone better off and nobody worse off."""

from crawlerlab.models.problems.instance import NOTHING, Outcome, holders
from crawlerlab.models.problems.matching import Matching, Moves
from crawlerlab.models.time_limit import check_time


def _trade_with_ties(outcome: Outcome) -> Moves:
    """One agent's move to a better object, and the moves that make room and hurt nobody."""
    instance, x = outcome
    matching = Matching(instance.places)
    for agent, item in enumerate(x):
        if item in instance.rankings[agent]:
            matching.put(agent, item, instance.at_least(agent, item))
        elif item != NOTHING:
            return ((agent, NOTHING),)
    ways = (matching.way_to(agent, instance.above(agent, item)) for agent, item in enumerate(x))
    return next(filter(None, ways), ())


def improving_trade(outcome: Outcome) -> Moves:
    """A cycle of envy, or one agent and a free place that she prefers; empty if there is none."""
    instance, x = outcome
    if instance.has_ties:
        return _trade_with_ties(outcome)
    unsearched = holders(x, len(instance.objects))
    spare = [len(having) < places for having, places in zip(unsearched, instance.places)]
    # A depth-first search of the envy graph; each agent's list is read once in all.
    read, done = [0] * len(x), [False] * len(x)
    for root in range(len(x)):
        check_time()
        path = {} if done[root] else {root: NOTHING}
        while path:
            agent = next(reversed(path))
            ranking = instance.rankings[agent]
            item = ranking[read[agent]] if read[agent] < len(ranking) else NOTHING
            if item == x[agent]:
                done[agent] = True
                del path[agent]
            elif item == NOTHING or spare[item]:
                return ((agent, item),)
            elif not unsearched[item]:
                read[agent] += 1
            elif done[holder := unsearched[item][-1]]:
                unsearched[item].pop()
            else:
                path[agent] = item
                if holder in path:
                    return tuple(path.items())[list(path).index(holder) :]
                path[holder] = NOTHING
    return ()
