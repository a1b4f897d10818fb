"""One sentence for each agent on why she got her object."""

from collections.abc import Sequence

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING, Outcome
from crawlerlab.models.rules.base import Moves
from crawlerlab.reports.document import ordinal


def reasons(outcome: Outcome, steps: Sequence[Moves], stepwise: bool) -> list[str]:
    """In a stepwise rule, each agent leaves with the best object that is left."""
    instance, x = outcome
    step = {agent: number for number, moves in enumerate(steps, 1) for agent, _ in moves}
    holder = {item: agent for agent, item in enumerate(x)}
    sentences = []
    for i, item in enumerate(x):
        verb = "keeps" if instance.endowment and instance.endowment[i] == item else "gets"
        better = instance.rankings[i][: instance.ranks[i][item]]
        gone = listing((f"{instance.name(o)} to {instance.who(holder[o])}" for o in better), 3)
        got = f"{instance.who(i, capital=True)} {verb} {instance.name(item)}"
        if item != NOTHING:
            got += f", her {ordinal(len(better) + 1)} choice"
        if not better:
            when = f", which was still free when her turn came in step {step[i]}"
            ending = ", as she lists nothing" if item == NOTHING else when * stepwise
        elif stepwise:
            ending = (
                f", because all that she prefers had gone before her turn in step {step[i]}: {gone}"
            )
        else:
            ending = f"; the rule gave what she prefers to others: {gone}"
        sentences.append(f"{got}{ending}.")
    return sentences
