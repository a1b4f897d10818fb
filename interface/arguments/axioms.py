"""The decorator `axiom`, and users' own claims and restrictions."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Integral
from typing import Any, TypeVar, overload

from crawlerlab.arguments.loading import loaded
from crawlerlab.arguments.naming import Marked, name_of, supplied
from crawlerlab.arguments.rules import Rule
from crawlerlab.files.names import Names, as_list
from crawlerlab.models.claims.chances.user import SECOND_PROFILES
from crawlerlab.models.claims.claim import Claim
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.claims.properties.user import UserClaim, UserProperty
from crawlerlab.models.claims.properties.user_pairs import SECOND_PROBLEMS
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.problems.instance import standard_names
from crawlerlab.models.user.axiom import Axiom
from crawlerlab.models.user.chance_axiom import ChanceAxiom
from crawlerlab.models.user.given import Condition, Given, Tops
from crawlerlab.models.user.market import Market

C = TypeVar("C", bound=Claim)

AxiomFunction = Callable[..., Any]
ClaimLike = str | AxiomFunction
GivenLike = Mapping[Any, str | int | Sequence[str | int]] | Callable[[Market], bool] | str


class _Axiom(Marked):
    is_axiom = True

    def __init__(
        self,
        function: AxiomFunction,
        anonymous: bool,
        second: str | None,
        random: bool = False,
        name: str | None = None,
    ) -> None:
        super().__init__(function, name)
        self.anonymous, self.random, self.declared = anonymous, random, second
        if random and second not in SECOND_PROFILES:
            raise InputError(
                f'with random=True, second is "one-report" or "all-reports", not {second!r}'
            )
        self.second = None if second is None else lookup("second problem", second, SECOND_PROBLEMS)

    def __call__(self, market: Market, allocation: Mapping[str, str], *second: object) -> Any:
        return self.function(market, allocation, *second)


@overload
def axiom(
    function: AxiomFunction,
    *,
    anonymous: bool = ...,
    second: str | None = ...,
    random: bool = ...,
    name: str | None = ...,
) -> AxiomFunction: ...
@overload
def axiom(
    *, anonymous: bool = ..., second: str | None = ..., random: bool = ..., name: str | None = ...
) -> Callable[[AxiomFunction], AxiomFunction]: ...
def axiom(
    function: AxiomFunction | None = None,
    *,
    anonymous: bool = False,
    second: str | None = None,
    random: bool = False,
    name: str | None = None,
) -> AxiomFunction | Callable[[AxiomFunction], AxiomFunction]:
    """Mark a function of (market, allocation), True if acceptable, as a property of rules.

    `anonymous=True` declares that it treats agents' names alike. With `second`, the axiom compares
    two problems: it is a function of (market, allocation, second market, second allocation, the
    agents who changed). `second` says how they may differ: "one-report", "all-reports",
    "endowment", or by agents who leave with what they get ("departure") or own ("withdrawal").
    `name` is what results call it.

    With `random=True` it is about lotteries. It then gets unknown chances, as `p[agent][object]`,
    in place of each allocation, and yields linear comparisons that must hold.

    >>> from crawlerlab import check
    >>> @axiom(random=True)
    ... def fair_share(market, p):
    ...     for agent in market.agents:
    ...         yield len(market.agents) * p[agent][market.best(agent)] >= 1
    >>> check(fair_share, "random-priority", n=3).verdict
    'holds'
    """
    if function is None:
        return lambda function: _Axiom(function, anonymous, second, random, name)
    return _Axiom(function, anonymous, second, random, name)


def _by_name(table: Mapping[str, C]) -> dict[str, C]:
    return {name: claim for claim in table.values() for name in (claim.name, *claim.aliases)}


def refuse_if_known(name: object) -> None:
    """Given a name that a command does not take as an axiom, say which commands do take it."""
    from crawlerlab.models.claims.catalogue import ALL_CLAIMS, AXIOMS
    from crawlerlab.models.synthesis.random_axioms import RANDOM_AXIOMS

    takers = {
        "`check`": list(_by_name(ALL_CLAIMS)),
        "`compare`": list(_by_name(AXIOMS)),
        "`synthesize` without --random": list(_by_name(PROPERTIES)),
        "`synthesize --random`": list(RANDOM_AXIOMS),
    }
    if commands := [command for command, names in takers.items() if name in names]:
        raise InputError(f"{name} cannot be an axiom here; use it with {' or '.join(commands)}")


def about_chances(given: ClaimLike) -> ChanceAxiom | None:
    """The user's function, if this is an axiom with random=True."""
    if isinstance(spec := loaded(given), _Axiom) and spec.random:
        return ChanceAxiom(supplied(spec, given), spec.declared)
    return None


def resolve_claim(given: ClaimLike, table: Mapping[str, C], kind: str = "claim") -> C | UserClaim:
    spec = loaded(given)
    if isinstance(spec, _Axiom) and spec.random:
        raise InputError(
            f"{name_of(spec, given)} is about chances; use it with `check` or `synthesize --random`"
        )
    if isinstance(spec, Rule):
        raise InputError(
            f"{name_of(spec, given)} is a rule; the {kind} comes first, as in efficient RULE"
        )
    if not callable(spec):
        if spec not in list(names := _by_name(table)):
            refuse_if_known(spec)
        return lookup(kind, spec, names, see="`crawlerlab check --list` describes each one")
    marked = spec if isinstance(spec, _Axiom) else _Axiom(spec, False, None)
    function = supplied(spec, given)
    if marked.second is None:
        return UserProperty(Axiom(function), marked.anonymous)
    return marked.second.claim(function, marked.anonymous, marked.second)


def _parse_tops(text: str) -> dict[str, list[str]]:
    tops: dict[str, list[str]] = {}
    for part in text.split(","):
        agent, equals, top = map(str.strip, part.partition("="))
        if not equals or agent in tops:
            raise InputError(f"given: expected each agent once, as in 1=o3,2=o1>o2, not {text!r}")
        tops[agent] = top.split(">")
    return tops


def resolve_given(
    given: GivenLike | None, claim: Claim
) -> tuple[Callable[[int], Given | None], Condition | None]:
    """Return the restriction for each n, and the user's function if `given` is one."""
    spec = loaded(given)
    if callable(spec):
        condition = Condition(supplied(spec, given), claim.has_endowment)
        return lambda n: condition, condition
    return partial(_tops, _parse_tops(spec) if isinstance(spec, str) else spec), None


def _tops(spec: object, n: int) -> Tops | None:
    if not spec:
        return None
    if not isinstance(spec, Mapping):
        raise InputError(f"given: expected {{agent: peak or list}} or a function, not {spec!r}")
    agents, objects = Names("agent", standard_names(n)[0]), Names("object", standard_names(n)[1])
    place, tops, texts = f"given, at n={n}", [], []
    for agent, top in spec.items():
        listed = [top] if isinstance(top, str | Integral) else as_list(top, place)
        names = (f"o{item}" if str(item).isdigit() else item for item in listed)
        tops.append((agents.find(agent, place), objects.distinct(names, place)))
        texts.append(f"agent {agent} begins {' > '.join(objects.names[o] for o in tops[-1][1])}")
    return Tops(tops, ", ".join(texts))
