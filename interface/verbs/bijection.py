"""The verb `bijection`: from an endowment to the priority order with the same outcome, and back."""

from collections.abc import Sequence
from itertools import permutations
from math import factorial
from typing import Annotated

from crawlerlab.arguments.flags import Flag, Timeout
from crawlerlab.files.names import Names
from crawlerlab.models import limits
from crawlerlab.models.appendix.envy import EnvyGraph
from crawlerlab.models.appendix.mappings import MAPPINGS, Bijective
from crawlerlab.models.appendix.printed import READINGS
from crawlerlab.models.errors import TooLarge, ensure, lookup
from crawlerlab.models.lotteries.random_rules import RANDOM_PRIORITY
from crawlerlab.models.problems.instance import Instance, Outcome
from crawlerlab.models.problems.preconditions import require_square, require_strict, with_axis
from crawlerlab.models.rules import CRAWLER
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.bijection import Bijection, Pairing
from crawlerlab.results.problem import Name, Problem, facts_of, instance_of
from crawlerlab.verbs.base import verb


def _paired(problem: Problem, instance: Instance, mapping: Bijective) -> tuple[Outcome, Pairing]:
    outcome = CRAWLER.outcome(instance)
    order = mapping.order_for(outcome)
    # Only the sweep is proved for every n, so each use checks itself.
    ensure(
        RANDOM_PRIORITY.outcome(instance, order) == outcome.allocation,
        "the order gives another allocation than its endowment",
    )
    ensure(
        mapping.endowment_for(outcome, order) == instance.owns,
        "the order does not map back to its endowment",
    )
    names = tuple(instance.agents[agent] for agent in order)
    return outcome, Pairing(
        facts_of(problem).assignment(instance.owns),
        names,
        facts_of(problem).assignment(outcome.allocation),
    )


@verb
def bijection(
    problem: Problem,
    *,
    order: Annotated[
        Sequence[Name] | None, Flag("Find the endowment for this order: A,B,C.", lists_names=True)
    ] = None,
    all: Annotated[bool, Flag("Add the table for every endowment.")] = False,
    reading: Annotated[str, Flag(f"Of the printed g: {', '.join(READINGS)}.")] = "both",
    mapping: Annotated[str, Flag(f"{', '.join(MAPPINGS)}; the sweep is proved.")] = "envy",
    timeout: Timeout = None,
) -> Bijection:
    """The priority order for the problem's endowment; or, given `order`, the endowment for that.

    `mapping` is "envy", or "sweep" for the bijection that is proved for every n.

    >>> bijection(Problem({"A": ["x", "y"], "B": ["x", "y"]}, {"A": "y", "B": "x"})).order
    ('B', 'A')
    """
    instance, n = instance_of(problem), len(problem.agents)
    lookup("reading", reading, READINGS)
    chosen = lookup("mapping", mapping, MAPPINGS)
    if all and n > limits.BIJECTION_AGENTS:
        raise TooLarge(
            f"--all lists n! endowments, and stops at {limits.BIJECTION_AGENTS} agents; this has "
            f"{n}"
        )
    require_strict(instance, "bijection")
    require_square(instance, CRAWLER.name)
    instance = with_axis(instance, CRAWLER.name)
    if order is not None or (all and instance.endowment is None):
        instance = instance.endowed(tuple(range(n)))
    instance = CRAWLER.prepare(instance)
    with watched_job(timeout) as job:
        if order is not None:
            turns = Names("agent", instance.agents).permutation(order, "--order")
            selected = Outcome(instance, RANDOM_PRIORITY.outcome(instance, turns))
            instance = instance.endowed(chosen.endowment_for(selected, turns))
        outcome, pairing = _paired(problem, instance, chosen)
        ensure(
            order is None or chosen.order_for(outcome) == turns,
            "the endowment does not map back to its order",
        )
        table = None
        if all:
            endowments = job.track(permutations(range(n)), "mapping endowments", factorial(n))
            table = tuple(
                _paired(problem, instance.endowed(each), chosen)[1] for each in endowments
            )
    return Bijection(problem, *pairing, mapping, reading, table, EnvyGraph(outcome), job.rest())
