"""Finding a few profiles on which the axioms already contradict one another."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice, permutations
from typing import TypeVar

from crawlerlab.models import limits
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.errors import Bug
from crawlerlab.models.logic.linear import Condition
from crawlerlab.models.synthesis.random_axioms import Anonymous
from crawlerlab.models.synthesis.random_space import CHANCES, Profile, RandomSpace
from crawlerlab.solver.synthesis.chances.arithmetic import Arithmetic, System
from crawlerlab.solver.synthesis.chances.certificate import certify
from crawlerlab.solver.synthesis.chances.elimination import Elimination
from crawlerlab.solver.synthesis.conflict import minimal_core
from crawlerlab.solver.synthesis.findings import Refutation

T = TypeVar("T")

_FIRST_FEW = 4


def _shrink(items: Sequence[T], enough: Callable[[Sequence[T]], bool]) -> list[T]:
    """Drop ever shorter runs of items, the last first, until each one that is left is needed."""
    kept, run = list(items), len(items)
    while run > 1:
        run = -(-min(run, len(kept)) // 2)
        for start in reversed(range(0, len(kept), run)):
            if enough(fewer := kept[:start] + kept[start + run :]):
                kept = fewer
    return kept


def _conflicts(space: RandomSpace, profiles: Sequence[Profile], arithmetic: Arithmetic) -> bool:
    reduced = Elimination(space.conditions(profiles, set(profiles)), arithmetic.job)
    return reduced.contradicted or arithmetic.solve(reduced.conditions) is None


def minimal_profiles(
    space: RandomSpace, profiles: Sequence[Profile], arithmetic: Arithmetic
) -> list[Profile]:
    """A minimal part of some profiles that conflict. Whole rankings go first, as that is quick."""

    def within(orders: Sequence[object]) -> list[Profile]:
        return [profile for profile in profiles if set(profile) <= set(orders)]

    used = sorted({ranking for profile in profiles for ranking in profile})
    orders = _shrink(used, lambda orders: _conflicts(space, within(orders), arithmetic))
    simple_first = sorted(within(orders), key=lambda profile: len(set(profile)))
    if len(simple_first) > limits.UNREDUCED:
        return _shrink(simple_first, lambda some: _conflicts(space, some, arithmetic))
    groups: dict[frozenset[Profile], list[Condition]] = defaultdict(list)
    for condition in space.conditions(simple_first, set(simple_first)):
        groups[frozenset(condition.profiles)].append(condition)
    system = System(arithmetic, [], groups)

    def core(some: list[Profile]) -> list[Profile] | None:
        among = set(some)
        used = system.core([group for group in groups if group <= among])
        return used and [profile for profile in some if any(profile in group for group in used)]

    return minimal_core(core, simple_first) or simple_first


def _regions(space: RandomSpace) -> Iterator[list[Profile]]:
    """Small sets of profiles, each made of few rankings that lie in one built-in domain."""
    orders = space.domain.orders(space.n)
    parts = [orders, *(tuple(filter(domain.includes, orders)) for domain in DOMAINS.values())]
    # Lies tie similar rankings most closely, so the first few of each part come first.
    parts += [part[:_FIRST_FEW] for part in parts]
    for part in sorted(dict.fromkeys(filter(None, parts)), key=len):
        region: list[Profile] = []
        for kinds in range(1, min(space.n, len(part)) + 1):
            every = (p for some in combinations(part, kinds) for p in space.profiles(some))
            region += islice((p for p in every if len(set(p)) == kinds), limits.REGION + 1)
            if len(region) > limits.REGION:
                break
            yield region


def local_conflict(space: RandomSpace, arithmetic: Arithmetic) -> list[Profile] | None:
    """Look for a conflict among few profiles. Assuming anonymity only suggests where to look."""
    anonymous = RandomSpace([*space.axioms, Anonymous()], space.n, space.domain)
    guide = space if space.anonymous else anonymous
    for region in _regions(guide):
        if _conflicts(guide, region, arithmetic):
            profiles = minimal_profiles(guide, region, arithmetic)
            if guide is space:
                return profiles
            profiles = sorted({order for profile in profiles for order in permutations(profile)})
            confirmed = _conflicts(space, profiles, arithmetic)
            return minimal_profiles(space, profiles, arithmetic) if confirmed else None
    return None


def refute(space: RandomSpace, profiles: Sequence[Profile], arithmetic: Arithmetic) -> Refutation:
    """A minimal set of axiom instances on these profiles, and its certificate."""
    instances: dict[object, list[Condition]] = defaultdict(list)
    for condition in space.conditions(profiles, set(profiles)):
        instances[condition.axiom != CHANCES and condition[1:]].append(condition)
    always = instances.pop(False)
    needed = minimal_core(System(arithmetic, always, instances).core, list(instances))
    if needed is None:
        raise Bug("elimination found a conflict that Z3 does not confirm")
    conditions = [*always, *(condition for key in needed for condition in instances[key])]
    return Refutation(conditions, certify(conditions, arithmetic))
