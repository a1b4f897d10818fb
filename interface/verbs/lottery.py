"""The verb `lottery`: exact chances, estimates, and real draws."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from typing import Annotated, Any

from crawlerlab.arguments.flags import Flag
from crawlerlab.arguments.loading import names_a_file, preloaded
from crawlerlab.arguments.lotteries import resolve_lottery
from crawlerlab.arguments.rules import RuleLike
from crawlerlab.arguments.whole_numbers import seed_notes, seed_or_fresh
from crawlerlab.files.names import Names
from crawlerlab.models.errors import InputError, OutOfTime, lookup
from crawlerlab.models.lotteries.random_rules import (
    ON_A_PROBLEM,
    Drawn,
    InRandomOrder,
    LotteryRule,
)
from crawlerlab.models.lotteries.seeded_draws import Chance
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order, overfull
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.common.probabilities import to_sympy
from crawlerlab.results.common.run_notes import problem_notes, rule_notes
from crawlerlab.results.draw import Draw
from crawlerlab.results.lottery import Lottery
from crawlerlab.results.problem import Name, Problem, facts_of, instance_of
from crawlerlab.solver.job import MEGABYTES, Job, OverBudget
from crawlerlab.solver.lotteries import exact, sampling
from crawlerlab.solver.lotteries.enumeration import TooManyOrders
from crawlerlab.solver.lotteries.exact import Answer
from crawlerlab.solver.optimal import OPTIMAL
from crawlerlab.verbs.base import verb

Weights = Mapping[tuple[Any, ...], Any] | Callable[[tuple[str, ...]], Any]


def _resolved(rule: RuleLike) -> LotteryRule:
    if isinstance(rule, str) and not names_a_file(rule):
        optimal = {name: InRandomOrder(each) for name, each in OPTIMAL.items()}
        return lookup("lottery", rule, ON_A_PROBLEM | optimal)
    return resolve_lottery(rule)


def _allocation(instance: Instance, allocation: Mapping[Any, Name | None]) -> Allocation:
    place = "--allocation"
    agents = Names("agent", instance.agents).distinct(allocation, place)
    assigned = [i for i, item in zip(agents, allocation.values()) if item is not None]
    items = (item for item in allocation.values() if item is not None)
    objects = Names("object", instance.objects)
    x = dict(zip(assigned, (objects.find(item, place) for item in items)))
    for item in overfull(instance, tuple(x.values())):
        places = instance.places[item]
        often = "twice" if places == 1 else f"more often than its {places} places"
        raise InputError(f"{place}: the object {instance.objects[item]!r} is listed {often}")
    for i, name in enumerate(instance.agents):
        if i not in agents:
            raise InputError(f"{place}: agent {name!r} is missing; write {name}= for nothing")
    return tuple(x.get(i, NOTHING) for i in range(len(instance.agents)))


def _weight(rule: Drawn, instance: Instance, weights: Weights) -> Callable[[Order], Any]:
    names = (
        Names("agent", instance.agents)
        if rule.drawn == "order"
        else Names("object", instance.objects)
    )
    listed = (
        {}
        if callable(weights)
        else {names.permutation(k, "weights"): w for k, w in weights.items()}
    )

    def weight(draw: Order) -> Any:
        named = tuple(names.names[k] for k in draw)
        value = to_sympy(weights(named) if callable(weights) else listed.get(draw, 0))
        if value.is_negative or (value.is_number and not value.is_real):
            raise InputError(f"weights: the {rule.drawn} {named} has the weight {value}")
        return value

    return weight


def _draw(rule: LotteryRule, problem: Problem, instance: Instance, seed: int, job: Job) -> Draw:
    job.report("drawing")
    if not isinstance(rule, Drawn):
        whole = exact.whole_lottery(rule, instance, job).whole
        return Draw(facts_of(problem).assignment(sampling.draw_from(whole or {}, seed)))
    drawn = Chance(seed, "draw").permutation(len(instance.agents))
    allocation = facts_of(problem).assignment(rule.outcome(instance, drawn))
    if rule.drawn == "order":
        return Draw(allocation, order=tuple(instance.agents[i] for i in drawn))
    return Draw(allocation, endowment=facts_of(problem).assignment(drawn))


def _exact(
    rule: LotteryRule,
    instance: Instance,
    full: bool,
    x: Allocation | None,
    weights: Weights | None,
    partial: bool,
    job: Job,
) -> Answer:
    if weights is not None:
        assert isinstance(rule, Drawn)
        answer = exact.weighted(rule, instance, _weight(rule, instance, weights), job)
        if x is not None:
            return Answer(answer.method, probability=(answer.whole or {}).get(x, 0))
        return answer if full else answer._replace(whole=None)
    if x is not None:
        assert isinstance(rule, Drawn)
        return exact.probability(rule, instance, x, job)
    if full:
        return exact.whole_lottery(rule, instance, job)
    return exact.matrix(rule, instance, job, partial)


def _refusal(reason: Exception, job: Job, full: bool, offer_partial: bool) -> OutOfTime:
    return OutOfTime(
        f"the exact answer is out of reach within {job.timeout:g} s (--timeout) and "
        f"{job.megabytes:g} MB (--memory): {reason}\n"
        f"--samples 100000 gives estimates with intervals{', without --full' * full}."
        + " --partial gives any rows that are within reach."
        * offer_partial
    )


@verb
def lottery(
    problem: Problem,
    rule: Annotated[
        RuleLike, Flag(f"{', '.join(ON_A_PROBLEM | OPTIMAL)}, or FILE.py:NAME.")
    ] = "random-priority",
    *,
    full: Annotated[
        bool, Flag("List every allocation too.", excludes=("allocation", "samples"))
    ] = False,
    allocation: Annotated[
        Mapping[Any, Name | None] | None,
        Flag("The chance of one allocation: A=X,B=Y.", excludes=("draw", "report", "compare")),
    ] = None,
    samples: Annotated[
        int | None, Flag("Estimate from this many draws.", excludes=("compare",))
    ] = None,
    partial: Annotated[
        bool,
        Flag(
            "Give the rows within reach; --samples estimates the rest.",
            excludes=("full", "allocation", "report", "compare"),
        ),
    ] = False,
    draw: Annotated[bool, Flag("Draw one allocation, from --seed.")] = False,
    seed: int | None = None,
    weights: Annotated[Weights | None, Flag(None, excludes=("samples", "draw", "partial"))] = None,
    report: Annotated[bool, Flag("Add ranks, efficiency and envy.")] = False,
    compare: Annotated[RuleLike | None, Flag("A second lottery to set beside it.")] = None,
    timeout: Annotated[float | None, Flag(f"Seconds allowed; {exact.SECONDS:g} if exact.")] = None,
    memory: Annotated[float, Flag("Megabytes allowed for an exact answer.")] = MEGABYTES,
) -> Lottery:
    """Each agent's chance of each object. A rule of your own is run from random endowments.

    `full` lists the allocations, and `allocation` asks for the probability of one. `samples`
    estimates instead. `weights` maps an order of agents, or each agent's endowment, to a number or
    a sympy expression. `report` and `compare` add those results to what is printed. Past the
    budget of `timeout` seconds (120) and `memory` megabytes, OutOfTime is raised. "ttc" starts from
    the real endowment, in a random order, as does "ttc-with-ties". These two, and any lottery on
    a problem with ties, are estimated if the problem is not small.

    `partial` settles for the rows that are within the budget. The others are missing, or with
    `samples` estimated, and the result's `rows` says which are which.

    >>> lottery(Problem({"A": ["x", "y"], "B": ["x", "y"]})).matrix.tolist()
    [[1/2, 1/2], [1/2, 1/2]]
    """
    chosen, compare = _resolved(rule), preloaded(compare)
    for name, value in (("--allocation", allocation), ("--samples", samples), ("weights", weights)):
        if value is not None and not isinstance(chosen, Drawn):
            raise InputError(
                f"{name} does not apply to {chosen.name}, which defines an exact matrix only"
            )
    if compare is not None:
        _resolved(compare).prepare(instance_of(problem))  # A refusal must not wait for the work.
    if samples is not None and not (isinstance(samples, int) and samples > 0):
        raise InputError(f"--samples must be a whole number from 1 up, not {samples!r}")
    instance = chosen.prepare(instance_of(problem))
    x = None if allocation is None else _allocation(instance, allocation)
    seed, drawn = seed_or_fresh(seed), None
    notes = list(problem_notes(facts_of(problem), chosen))
    estimate_only = samples is not None and not partial
    wanted = samples or full or partial or report or compare or exact.is_quick(chosen, instance)
    answer = None
    with watched_job(timeout, None if estimate_only else exact.SECONDS, memory) as job:
        if draw:
            drawn = _draw(chosen, problem, instance, seed, job)
        if draw and not wanted:
            answer = Answer("a draw only; leave out --draw for the chances")
        elif not estimate_only:
            try:
                answer = _exact(chosen, instance, full, x, weights, partial, job)
            except (OverBudget, OutOfTime) as error:
                if samples is None and not (isinstance(error, TooManyOrders) and compare is None):
                    plain = not (full or partial) and x is None and weights is None
                    offer_partial = plain and exact.allows_partial(chosen, instance)
                    raise _refusal(error, job, full, offer_partial) from None
                samples = samples or sampling.default_samples(instance, chosen.cost)
                notes.append(
                    "The problem is too large for exact chances, so they are estimated. "
                    "--samples sets the number of draws."
                )
    if answer and answer.timed_out:
        notes.append(
            "The time-out came before the search for exact rows had done its work, so a faster or "
            "less busy machine may find more of them."
        )
    if answer is None or (samples and answer.missing):
        assert isinstance(chosen, Drawn) and samples is not None
        # The exact methods may have used up their time.
        with watched_job(timeout) as anew:
            estimates = sampling.estimate(chosen, instance, x, samples, seed, anew)
        answer = sampling.fill_missing_rows(answer, estimates) if answer else estimates
    else:
        samples = None
    seconds = job.elapsed
    budget: dict[str, Any] = {"timeout": timeout, "memory": memory}
    # The second lottery has a budget of its own, but the user's time-out is for both.
    with job if job.user_set_timeout else nullcontext():
        beside = None if compare is None else lottery(problem, compare, **budget)
    if beside is not None and not beside.exact:
        raise OutOfTime(
            f"--compare needs exact chances, and those of {beside.rule} are out of reach"
        )
    recorded_seed = seed if draw or samples else None
    notes += rule_notes(chosen, instance_of(problem), instance)
    notes += (note for note in seed_notes(recorded_seed) if note not in notes)
    return Lottery(
        problem,
        chosen.name,
        samples,
        recorded_seed,
        drawn,
        tuple(notes),
        chosen,
        instance,
        answer,
        x,
        seconds,
        job.rest(),
        report,
        beside,
    )
