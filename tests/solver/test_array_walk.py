"""The searchers that take many leaves at once, against brute force and the SAT engines."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product
from random import Random

import broken
import pytest
import reference
from support import ENGINES, STRICT, digits
from traced import ChangedAtOneProfile, Traced, fails

from crawlerlab import InputError, check, compare, rule
from crawlerlab.models.claims.catalogue import CLAIMS
from crawlerlab.models.claims.query import Query
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.domains.explicit import Listed
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.rules import RULES
from crawlerlab.models.tracing.boxes import split
from crawlerlab.models.tracing.ranking_sets import Orders, orders_along
from crawlerlab.solver.job import Job
from crawlerlab.solver.paths import array_walk, equal_lotteries, group_lies, plans
from crawlerlab.solver.paths.walk import pack, walk

BOSSY, GROUP = "non-bossy", "group-strategy-proof"
QUIRKS = (None, "boss", "worst", "entry", "both")


class InTurn(Traced):
    """Owners choose in turn, and who is next depends at random on who has taken what.

    It may depend on a chooser's other wishes too, and she may be given her last choice.
    """

    def __init__(self, seed, n, bosses, spoils):
        self.n, self.bosses, self.spoils = n, bosses, spoils
        self.lots = cache(lambda state: Random(repr((seed, state))).sample(range(720), 5))

    def start(self, instance):
        return (), 0

    def step(self, oracle, state):
        (taken, mood), (who, a, b, boss, spoil), n = state, self.lots(state), self.n
        waiting = [seat for seat in range(n) if seat not in dict(taken)]
        free = [o for o in range(n) if o not in dict(taken).values()]
        agent = oracle.instance.owns.index(seat := waiting[who % len(waiting)])
        if self.bosses and boss < 400:
            mood += oracle.prefers(agent, a % n, b % n)
        while self.spoils and spoil < 150 and len(free) > 1:
            free.remove(oracle.best(agent, free))
        item = oracle.best(agent, free)
        return ((agent, item),), ((*taken, (seat, item)), mood) if len(waiting) > 1 else None


@cache
def draw(seed, quirk, n, domain):
    lots = Random(seed)
    made = InTurn(seed, n, quirk in ("boss", "both"), quirk in ("worst", "both"))
    profile = [lots.choice(domain.orders(n)) for _ in range(n)]
    return (
        ChangedAtOneProfile(made, profile, lots.sample(range(n), n)) if quirk == "entry" else made
    )


@cache
def table(chosen, n, domain):
    profiles = product(domain.orders(n), repeat=n)
    return {p: chosen.outcome(standard(p)).allocation for p in profiles}


def lies(f):
    """Each agent, her true ranking, and the allocations before and after a report of hers."""
    reports = {p[0] for p in f}
    for p, x in f.items():
        for i, report in product(range(len(p)), reports):
            yield i, p[i], x, f[(*p[:i], report, *p[i + 1 :])]


def is_bossy(f):
    return any(x[i] == y[i] and x != y for i, _, x, y in lies(f))


def is_manipulable(f):
    return any(truth.index(y[i]) < truth.index(x[i]) for i, truth, x, y in lies(f))


def group_gains(f):
    giving = {y: [q for q in f if f[q] == y] for y in set(f.values())}
    for (p, x), y in product(f.items(), giving):
        gain = [truth.index(a) - truth.index(b) for truth, a, b in zip(p, x, y)]
        losers = [i for i, change in enumerate(gain) if change < 0]
        if max(gain) > 0 and any(all(q[i] == p[i] for i in losers) for q in giving[y]):
            return True
    return False


@pytest.fixture(params=["whole", "in turns"])
def limits(request, monkeypatch):
    """Small problems must also meet the bounds on memory."""
    if request.param == "in turns":
        monkeypatch.setattr(array_walk, "_AT_ONCE", 24)
        monkeypatch.setattr("crawlerlab.models.limits.REMEMBERED_ANSWERS", 64)
        monkeypatch.setattr(equal_lotteries, "_CELLS_AT_ONCE", 16)


@pytest.mark.sweep(every=3)
@pytest.mark.usefixtures("limits")
@pytest.mark.parametrize("domain", STRICT.values(), ids=STRICT)
def test_bosses_and_groups_against_brute_force(domain):
    kinds = set()
    for seed, quirk in product(range(10), QUIRKS):
        drawn = draw(seed, quirk, 3, domain)
        f = table(drawn, 3, domain)
        assert fails(BOSSY, (drawn,), 3, domain) == is_bossy(f), (seed, quirk)
        if group_lies.has_common_lifts(orders_along(domain, (0, 1, 2))):
            assert fails(GROUP, (drawn,), 3, domain) == group_gains(f), (seed, quirk)
        kinds.add((is_bossy(f), is_manipulable(f)))
    assert len(kinds) == 4


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", ["single-peaked", "single-dipped"])
def test_bosses_against_brute_force_with_four_agents(name):
    domain, seen = DOMAINS[name], set()
    for seed, quirk in product(range(1), QUIRKS):
        drawn = draw(seed, quirk, 4, domain)
        seen.add(found := fails(BOSSY, (drawn,), 4, domain))
        assert found == is_bossy(table(drawn, 4, domain))
    assert len(seen) == 2


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ["single-peaked", "circle", "unrestricted"])
def test_bosses_and_groups_against_the_sat_engines(name, engine):
    domain, seen = DOMAINS[name], set()
    for claim, (seed, quirk) in product((BOSSY, GROUP), enumerate(QUIRKS, len(name + engine))):
        asked = claim, (draw(seed, quirk, 4, domain),), 4, domain
        seen.add(found := fails(*asked))
        assert found == fails(*asked, engine), (claim, seed, quirk)
    assert len(seen) == 2


class Some(Listed):
    def packed(self, n):
        return self.orders(n)


def every_domain_of_three():
    return [Some(some) for k in range(1, 7) for some in combinations(permutations(range(3)), k)]


def test_common_lifts_against_their_definition():
    def lifts(new, old, item):
        return set(new[: new.index(item)]) <= set(old[: old.index(item)])

    lots, seen = Random(0), set()
    larger = [Listed(tuple(lots.sample(list(permutations(range(4))), k))) for k in range(2, 24)]
    for domain in (*every_domain_of_three(), *larger):
        members = domain._members
        wanted = all(
            any(lifts(new, truth, x) and lifts(new, lie, y) for new in members)
            for truth, lie in product(members, repeat=2)
            for at, x in enumerate(truth)
            for y in truth[: at + 1]
        )
        assert group_lies.has_common_lifts(Orders(domain, tuple(range(len(members[0]))))) == wanted
        seen.add(wanted)
    assert len(seen) == 2


def test_on_every_domain_of_three_objects_paths_is_right_or_declines():
    declined = Counter()
    for seed, domain in enumerate(every_domain_of_three()):
        for quirk in QUIRKS:
            drawn = draw(seed, quirk, 3, domain)
            f = table(drawn, 3, domain)
            assert fails(BOSSY, (drawn,), 3, domain) == is_bossy(f)
            try:
                assert fails(GROUP, (drawn,), 3, domain) == group_gains(f)
                declined[False] += 1
            except plans.NotByPaths:
                declined[True] += 1
    assert len(declined) == 2


def two_rankings(ranking):
    digits = "".join(name[1:] for name in ranking)
    return "123456".startswith(digits) or "214356".startswith(digits)


@rule(anonymous=True)
def only_groups_gain(market):
    """The owners of the first four objects trade by a table, and the others keep theirs."""
    agents, (a, b, *_) = broken.by_endowment(market), market.objects
    row = int("".join("01"[market.prefers(agent, b, a)] for agent in agents[:3]), 2)
    gets = ("0231", "0231", "2301", "0312", "1023", "0231", "3102", "0312")[row]
    return {**market.endowment, **{i: market.objects[int(k)] for i, k in zip(agents, gets)}}


def test_where_a_group_can_gain_although_nobody_can_alone_or_as_a_boss():
    options = {"n": "5..5", "domain": two_rankings}
    for claim in ("strategy-proof", BOSSY):
        verdict = check(claim, only_groups_gain, **options)
        assert (verdict.verdict, verdict.engine) == ("holds", "paths")
    verdict = check(GROUP, only_groups_gain, **options)
    assert (verdict.verdict, verdict.engine) == ("fails", "cubes")
    assert compare(only_groups_gain, axioms=[GROUP], **options).table == {
        "only_groups_gain": {GROUP: "fails"}
    }
    with pytest.raises(InputError, match="two_rankings lacks the rankings.*--engine cubes"):
        check(GROUP, only_groups_gain, engine="paths", **options)


def test_the_scope_keeps_the_shortcut_that_a_smaller_size_took():
    def shrinking(ranking):
        return len(ranking) == 5 or two_rankings(ranking)

    still = rule(broken.no_trade, anonymous=True)
    assert group_lies.SHORTCUT not in check(GROUP, still, n=6, domain=shrinking).scope
    table = compare(still, n="5..6", axioms=[GROUP], domain=shrinking)
    for verdict in (
        check(GROUP, still, n="5..6", domain=shrinking),
        table.verdicts["no_trade"][GROUP],
    ):
        assert (verdict.proved, verdict.engine) == ((5, 6), "cubes")
        assert group_lies.SHORTCUT in verdict.scope


@pytest.mark.parametrize("claim", [BOSSY, GROUP, "same"])
def test_a_flaw_that_only_late_pieces_hold_is_found(claim, monkeypatch):
    n, domain, crawler = 5, DOMAINS["single-peaked"], RULES["crawler"]
    # The pieces come heaviest first, and a needle's own questions make its pieces heavy.
    monkeypatch.setattr(plans, "split", lambda *given: split(*given[:2], 40, *given[3:])[::-1])
    profile = tuple(digits("32145", "23451", "34521", "43215", "32415"))
    x = crawler.outcome(standard(profile)).allocation
    flawed = ChangedAtOneProfile(crawler, profile, (x[1], x[0], *x[2:]))
    rules = (flawed, crawler) if claim == "same" else (flawed,)
    query = Query(CLAIMS[claim], rules, n, domain)
    *_, batch = plans.path_batches(query, Job())
    searcher = batch.searcher(*batch.data)
    found = {k: searcher.search(piece, Job()) for k, piece in enumerate(batch.pieces)}
    found = {k: batch.decode(witness) for k, witness in found.items() if witness}
    assert min(found) > len(batch.pieces) // 2
    for a, b in found.values():
        assert profile in (a.rankings, b.rankings) and query.claim.replay(rules, a, b)
    assert fails(claim, rules, n, domain)


@pytest.mark.usefixtures("limits")
@pytest.mark.parametrize("domain", STRICT.values(), ids=STRICT)
def test_the_array_walk_reaches_the_leaves_of_the_plain_walk(domain):
    walker, job = array_walk.ArrayWalker(domain.name, 4), Job()
    for seed, quirk in enumerate(QUIRKS * 2):
        lots, rule = Random(seed), draw(seed, quirk, 4, domain) if quirk else RULES["ttc"]
        diagram = pack(Query(CLAIMS[BOSSY], (rule,), 4, domain).diagram(rule, (0, 1, 2, 3)))
        box, walked = [lots.randint(1, walker.orders.everything) for _ in range(4)], []
        walk(*walker.link(diagram), box, lambda x, a=walked, b=box: a.append((x, *b)))
        swept = [
            (code, *(walker.sets[k] for k in known))
            for rows in walker.leaves(array_walk.DiagramArrays(diagram, 4), walker.begin(box), job)
            for code, known in zip(rows.code.tolist(), rows.known)
        ]
        assert walked and sorted(swept) == sorted(walked)


@pytest.mark.sweep(every=3)
@pytest.mark.usefixtures("limits")
@pytest.mark.parametrize("domain", STRICT.values(), ids=STRICT)
def test_disagreements_against_brute_force(domain):
    seen = set()
    for seed, quirk in product(range(8), QUIRKS):
        rules = draw(seed, None, 3, domain), draw(seed, quirk, 3, domain)
        seen.add(differ := table(rules[0], 3, domain) != table(rules[1], 3, domain))
        assert fails("same", rules, 3, domain) == fails("same", rules[::-1], 3, domain) == differ
    assert len(seen) == 2


@pytest.mark.sweep(every=3)
@pytest.mark.usefixtures("limits")
@pytest.mark.parametrize("domain", STRICT.values(), ids=STRICT)
def test_envy_and_counts_against_brute_force(domain):
    """A cell has a ranking for each object's taker, and counts the ways that they all get it."""
    n, job, seen = 3, Job(), set()
    orders = orders_along(domain, (0, 1, 2))
    priority, every = cache(reference.priority), list(permutations(range(n)))
    for seed, quirk in product(range(4), QUIRKS):
        rule = draw(seed, quirk, n, domain) if seed else RULES["ttc"]
        f = table(rule, n, domain)
        packed = pack(Query(CLAIMS[BOSSY], (rule,), n, domain).diagram(rule, (0, 1, 2)))

        def envy(p, x):
            return tuple(frozenset(r[: r.index(item)]) for r, item in zip(p, x))

        patterns = {(x, envy(p, x)) for p, x in f.items()}
        more = any((x, envy(q, x)) in patterns for q in f for x in set(f.values()) - {f[q]})
        found = equal_lotteries.EnvySearcher(domain.name, n, packed).search(
            [orders.everything] * n, job
        )
        assert bool(found) == more
        seen.add(more)
        for classes in (
            equal_lotteries.single_orders(orders),
            equal_lotteries.envy_classes(orders),
        ):
            sizes = list(map(len, classes))
            sides = equal_lotteries.both_sides(domain.name, n, packed, classes, job)
            counts = [equal_lotteries._Side(side, sizes) for side in sides]
            fixed = seed % n
            for first in product(*map(range, sizes[:fixed])):
                found = [side.counts(first, job) for side in counts]
                for rest in product(*map(range, sizes[fixed:])):
                    p = tuple(orders.example(c[k]) for c, k in zip(classes, (*first, *rest)))
                    assert [side[rest] for side in found] == [
                        sum(f[tuple(p[k] for k in seats)] == seats for seats in every),
                        sum(priority(p, order) == (0, 1, 2) for order in every),
                    ]
    assert len(seen) == 2
