"""The verb `synthesize`: which rules satisfy some axioms?"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, overload

from crawlerlab.arguments.axioms import ClaimLike, about_chances, refuse_if_known, resolve_claim
from crawlerlab.arguments.domains import DomainLike, DomainOption, resolve_domain
from crawlerlab.arguments.flags import Flag, Timeout
from crawlerlab.arguments.loading import loaded, preloaded
from crawlerlab.arguments.naming import name_of
from crawlerlab.arguments.rules import RuleLike, resolve_rule
from crawlerlab.arguments.whole_numbers import parse_sizes
from crawlerlab.models.claims.properties import OF_ONE_SIZE, PROPERTIES
from crawlerlab.models.claims.properties.base import Property
from crawlerlab.models.claims.query import functions_of
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.rules.base import AnyRule
from crawlerlab.models.synthesis.random_axioms import RANDOM_AXIOMS
from crawlerlab.models.synthesis.random_space import RandomAxiom, RandomSpace
from crawlerlab.models.synthesis.rule_space import RuleSpace, is_defined
from crawlerlab.models.synthesis.user_random_axiom import UserRandomAxiom
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.reports.progress import watched_job
from crawlerlab.results.common.base import FrozenDict
from crawlerlab.results.synthesis import Characterization, Nearest, RandomSynthesis, Synthesis
from crawlerlab.results.synthesis.impossibility import impossibility
from crawlerlab.results.synthesis.random_proof import random_impossibility
from crawlerlab.solver import engines
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job
from crawlerlab.solver.synthesis.characterization import declared_anonymous, find_characterizations
from crawlerlab.solver.synthesis.findings import Answer
from crawlerlab.solver.synthesis.search import find_rules
from crawlerlab.verbs.base import verb

_ONE_ENDOWMENT = (
    "rules for one endowment (agent k owns object k), extended to the others by renaming"
)
_ONE_QUESTION = "are different questions; ask one at a time"
_ALL_ENDOWMENTS = "rules for all endowments, no symmetry among agents assumed"
_SMALLER_MARKETS = (
    ", and for every smaller market of these agents and objects, where each axiom holds too"
)


class _Setting(NamedTuple):
    n: int
    domain: Domain
    engine: str
    job: Job

    def fields(
        self,
        axioms: Sequence[Any],
        found: Answer,
        audit: Audit,
        renamed: Sequence[AnyFunction],
        *scope: str,
    ) -> dict[str, Any]:
        """The fields that every result of `synthesize` has."""
        opening, used = (self.domain.describe(), *scope), audit.functions
        return {
            "axioms": tuple(axiom.name for axiom in axioms),
            "n": self.n,
            "domain": self.domain.name,
            "engine": self.engine,
            "scope": (*opening, *audit.scope(renamed), *self.domain.scope(self.n)),
            "_brief_scope": (*opening, *audit.caveats(used, renamed)) if used else None,
            "_others": (),
            "reason": found.reason,
            "seconds": self.job.elapsed,
        }


def _resolved(axioms: Sequence[ClaimLike], by_name: bool) -> list[Property]:
    """`by_name` says that the answer tells the axioms apart by their names."""
    resolved: list[Property] = [resolve_claim(axiom, PROPERTIES, "axiom") for axiom in axioms]
    names = [axiom.name for axiom in resolved]
    if by_name and (twice := [name for name in names if names.count(name) > 1]):
        raise InputError(f"two axioms have the name {twice[0]}; rename one of them")
    return resolved


def _covered(space: RuleSpace) -> str:
    if space.one_endowment:
        return _ONE_ENDOWMENT
    return _ALL_ENDOWMENTS + _SMALLER_MARKETS * space.smaller_markets


def _admit(rule: AnyRule, space: RuleSpace, flag: str) -> None:
    rule.admit(space.n)
    if not is_defined(rule, space.orders):
        needs = (
            rule.domain.name
            if rule.domain and rule.takes_ties >= space.domain.has_ties
            else "strict"
        )
        raise InputError(
            f"{flag}: {rule.name} needs {needs} preferences, and the domain is {space.domain.name}"
        )


def _rules(
    given: Sequence[ClaimLike],
    cap: int | None,
    independence: bool,
    near: RuleLike | None,
    at: _Setting,
) -> Synthesis:
    axioms, rule = _resolved(given, independence), None if near is None else resolve_rule(near)
    with Audit(functions_of(rule, *axioms), at.domain, at.job) as audit:
        # One endowment would not show where a rule that reads names differs from another.
        named = rule is not None and not rule.is_anonymous(at.domain)
        space = RuleSpace(axioms, at.n, at.domain, every_endowment=named)
        if rule:
            space.renamed += rule.functions * space.one_endowment
            _admit(rule, space, "--nearest")
        found = find_rules(space, cap, at.engine, audit, at.job, independence, rule)
    needed: dict[str, bool | None] = {axiom.name: None for axiom in axioms}
    needed |= {name: witness is not None for name, witness in found.witnesses.items()}
    listed = len(found.rules) if cap and found.rules else None
    kind = partial(Nearest, rule=rule.name, distance=found.distance) if rule else Synthesis
    return kind(
        **at.fields(axioms, found, audit, space.renamed, _covered(space)),
        verdict=found.verdict,
        method=found.method,
        count=listed if found.count is None else found.count,
        count_is_exact=found.count is not None,
        undecided=found.undecided,
        matches=found.matches,
        proof=impossibility(space, found.proof) if found.proof else None,
        independence=FrozenDict(needed) if independence else None,
        _space=space,
        _findings=found,
        _timeout=at.job.timeout,
    )


def _characterizations(
    given: Sequence[ClaimLike], spec: RuleLike, at: _Setting
) -> Characterization:
    rule, axioms = resolve_rule(spec), _resolved(given or OF_ONE_SIZE, True)
    with Audit(functions_of(rule, *axioms), at.domain, at.job) as audit:
        space = RuleSpace(axioms, at.n, at.domain)
        _admit(rule, space, "--characterize")
        found = find_characterizations(rule, space, at.engine, audit, at.job)
    covered = "rules for all endowments" + _SMALLER_MARKETS * space.smaller_markets
    return Characterization(
        **at.fields(axioms, found, audit, declared_anonymous(rule, space.axioms), covered),
        verdict=found.verdict,
        rule=rule.name,
        characterizations=tuple(sorted(found.minimal, key=len)),
        satisfied=tuple(name for name, held in found.satisfied.items() if held),
        violated=tuple(name for name, held in found.satisfied.items() if not held),
        _findings=found,
    )


def _random_axiom(given: ClaimLike) -> RandomAxiom:
    if own := about_chances(given := preloaded(given)):
        return UserRandomAxiom(own)
    if callable(spec := loaded(given)):
        raise InputError(
            f"{name_of(spec, given)} is a function about allocations; use it with `check` or "
            "`compare` or `synthesize` without --random. One about chances is marked "
            "@axiom(random=True)"
        )
    if spec not in list(RANDOM_AXIOMS):
        refuse_if_known(spec)
    return lookup("axiom for random rules", spec, RANDOM_AXIOMS)


def _random_rules(given: Sequence[ClaimLike], at: _Setting) -> RandomSynthesis:
    from crawlerlab.solver.synthesis.chances.search import find_random_rules

    if at.domain.has_ties:
        raise InputError("--random takes only domains without ties")
    if at.engine != "z3":
        raise InputError(f"--random needs exact fractions, which the engine {at.engine} lacks")
    axioms = list(map(_random_axiom, given))
    with Audit([f for axiom in axioms for f in axiom.functions], at.domain, at.job) as audit:
        space = RandomSpace(axioms, at.n, at.domain)
        found = find_random_rules(space, audit, at.job)
    scope = (
        "a rule is a matrix of chances for each profile, and there are no endowments",
        "profiles are listed up to the order of the agents, by the axiom anonymous"
        if space.anonymous
        else "no symmetry among agents assumed",
        *["built-in lotteries are tested for one order of the agents"] * bool(found.matches),
        *["random priority is known to have these axioms, which was not tested at this size"]
        * found.by_theorem,
    )
    return RandomSynthesis(
        **at.fields(axioms, found, audit, (), *scope),
        verdict=found.verdict,
        unique=found.unique,
        matches=found.matches,
        proof=random_impossibility(found.proof) if found.proof else None,
        _space=space,
        _findings=found,
    )


@overload
def synthesize(
    *axioms: ClaimLike,
    n: int | str | range,
    domain: DomainLike = ...,
    count: bool = ...,
    cap: int = ...,
    engine: str = ...,
    timeout: float | None = ...,
    independence: bool = ...,
) -> Synthesis: ...
@overload
def synthesize(
    *axioms: ClaimLike,
    n: int | str | range,
    characterize: RuleLike,
    domain: DomainLike = ...,
    engine: str = ...,
    timeout: float | None = ...,
) -> Characterization: ...
@overload
def synthesize(
    *axioms: ClaimLike,
    n: int | str | range,
    nearest: RuleLike,
    domain: DomainLike = ...,
    count: bool = ...,
    cap: int = ...,
    engine: str = ...,
    timeout: float | None = ...,
) -> Nearest: ...
@overload
def synthesize(
    *axioms: ClaimLike,
    n: int | str | range,
    random: Literal[True],
    domain: DomainLike = ...,
    timeout: float | None = ...,
) -> RandomSynthesis: ...
@verb
def synthesize(
    *axioms: ClaimLike,
    n: Annotated[
        int | str | range, Flag("The number of agents, or a range such as 2..4.", typed_as=str)
    ],
    domain: DomainOption = "single-peaked",
    count: Annotated[
        bool,
        Flag("Count the rules exactly.", excludes=("characterize", "random"), why=_ONE_QUESTION),
    ] = False,
    cap: Annotated[int, Flag("At most this many rules are saved.")] = 1000,
    engine: Annotated[str, Flag("auto, z3 or cpsat.")] = "auto",
    timeout: Timeout = None,
    independence: Annotated[
        bool,
        Flag(
            "For each axiom, find a rule that lacks only it.",
            excludes=("nearest", "characterize", "random"),
            why=_ONE_QUESTION,
        ),
    ] = False,
    characterize: Annotated[
        RuleLike | None,
        Flag(
            "List the minimal sets of axioms that only this rule meets.",
            "RULE",
            excludes=("random",),
            why=_ONE_QUESTION,
        ),
    ] = None,
    random: Annotated[bool, Flag("Search over random rules.")] = False,
    nearest: Annotated[
        RuleLike | None,
        Flag(
            "Find the rule that differs least from this one.",
            "RULE",
            excludes=("characterize", "random"),
            why=_ONE_QUESTION,
        ),
    ] = None,
) -> Synthesis | Characterization | RandomSynthesis:
    """Search over all rules for n agents. With `count`, count those that meet the axioms.

    Up to `cap` of them are then listed in `.rules`. `independence` drops each axiom in turn.
    `characterize` looks for the sets of axioms that this rule alone meets. `random` searches over
    random rules. `nearest` finds the rules that differ least from this one. With a range of sizes,
    the result is that of the first size without a rule, or else of the last; `.by_size` has all.

    >>> ma = "efficient", "individually-rational", "strategy-proof"
    >>> synthesize(*ma, n=3, count=True).count
    4
    >>> synthesize(*ma, "core", characterize="ttc", n=3).characterizations
    (('core',),)
    >>> synthesize("sd-efficient", "envy-free", "strategy-proof", n=3, random=True).verdict
    'impossible'
    """
    once = [axiom for k, axiom in enumerate(axioms) if axiom not in axioms[:k]]
    sizes, used = parse_sizes(n), engines.choose(engine, auto="z3")
    if not once and characterize is None:
        known = RANDOM_AXIOMS if random else PROPERTIES
        raise InputError(f"name at least one axiom: {', '.join(known)}")
    if not isinstance(cap, int) or cap < 1:
        raise InputError(f"--cap must be a whole number from 1 up, not {cap!r}")
    within, answers = resolve_domain(domain), list[Any]()
    if sizes[1:] and not (random or within.functions):
        RuleSpace(_resolved(once or OF_ONE_SIZE, False), sizes[-1], within)  # It may be too large.
    with watched_job(timeout) as job:
        for size in sizes:
            at = _Setting(size, within, used, job)
            if random:
                answers.append(_random_rules(once, at))
            elif characterize is not None:
                answers.append(_characterizations(once, characterize, at))
            else:
                answers.append(_rules(once, cap if count else None, independence, nearest, at))
            if answers[-1].verdict == "unknown":
                break
    chief: Synthesis = next((each for each in answers if each.verdict != "exists"), answers[-1])
    return replace(chief, _others=tuple(each for each in answers if each is not chief))
