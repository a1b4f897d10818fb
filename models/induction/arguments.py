"""For each claim with a proof for every n: its lemmas, and the induction that joins them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from crawlerlab.models.induction import lemmas
from crawlerlab.models.induction.lemmas import Lemma
from crawlerlab.models.induction.line import STEPS, SWEEPS, Line

TRUSTED = (
    "induction on the number of agents, applied as the argument says",
    "a finite, non-empty set of seats or objects has a first one and, for each agent, a best one",
    "the code takes the step in the lemmas on every line; this run compared them on all lines of "
    "up to 3 agents, and on seeded ones of up to 12",
    "Z3's answer that a lemma has no counterexample",
)

_CONFLUENCE = (
    "All ways of making moves until nobody is left give one allocation: two first moves are the "
    "same, or each can follow the other and both orders leave the same shorter line."
)
_RATIONAL = "Holdings only improve, and an agent leaves with no less than she holds."


class Argument(NamedTuple):
    text: str
    lemmas: Callable[[Line, Sequence[str]], Iterator[Lemma]]
    trusts: tuple[str, ...] = TRUSTED


def _moves(line: Line, rules: Sequence[str]) -> Iterator[Lemma]:
    yield from (lemmas.step_is_move(line, STEPS[rule], rule) for rule in dict.fromkeys(rules))
    yield from lemmas.moves_commute(line)


def _reversal(line: Line, rules: Sequence[str]) -> Iterator[Lemma]:
    yield from _moves(line, rules)
    yield from lemmas.mirror(line, STEPS[rules[0]])


def _any_axis(line: Line, rules: Sequence[str]) -> Iterator[Lemma]:
    yield from _moves(line, rules)
    yield from lemmas.second_axis(line)


def _truth(line: Line, rules: Sequence[str]) -> Iterator[Lemma]:
    yield from lemmas.rationality(line, STEPS[rules[0]])
    yield lemmas.lies(line, STEPS[rules[0]])


SAME = Argument(f"{_CONFLUENCE} Each rule is one such way.", _moves)
REVERSAL = Argument(f"{_CONFLUENCE} The rule is one such way on either axis.", _reversal)
ANY_AXIS = Argument(
    f"{_CONFLUENCE} So on each axis the rule may begin with any move. Some move lies between "
    "the outermost peaks. It is a move on both axes, and leaves the same smaller problem, "
    "which both axes still fit.",
    _any_axis,
    (*TRUSTED, "induction along a run of neighbours, to extend its direction to its end"),
)
RATIONAL = Argument(_RATIONAL, lambda line, rules: lemmas.rationality(line, STEPS[rules[0]]))
EFFICIENT = Argument(
    "An allocation that is no worse for anyone agrees with the rule on the first agent to "
    "leave, and on the shorter line by induction; so it is the rule's own.",
    lambda line, rules: lemmas.efficiency(line, STEPS[rules[0]]),
)
TRUTHFUL = Argument(
    f"{_RATIONAL} So a lie that makes her leave with nothing better than she holds does not "
    "help, nor does one when the truth gets her favourite. Otherwise both runs take the same "
    "step, and induction applies.",
    _truth,
)


def lemmas_for(argument: Argument, line: Line, rules: Sequence[str]) -> list[Lemma]:
    exist = (lemmas.step_exists(line, STEPS[r], SWEEPS[r], r) for r in dict.fromkeys(rules))
    return [lemmas.stays_in_domain(line), *argument.lemmas(line, rules), *exist]
