"""The line of agents and objects that both crawlers work on."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from operator import attrgetter

from crawlerlab.models.algorithms import Algorithm
from crawlerlab.models.circuit import Circuit, Matrix
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.logic.symbolic import Symbolic
from crawlerlab.models.problems.instance import Instance, Order, inverse
from crawlerlab.models.problems.matching import take_in_turn
from crawlerlab.models.problems.preconditions import require_endowment, require_square, with_axis
from crawlerlab.models.rules.base import Algorithms, AxisRule, Detail, Moves, Planned, Run
from crawlerlab.models.rules.long_line import departures
from crawlerlab.models.rules.seats import CrawlerWithTies
from crawlerlab.models.tracing.oracle import Oracle

LONG = 50
"""From this many agents on, `solve` does not begin each sweep at the end of the line."""

_MERGING = (
    " A person with two equally good favourites takes whichever is left over, and until then the "
    "two count as one seat on the line."
)

Line = tuple[tuple[int, ...], tuple[int, ...]]
"""The remaining agents and objects, left to right. The k-th agent holds the k-th object."""


def _without(items: tuple[int, ...], position: int) -> tuple[int, ...]:
    return items[:position] + items[position + 1 :]


def after(line: Line, seat: int, item: int) -> Line | None:
    """The line once the agent at `seat` leaves with `item`; those in between close the gap."""
    agents, objects = line
    if len(agents) == 1:
        return None
    return _without(agents, seat), _without(objects, objects.index(item))


def _is_known_and_strict(run: Run) -> bool:
    return run.is_known() and run.is_strict()


def _is_long(run: Run) -> bool:
    return run.problem is not None and len(run.problem.agents) >= LONG


class LineRule(AxisRule[Line]):
    anonymous = True
    domain = SINGLE_PEAKED
    takes_ties = True
    from_left: bool
    explanation = (
        "The crawler lines up the options, with everyone standing at what they have now. It goes "
        "along the line to the first person who does not want to move further along it. That "
        "person takes their favourite of what is left, and anyone in between moves over by one. "
        "This repeats until everyone is placed. No trade could then help someone without hurting "
        "another, and, with the line fixed in advance, nobody can gain by giving a false ranking."
    )

    @property
    def depends_on_axis(self) -> bool:
        return False  # Theorem 2

    @cached_property
    def with_ties(self) -> CrawlerWithTies:
        return CrawlerWithTies(self.name, self.from_left)

    @cached_property
    def algorithms(self) -> Algorithms:
        return (
            Algorithm(
                "skipping those who wait",
                _LongLine(self, ties=False),
                _is_known_and_strict,
                _is_long,
            ),
            Algorithm(
                "the same, with merged seats",
                _LongLine(self, ties=True),
                Run.is_known,
                attrgetter("ties"),
            ),
            Algorithm("the definition", self, Run.is_strict),
            Algorithm("the definition with ties", self.with_ties),
        )

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        if problem.domain.has_ties:
            return self.with_ties.model(c, problem)
        return super().model(c, problem)

    def prepare(self, instance: Instance) -> Instance:
        require_square(instance, self.name)
        instance = with_axis(instance, self.name)
        require_endowment(instance, self.name)
        return instance

    def start(self, instance: Instance) -> Line:
        owner = inverse(instance.owns)
        return tuple(owner[item] for item in instance.line), instance.line

    def detail(self, instance: Instance, state: Line, moves: Moves) -> Detail:
        ((agent, item),) = moves
        agents, objects = state
        seat = agents.index(agent)
        passed = agents[:seat] if self.from_left else agents[:seat:-1]
        holdings = dict(zip(agents, objects))
        following = zip(*(after(state, seat, item) or ((), ())))
        shifted = tuple((i, o) for i, o in following if holdings[i] != o)
        verb = "keeps" if objects[seat] == item == instance.owns[agent] else "takes"
        text = f"{instance.who(agent, capital=True)} {verb} {instance.name(item)}."
        if passed:
            names = ", ".join(instance.agents[i] for i in passed)
            text = f"Passed over: {names}. {text}"
        if shifted:
            crawls = ", ".join(f"{instance.who(i)} to {instance.name(o)}" for i, o in shifted)
            text += f" Shifted: {crawls}."
        return Detail(text, tuple(holdings.items()), passed, shifted)


class _LongLine(Planned):
    """The form for many agents, or for ties. No search uses it, so it may read rankings directly.

    Each step is one agent with the object that she has in the end.
    """

    reads_axis = True

    def __init__(self, rule: LineRule, ties: bool) -> None:
        self._rule, self.name = rule, rule.name
        self._plain = rule.with_ties if ties else rule
        self.explanation = rule.explanation + _MERGING * ties

    @property
    def title(self) -> str:
        return self._rule.title

    @property
    def depends_on_axis(self) -> bool:
        return self._rule.depends_on_axis

    def _departures(self, instance: Instance) -> Iterator[tuple[int, Order, bool]]:
        line = (part if self._rule.from_left else part[::-1] for part in self._rule.start(instance))
        return departures(instance.rankings, *line)

    def plan(self, oracle: Oracle) -> Iterator[Moves]:
        instance = oracle.instance
        best = {agent: objects for agent, objects, _ in self._departures(instance)}
        x = take_in_turn(best, instance.places) if instance.has_ties else None
        return (((agent, x[agent] if x else best[agent][0]),) for agent in best)

    def details(self, instance: Instance, steps: Sequence[Moves]) -> Iterator[Detail]:
        return self._plain.details(instance, steps)

    def asides(self, instance: Instance) -> Mapping[int, str]:
        steps = enumerate(self._departures(instance) if instance.has_ties else (), 1)
        return {
            agent: f"The seats of {instance.spell(best, ' and ')} were merged in step {step}."
            for step, (agent, best, merges) in steps
            if merges
        }

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        return self._plain.model(c, problem)
