"""What a user should know of a run of a rule on her problem."""

from collections.abc import Iterator

from crawlerlab.files import ties
from crawlerlab.models.errors import listing
from crawlerlab.models.lotteries.random_rules import LotteryRule
from crawlerlab.models.problems.instance import Instance
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.results.common.facts import Facts
from crawlerlab.results.common.set_aside import SetAside, explanation


def _unused(facts: Facts, rule: AnyRule | LotteryRule) -> Iterator[str]:
    if facts.given.priorities and any(facts.given.priorities) and not rule.reads_priorities:
        yield f"The objects' priorities play no part in {rule.name}; ttc uses them."


def _about_users_rule(rule: AnyRule, given: Instance, prepared: Instance) -> Iterator[str]:
    if given.axis is None and rule.depends_on_axis:
        line = listing(map(prepared.name, prepared.line))
        yield (
            f"The problem declares no axis, so the order in which {rule.name} saw the objects "
            f"(market.objects) was inferred from the reports: {line}. "
            "A lie can change that order. `check` holds it fixed, so its verdicts, such as "
            "strategy-proof, apply only once you declare `axis` in the problem."
        )
    if any(function.broke_a_tie for function in rule.functions):
        yield (
            f"{rule.name} called market.best, which breaks ties in the order listed. "
            "market.favourites keeps them."
        )
    if any(function.strayed for function in rule.functions):
        yield (
            f"{rule.name} asked other questions when it was run again on the same problem. It "
            "seems to keep state between calls, so this result may rest on an earlier problem."
        )


def problem_notes(facts: Facts, rule: AnyRule | LotteryRule) -> tuple[str, ...]:
    return *facts.notes, *_unused(facts, rule)


def rule_notes(rule: AnyRule | LotteryRule, given: Instance, prepared: Instance) -> Iterator[str]:
    """`given` is the problem as the rule got it, and `prepared` as it then saw it."""
    yield from rule.remarks(given, prepared)
    for each in rule.rules if isinstance(rule, LotteryRule) else [rule]:
        yield from _about_users_rule(each, given, prepared)


def public_notes(facts: Facts, rule: AnyRule | LotteryRule) -> tuple[str, ...]:
    """The notes that reveal no ranking, and that a public report must have."""
    said = (note.partition(", for ")[0] for note in facts.notes if note.startswith(ties.BROKEN))
    hows = [f"{ties.BROKEN} {facts.broken.how}"] if facts.broken else dict.fromkeys(said)
    return *(f"{how}, before the rule was run." for how in hows), *_unused(facts, rule)


def how_it_works(facts: Facts, rule: AnyRule | LotteryRule, aside: SetAside | None) -> str:
    text = explanation(rule, aside, facts.real_endowment)
    if text and (facts.broken or facts.lost_ties):
        text += (
            " All this goes by the rankings after their ties were broken. By the ties as "
            "given, a trade may still help someone and hurt nobody."
        )
    if text and facts.broken and facts.broken.seed is not None:
        text += " Someone who knew the seed beforehand might have gained by a false ranking."
    return text
