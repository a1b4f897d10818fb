"""The decorator `axiom`, and users' own claims and restrictions."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, update_wrapper
from typing import Any, TypeVar, overload

from crawlerlab.api.loading import load_function, names_a_file
from crawlerlab.api.rules import Rule, name_of
from crawlerlab.files.names import Names, as_list
from crawlerlab.models.claim import Claim
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.given import Condition, Given, Tops
from crawlerlab.models.instance import standard_names
from crawlerlab.models.properties.user import UserProperty
from crawlerlab.models.user_market import Market

C = TypeVar("C", bound=Claim)

AxiomFunction = Callable[[Market, Mapping[str, str]], bool]
ClaimLike = str | AxiomFunction
GivenLike = Mapping[Any, str | int | Sequence[str | int]] | Callable[[Market], bool] | str


class _Axiom:
    is_axiom = True

    def __init__(self, function: AxiomFunction, anonymous: bool) -> None:
        update_wrapper(self, function, updated=())
        self.function, self.anonymous = function, anonymous

    def __call__(self, market: Market, allocation: Mapping[str, str]) -> bool:
        return self.function(market, allocation)


@overload
def axiom(function: AxiomFunction, *, anonymous: bool = ...) -> AxiomFunction: ...
@overload
def axiom(*, anonymous: bool = ...) -> Callable[[AxiomFunction], AxiomFunction]: ...
def axiom(
    function: AxiomFunction | None = None, *, anonymous: bool = False
) -> AxiomFunction | Callable[[AxiomFunction], AxiomFunction]:
    """Mark a function of (market, allocation), True if acceptable, as a property of rules.

    `anonymous=True` is your word that it treats agents' names alike.
    """
    if function is None:
        return lambda function: _Axiom(function, anonymous)
    return _Axiom(function, anonymous)


def resolve_claim(spec: ClaimLike, table: Mapping[str, C], kind: str = "claim") -> C | UserProperty:
    if isinstance(spec, str) and names_a_file(spec):
        spec = load_function(spec)
    if isinstance(spec, Rule):
        raise InputError(f"{spec.name} is a rule; the {kind} comes first, as in efficient RULE")
    if isinstance(spec, _Axiom):
        return UserProperty(spec.function, name_of(spec), spec.anonymous)
    return UserProperty(spec, name_of(spec), False) if callable(spec) else lookup(kind, spec, table)


def _parse_tops(text: str) -> dict[str, list[str]]:
    tops: dict[str, list[str]] = {}
    for part in text.split(","):
        agent, equals, top = map(str.strip, part.partition("="))
        if not equals or agent in tops:
            raise InputError(f"given: expected each agent once, as in 1=o3,2=o1>o2, not {text!r}")
        tops[agent] = top.split(">")
    return tops


def resolve_given(spec: GivenLike | None, claim: Claim) -> Callable[[int], Given | None]:
    """The restriction at each size. A file is run once, however many sizes there are."""
    if isinstance(spec, str):
        spec = load_function(spec) if names_a_file(spec) else _parse_tops(spec)
    if callable(spec):
        condition = Condition(spec, name_of(spec), claim.has_endowment)
        return lambda n: condition
    return partial(_tops, spec)


def _tops(spec: object, n: int) -> Tops | None:
    if not spec:
        return None
    if not isinstance(spec, Mapping):
        raise InputError(f"given: expected {{agent: peak or list}} or a function, not {spec!r}")
    agents, objects = Names("agent", standard_names(n)[0]), Names("object", standard_names(n)[1])
    place, tops, texts = f"given, at n={n}", [], []
    for agent, top in spec.items():
        listed = [top] if isinstance(top, str | int) else as_list(top, place)
        names = (f"o{item}" if str(item).isdigit() else item for item in listed)
        tops.append((agents.find(agent, place), objects.distinct(names, place)))
        texts.append(f"agent {agent} begins {' > '.join(objects.names[o] for o in tops[-1][1])}")
    return Tops(tops, ", ".join(texts))
