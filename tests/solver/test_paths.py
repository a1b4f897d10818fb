"""The engines that split the profiles, against single formulas and planted flaws."""

import random
from functools import cache
from itertools import product

import broken
import pytest
import reference
from hypothesis import given
from support import STRICT, digits, markets
from traced import ChangedAtOneProfile, fails, refutation

from crawlerlab import InputError, check, rule
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.rules import RULES
from crawlerlab.models.rules.explored import Diagrams, rule_diagram
from crawlerlab.models.tracing.boxes import split
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.solver.paths import plans
from crawlerlab.solver.paths.walk import Walker, pack, walk

WALKED = ["efficient", "individually-rational", "strategy-proof", "theorem-3", "lemma-1"]


@cache
def diagram_of(name, n, domain="single-peaked"):
    identity = tuple(range(n))
    return rule_diagram(RULES[name], DOMAINS[domain], identity, identity)


@cache
def start_of(name, n):
    return Walker("single-peaked", n).link(pack(diagram_of(name, n)))


@pytest.mark.parametrize(("n", "paths"), [(5, 645), (6, 5662)])
def test_the_known_numbers_of_paths(n, paths):
    walker, leaves = Walker("single-peaked", n), []
    walk(*start_of("crawler", n), [walker.orders.everything] * n, leaves.append)
    assert len(leaves) == paths


@pytest.mark.parametrize("name", ["crawler", "descending-crawler", "ttc"])
@given(market=markets(6, 6))
def test_a_diagram_gives_the_textbook_allocation(name, market):
    walker, found = Walker("single-peaked", 6), []
    known = [1 << walker.orders.orders.index(ranking) for ranking in market[0]]
    walk(*start_of(name, 6), known, lambda code: found.append(walker.allocation(code)))
    assert found == [(reference.ttc if name == "ttc" else reference.crawler)(market[0], range(6))]


@pytest.mark.parametrize("spare", [None, 1])
@pytest.mark.parametrize("pieces", [1, 7, 10**6])
def test_each_profile_is_in_exactly_one_piece(pieces, spare):
    orders = orders_along(DOMAINS["single-peaked"], (0, 1, 2, 3))
    boxes = split(diagram_of("crawler", 4), orders, pieces, spare)
    assert (len(boxes) > 1) == (pieces > 1)
    for bits in product(range(8), repeat=4):
        (box,) = [b for b in boxes if all(known >> k & 1 for known, k in zip(b.known, bits))]
        profile = [orders.orders[k] for k in bits]
        assert all(min(among, key=profile[i].index) == best for i, among, best in box.answers)
        assert spare is None or box.known[spare] == orders.everything


@pytest.mark.parametrize("claim", [*WALKED, "theorem-1", "theorem-2", "corollary-1"])
def test_the_papers_claims_by_paths(claim):
    assert check(claim, n="1..5", engine="paths").proved == (1, 2, 3, 4, 5)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("domain", STRICT)
@pytest.mark.parametrize("claim", WALKED)
@pytest.mark.parametrize(
    "chosen", ["ttc", broken.no_trade, broken.spiteful, broken.swaps_late], ids=str
)
def test_paths_and_z3_agree(claim, chosen, domain):
    chosen = chosen if isinstance(chosen, str) else rule(chosen, anonymous=True)
    verdicts = {check(claim, chosen, n=3, domain=domain, engine=e).verdict for e in ("paths", "z3")}
    assert len(verdicts) == 1


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("claim", [*WALKED, "same"])
def test_they_agree_on_rules_with_one_entry_changed(claim):
    lots, crawler, seen = random.Random(claim), RULES["crawler"], set()
    for profile in reference.profiles(3):
        changed = ChangedAtOneProfile(crawler, profile, lots.sample(range(3), 3))
        question = claim, (changed, crawler)[: 1 + (claim == "same")], 3, DOMAINS["single-peaked"]
        seen.add(verdict := fails(*question, "paths"))
        assert verdict == fails(*question, "z3"), profile
    assert seen == {True, False}


def needle(words):
    """The crawler, but for one profile at which the first two owners get each other's objects."""
    profile = [[f"o{digit}" for digit in word] for word in words.split()]

    @rule(anonymous=True)
    def flawed(market):
        x, agents = broken.crawl(market), broken.by_endowment(market)
        if all(broken.has_ranking(market, agent, r) for agent, r in zip(agents, profile)):
            x[agents[0]], x[agents[1]] = x[agents[1]], x[agents[0]]
        return x

    return flawed


