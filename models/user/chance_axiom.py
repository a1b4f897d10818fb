"""A user's axiom about chances: a function that states linear conditions on unknown ones.

Known chances are judged by calling the function on the fractions themselves. Its conditions are
relied on only if it cannot have noticed that it was given unknowns.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from random import Random
from typing import Any

from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError
from crawlerlab.models.logic.linear import Row, Variable
from crawlerlab.models.logic.unknown_chances import Comparisons, Unknown, UnknownSum
from crawlerlab.models.problems.instance import Instance, Order, standard
from crawlerlab.models.tracing.oracle import KnownOracle, Oracle
from crawlerlab.models.user.function import Call, Extra, Supplied, UserFunction
from crawlerlab.models.user.market import Market
from crawlerlab.models.user.reach import doubt_about

Profile = tuple[Order, ...]
Rows = frozenset[Row]
"""Their variables are (0 for the first profile or 1 for the second, agent, object)."""

_NEVER = Row((), ">=", 1)


class _Chances(dict[str, Any]):
    """By agent or by object. Two plain dicts would be compared by the truth of each entry."""

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, Mapping):
            raise InputError(
                f"the chances are a dict by name, and cannot be compared with {other!r:.80}"
            )
        said = [self[name] == other.get(name, 0) for name in {**self, **other}]
        return all(said) if all(type(each) is bool for each in said) else Comparisons(_rows(said))

    def __ne__(self, other: object) -> bool:
        return not self == other


def _chances(side: int, instance: Instance, known: Extra) -> _Chances:
    def chance(agent: int, item: int) -> object:
        return Fraction(known[side][agent][item]) if known else UnknownSum({(side, agent, item): 1})

    return _Chances(
        (agent, _Chances((item, chance(i, o)) for o, item in enumerate(instance.objects)))
        for i, agent in enumerate(instance.agents)
    )


def _rows(said: object) -> Iterator[Row]:
    if isinstance(said, Comparisons):
        yield from said.rows
    elif isinstance(said, bool):
        yield from [_NEVER] * (not said)
    elif isinstance(said, Iterable) and not isinstance(said, str | Mapping):
        yield from (row for part in said for row in _rows(part))
    else:
        raise InputError(f"it gave {said!r:.80}, which is no comparison, and not True or False")


class ChanceAxiom(UserFunction[Rows]):
    no_endowment = "an axiom with random=True is about rankings and chances alone"

    def __init__(self, supplied: Supplied, second: str | None) -> None:
        super().__init__(supplied)
        self.second = second
        self.rows = lru_cache(maxsize=1 << 19)(self._rows_at)
        self.doubt = doubt_about(supplied.function, may_catch=False)
        """What it does that might tell unknown chances from real ones."""

    def arguments(self, oracle: Oracle, argument: Extra) -> list[object]:
        first, n = oracle.instance, len(oracle.instance.agents)
        market = Market(oracle, self.no_endowment)
        if self.second is None:
            return [market, _chances(0, first, argument)]
        then = replace(first, rankings=first.rankings[n:])
        changed = tuple(a for a, r, s in zip(first.agents, first.rankings, then.rankings) if r != s)
        other = Market(KnownOracle(then), self.no_endowment)
        return [market, _chances(0, first, argument), other, _chances(1, first, argument), changed]

    def interpret(self, returned: object, oracle: Oracle) -> Rows:
        # A generator runs the user's code only now.
        rows = self.code.call(lambda: list(_rows(returned)), oracle)
        return frozenset(row for row in rows if row.terms or not row.holds({}))

    def recast(self, answer: Rows, roles: Order) -> Rows:
        raise NotImplementedError("no search relies on the anonymity of an axiom about chances")

    def spell(self, answer: Rows, instance: Instance) -> str:
        name = partial(spell_chance, instance=instance)
        return "; ".join(row.spell(name) for row in sorted(answer)) or "nothing"

    def _call_at(self, profile: Profile, other: Profile) -> Call:
        rankings = profile + other * (self.second is not None)
        return Call(replace(standard(profile), rankings=rankings, endowment=None))

    def sample(self, n: int, domain: Domain, random: Random) -> Call:
        profile, agent = domain.sample_problem(n, random).rankings, random.randrange(n)
        lies = [r for r in domain.orders(n) if r != profile[agent]] or [profile[agent]]
        return self._call_at(
            profile, (*profile[:agent], random.choice(lies), *profile[agent + 1 :])
        )

    def _run(self, oracle: Oracle, argument: Extra) -> tuple[Rows, list[list[int]]]:
        # A domain of one ranking has no second profile.
        rankings, n = oracle.instance.rankings, len(oracle.instance.agents)
        if self.second and rankings[:n] == rankings[n:]:
            return frozenset(), []
        return super()._run(oracle, argument)

    def _rows_at(self, profile: Profile, other: Profile) -> list[Row]:
        shown = Unknown.shown
        rows = sorted(self(KnownOracle(self._call_at(profile, other).instance)))
        if shown != Unknown.shown:
            self.doubt = "turns a chance into text"
        return rows

    def accepts(self, profile: Profile, other: Profile, *matrices: Any) -> bool:
        """The function's answer for the real chances at these two profiles."""
        self.rows(profile, other)  # This refuses what is not linear, whatever the chances are.
        items = range(len(profile))
        known = tuple(tuple(tuple(row.get(o, 0) for o in items) for row in m) for m in matrices)
        return not self(KnownOracle(self._call_at(profile, other).instance), known)

    def broken(self, profile: Profile, other: Profile, *matrices: Any) -> Row | None:
        """One of its conditions that these chances do not meet."""
        for row in self.rows(profile, other):
            if not row.holds({v: matrices[v[0]][v[1]].get(v[2], 0) for v, _ in row.terms}):
                return row
        return None


def spell_chance(variable: Variable, instance: Instance) -> str:
    """p is a chance at the first profile, and q one at the second."""
    side, agent, item = variable
    return f"{'pq'[side]}[{instance.agents[agent]},{instance.name(item)}]"
