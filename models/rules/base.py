"""Every rule has a direct form, which is code that takes steps, and a model, which is a formula."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from crawlerlab.models.algorithms import Algorithm, choose
from crawlerlab.models.circuit import Circuit, Matrix, transpose
from crawlerlab.models.domains import Domain, Preference
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.symbolic import Symbolic, SymbolicOutcome, along
from crawlerlab.models.problems.instance import NOTHING, Allocation, Instance, Order, Outcome
from crawlerlab.models.problems.matching import Moves as Moves
from crawlerlab.models.problems.preconditions import (
    require_endowment,
    require_square,
    require_strict,
)
from crawlerlab.models.time_limit import check_time
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.user.function import AnyFunction

State = TypeVar("State", bound=Hashable)


def allocation_of(steps: Iterable[Moves], agents: int) -> Allocation:
    allocation = [NOTHING] * agents
    for moves in steps:
        for agent, item in moves:
            allocation[agent] = item
    return tuple(allocation)


class Detail(NamedTuple):
    """What a trace shows of a step, besides who leaves with what."""

    text: str
    holdings: Moves = ()
    """Who holds what as the step begins."""
    passed: tuple[int, ...] = ()
    shifted: Moves = ()
    seats: tuple[Order, ...] = ()
    """The merged seats as the step begins."""
    merging: Order = ()
    """The two objects that the leaver ties, if she merges their seats."""


class Run(NamedTuple):
    """What the choice of an algorithm depends on."""

    ties: bool
    problem: Instance | None = None
    """None in a search. The market is then square, and preferences can only be asked for."""

    @classmethod
    def on(cls, problem: Instance) -> "Run":
        return cls(problem.has_ties, problem)

    def is_known(self) -> bool:
        return self.problem is not None

    def is_strict(self) -> bool:
        return not self.ties

    def is_the_papers(self) -> bool:
        """Whether the market is square, and the rankings are complete and strict."""
        return not self.ties and (self.problem is None or self.problem.square)


Algorithms = tuple[Algorithm[Run, "Rule[Any]"], ...]


class Rule(ABC, Generic[State]):
    name: str
    anonymous = False
    """Whether searches may assume that the rule treats agents' names alike."""
    functions: tuple[AnyFunction, ...] = ()
    """The user's code that the rule runs."""
    domain: Domain | None = None
    """The only domain on which the rule is defined, if there is one."""
    takes_ties = False
    """Whether it also takes the rankings of its domain with ties."""
    reads_axis = False
    reads_endowment = True
    reads_priorities = False
    explanation = ""
    """How the rule works and what it guarantees, for the people whom it places."""
    stepwise = True
    """Whether agents leave in steps, each with the best object that is left."""

    @abstractmethod
    def start(self, instance: Instance) -> State:
        """The first state, from the endowment and the axis alone."""

    @abstractmethod
    def step(self, oracle: Oracle, state: State) -> tuple[Moves, State | None]:
        """Who leaves with what, and the next state, which is None at the end."""

    def detail(self, instance: Instance, state: State, moves: Moves) -> Detail:
        """What a trace shows of one step."""
        said = (
            f"{instance.who(agent, capital=True)} "
            + ("finds nothing acceptable left." if o == NOTHING else f"takes {instance.name(o)}.")
            for agent, o in moves
        )
        return Detail(" ".join(said))

    @abstractmethod
    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        """Return literals whose entry [i][o] says that the rule gives agent i object o."""

    def in_order(self, order: Order) -> "AnyRule":
        """The same rule, with the agents served in this order."""
        raise InputError(
            f"--order applies to priority, ttc, ttc-with-ties and optimal, not to {self.name}"
        )

    @cached_property
    def algorithms(self) -> Algorithms:
        """Its implementations, the fastest first. They differ only in how they get there."""
        return (Algorithm("the definition", self),)

    def algorithm(self, run: Run) -> "AnyRule":
        return choose(self.algorithms, run)

    def is_anonymous(self, domain: Domain) -> bool:
        """A built-in rule lets the order of the agents settle who gets which object of a tie."""
        return self.anonymous and not (domain.has_ties and not self.functions)

    def prepare(self, instance: Instance) -> Instance:
        """A user's problem made ready for the rule, or an error that says what it lacks."""
        require_strict(instance, self.name)
        require_square(instance, self.name)
        if self.domain is not None:
            instance = self.domain.prepare(instance, self.name)
        require_endowment(instance, self.name)
        return instance

    @property
    def title(self) -> str:
        """How a report refers to the rule, for readers who do not know the command line."""
        return self.name

    @property
    def source(self) -> str:
        """How errors refer to the rule."""
        return self.name

    @property
    def depends_on_axis(self) -> bool:
        """Whether the outcome may depend on which of the fitting axes is used."""
        return self.reads_axis

    def remarks(self, given: Instance, prepared: Instance) -> Iterator[str]:
        """What a user should know, once the rule has run on her problem."""
        return iter(())

    def details(self, instance: Instance, steps: Sequence[Moves]) -> Iterator[Detail]:
        """What a trace shows of these steps. Keeping their states would take too much memory."""
        for state, moves in self.steps(KnownOracle(instance)):
            yield self.detail(instance, state, moves)

    def asides(self, instance: Instance) -> Mapping[int, str]:
        """For some agents, a further sentence on how their object came about."""
        return {}

    def assuming(self, anonymous: bool) -> "Rule[State]":
        """The same rule, with its user's code taken to be anonymous or not."""
        return self

    def paths(self, n: int, domain: Domain) -> int:
        """About how many runs it takes to build the rule's diagram. 0 if it has a formula."""
        form = self.algorithm(Run(domain.has_ties))
        return 0 if form is self else form.paths(n, domain)

    def admit(self, n: int) -> None:
        """Raise if the rule is not defined for n agents."""

    def steps(self, oracle: Oracle) -> Iterator[tuple[State, Moves]]:
        state: State | None = self.start(oracle.instance)
        while state is not None:
            check_time()
            moves, following = self.step(oracle, state)
            yield state, moves
            state = following

    def run(self, oracle: Oracle) -> Allocation:
        return allocation_of((m for _, m in self.steps(oracle)), len(oracle.instance.agents))

    def outcome(self, instance: Instance) -> Outcome:
        """By the algorithm that searches follow."""
        form = self.algorithm(Run(instance.has_ties))
        return Outcome(instance, form.run(KnownOracle(instance)))

    def symbolic(self, c: Circuit, problem: Symbolic) -> SymbolicOutcome:
        return SymbolicOutcome(problem, self.model(c, problem))


AnyRule = Rule[Any]

Plan = tuple[tuple[Moves, ...], int]
"""Every step, and how many of them have been taken."""


class Planned(Rule[Plan]):
    """A rule that works out all its steps in the first."""

    @abstractmethod
    def plan(self, oracle: Oracle) -> Iterable[Moves]: ...

    def start(self, instance: Instance) -> Plan:
        return (), 0

    def step(self, oracle: Oracle, state: Plan) -> tuple[Moves, Plan | None]:
        steps, done = state[0] or tuple(self.plan(oracle)), state[1]
        return steps[done], (steps, done + 1) if done + 1 < len(steps) else None


class AxisRule(Rule[State]):
    """A rule that knows objects only by their positions on the axis."""

    reads_axis = True

    @abstractmethod
    def model_on_axis(self, c: Circuit, profile: Sequence[Preference], holds: Matrix) -> Matrix:
        """The model when object k is at position k."""

    def model(self, c: Circuit, problem: Symbolic) -> Matrix:
        profile = [along(c, prefers, problem.axis) for prefers in problem.profile]
        holds = c.product(problem.endowment, transpose(problem.axis))
        return c.product(self.model_on_axis(c, profile, holds), problem.axis)