class EarlyNeedle(ChangedAtOneProfile):
    """Looks for its profile first, so that the other rule's runs still merge between its steps."""

    def step(self, oracle, state):
        if state != 0:
            return self.other.step(oracle, state)
        if all(broken.has_ranking(oracle, i, ranking) for i, ranking in enumerate(self.profile)):
            return tuple(enumerate(self.there)), None
        return (), self.other.start(oracle.instance)

    def model(self, c, problem):
        return Diagrams(self).model(c, problem)


@pytest.mark.parametrize(
    ("claim", "engine"), [("same", "cubes"), *((c, "paths") for c in ("same", *WALKED[:3]))]
)
def test_one_bad_profile_in_a_billion_is_found(claim, engine):
    profile = tuple(digits("435621", "234516", "654321", "123456", "342516", "453261"))
    x, crawler = reference.crawler(profile, range(6)), RULES["crawler"]
    rules = (EarlyNeedle(crawler, profile, (x[1], x[0], *x[2:])), crawler)[: 1 + (claim == "same")]
    found = refutation(claim, rules, 6, DOMAINS["single-peaked"], engine)
    assert profile in [outcome.instance.rankings for _, outcome in found.outcomes]


def test_a_flaw_at_one_endowment_is_found_by_paths():
    endowment = ["o4", "o3", "o1", "o2"]
    verdict = check("strategy-proof", broken.flawed_at(endowment=endowment), n=4, engine="paths")
    assert list(verdict.counterexample.problem.endowment.values()) == endowment


@pytest.mark.parametrize("claim", ["theorem-2", "corollary-1"])
def test_a_rule_that_favours_one_end_depends_on_the_axis(claim, monkeypatch):
    from crawlerlab.models.rules.line import after

    def leftmost_first(self, oracle, state):
        item = oracle.best(state[0][0], state[1])
        return ((state[0][0], item),), after(state, 0, item)

    monkeypatch.setattr(type(RULES["crawler"]), "step", leftmost_first)
    assert check(claim, n=4, engine="paths").verdict == "fails"


def test_theorem_2_by_paths_tries_more_than_the_reversed_axis(monkeypatch):
    tried = []
    monkeypatch.setattr(
        plans.searchers.AxisSearcher, "search", lambda self, piece, job: tried.append(piece[0])
    )
    check("theorem-2", n=4, engine="paths", workers=1)
    fitting = {axis for order in reference.orders(4) for axis in reference.all_axes([order])}
    assert set(tried) == fitting - {(0, 1, 2, 3)}


def test_counting_by_envy_first_shows_that_only_envy_matters(monkeypatch):
    monkeypatch.setattr(plans, "_SMALL_ARRAY", 64)
    assert check("theorem-3", n=4, engine="paths").verdict == "holds"
    assert (
        check("theorem-3", rule(broken.no_trade, anonymous=True), n=4, engine="paths").verdict
        == "fails"
    )
    with pytest.raises(InputError, match="depends on more than who envies whom"):
        check("theorem-3", needle("2341 3241 4321 1234"), n=4, engine="paths")


def test_auto_follows_the_claim_and_the_size():
    used = [
        check(claim, n=n).engine
        for claim, n in [("theorem-1", 3), ("theorem-1", 6), ("keeps-peak", 6)]
    ]
    assert used == ["z3", "paths", "cubes"]


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        ("keeps-peak", {}, "decides only"),
        ("efficient", {"given": {1: 1}}, "without --given"),
        ("efficient", {"n": 14}, "too large"),
    ],
)
def test_paths_says_what_it_cannot_do(claim, options, message):
    with pytest.raises(InputError, match=message):
        check(claim, **{"n": 3, "engine": "paths", **options})


@pytest.mark.parametrize(
    ("claim", "symmetry"), [("theorem-3", "renaming agents"), ("theorem-2", "objects renamed")]
)
def test_the_scope_has_the_symmetries_that_only_paths_uses(claim, symmetry):
    for engine in ("paths", "z3"):
        scope = "; ".join(check(claim, n=3, engine=engine).scope)
        assert (symmetry in scope) == (engine == "paths")
