"""Slips in a user's code end in an error, in `unknown`, or in the right verdict."""

import functools
import os
import py_compile
import random
import signal
import threading
import time
from itertools import permutations, product

import broken
import pytest
import reference
from commands import cli, cli_json
from support import ENGINES, ROOMS

from crawlerlab import InputError, Problem, axiom, check, lottery, read, rule, solve, synthesize
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.errors import Bug
from crawlerlab.solver import obvious_mechanisms
from crawlerlab.solver.audit import new_process
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job

pytestmark = pytest.mark.audited


def scope(verdict):
    return "; ".join(verdict.scope)


def immediate_acceptance(ranking):
    def accept(market):
        x, lists = {}, {agent: ranking(market, agent) for agent in market.agents}
        for turn, agent in product(range(len(lists)), market.agents):
            if agent not in x and lists[agent][turn] not in x.values():
                x[agent] = lists[agent][turn]
        return x

    return accept


def asks_once():
    memo = {}

    def ranking(market, agent):
        if agent not in memo:
            memo[agent] = broken.ranking(market, agent)
        return memo[agent]

    return ranking


def asks_in_vain():
    memo = {}
    return lambda market, agent: memo.setdefault(agent, broken.ranking(market, agent))


def test_immediate_acceptance_is_not_strategy_proof():
    assert check("strategy-proof", immediate_acceptance(broken.ranking), n=3).verdict == "fails"


@pytest.mark.parametrize("memo", [asks_once, asks_in_vain])
def test_a_rule_with_a_memo_is_refused_on_every_engine_even_once_the_memo_is_full(memo):
    accept = immediate_acceptance(memo())
    for engine in (*ENGINES, "cubes", "paths"):
        with pytest.raises(InputError, match="(?s)accept .* on a replay.*state.*Problem: "):
            check("strategy-proof", accept, n=3, engine=engine)


@pytest.mark.parametrize("memo", [asks_once, asks_in_vain])
@pytest.mark.parametrize("use", ["property", "given", "synthesize"])
def test_so_is_a_property_or_a_condition_with_a_memo(memo, use):
    ranking = memo()

    def alike(market, allocation=None):
        first, second = (ranking(market, agent)[0] for agent in market.agents[:2])
        return first == second or market.prefers(market.agents[2], *market.objects[:2])

    with pytest.raises(InputError, match="alike .* on a replay"):
        if use == "synthesize":
            synthesize(alike, n=3)
        check(alike, n=3) if use == "property" else check("efficient", n=3, given=alike)


@pytest.mark.parametrize("first", ["check", "solve"])
def test_a_full_cache_that_no_renaming_empties_is_still_refused(first):
    memo = {}

    def ranking(market, agent):
        if (place := market.agents.index(agent)) not in memo:
            memo[place] = list(map(market.objects.index, broken.ranking(market, agent)))
        return [market.objects[k] for k in memo[place]]

    accept = immediate_acceptance(ranking)
    if first == "solve":
        solve(read(ROOMS), accept)
    for _ in range(2):
        with pytest.raises(InputError, match="state"):
            check("strategy-proof", accept, n=4)


def test_a_cache_of_whole_profiles_is_accepted():
    memo = {}

    def careful(market):
        key = market.agents, *(tuple(broken.ranking(market, agent)) for agent in market.agents)
        if key not in memo:
            memo[key] = broken.serial(market, market.agents)
        return memo[key]

    verdict = check("same", careful, "priority", n="1..3")
    assert verdict.verdict == "holds" and "keeps state" in scope(verdict)


def test_a_rule_that_never_ends_under_other_names_depends_on_them():
    def rotated(market):
        order = list(market.agents)
        while order[0] != "2":
            order.append(order.pop(0))
            if "2" not in order:
                broken.grow_old()
        return broken.serial(market, order)

    verdict = check("efficient", rotated, n=2)
    assert verdict.verdict == "holds" and "depends on the names of the agents" in scope(verdict)


def test_a_rule_that_changes_after_many_calls_is_refused():
    calls = []

    def tiring(market):
        calls.append(None)
        return broken.crawl(market) if len(calls) <= 200 else dict(market.endowment)

    with pytest.raises(InputError, match="tiring answers .* on a replay"):
        check("individually-rational", tiring, n=3)


def test_a_rule_that_changes_under_a_check_of_ours_is_blamed_and_no_bug(monkeypatch, one_process):
    behaviour, verify = [broken.crawl], obvious_mechanisms.verify
    changing = rule(lambda market: behaviour[-1](market), anonymous=True)

    def verify_another(tree, *arguments):
        behaviour.append(broken.no_trade)
        verify(tree, *arguments)

    monkeypatch.setattr(obvious_mechanisms, "verify", verify_another)
    with pytest.raises(InputError, match="answers differently on a replay"):
        check("obviously-strategy-proof", changing, n=4)


@pytest.mark.parametrize("changes", [True, False])
def test_a_bug_is_reported_only_if_the_functions_pass_their_tests(changes, one_process):
    behaviour = [broken.crawl]
    functions = resolve_rule(lambda market: behaviour[-1](market)).functions
    wanted = (InputError, "answers differently") if changes else (Bug, "ours .unless <lambda>")
    with pytest.raises(wanted[0], match=wanted[1]), Audit(functions, SINGLE_PEAKED, Job()) as audit:
        audit.begin(3, ())
        behaviour += [broken.no_trade] * changes
        raise Bug("ours")


def test_a_harmless_cache_or_loop_over_a_set_is_accepted():
    @functools.cache
    def ranking(market, agent):
        return broken.ranking(market, agent)

    def tidy(market):
        lists, x = {agent: ranking(market, agent) for agent in set(market.agents)}, {}
        for agent in market.agents:
            x[agent] = next(item for item in lists[agent] if item not in x.values())
        return x

    verdict = check("same", tidy, "priority", n=3)
    assert verdict.verdict == "holds"
    assert "other names and under other hash seeds" in scope(verdict)


def test_solve_keeps_its_answer_for_a_rule_with_a_memo_and_says_so():
    plain, kept = (
        solve(read(ROOMS), immediate_acceptance(r)) for r in (broken.ranking, asks_once())
    )
    assert kept.allocation == plain.allocation and not plain.notes
    assert "keep state between calls" in kept.notes[0]


@pytest.mark.parametrize("n", [2, 4, 7])
def test_a_false_declaration_is_refused(n, one_process):
    as_listed = rule(lambda market: dict(zip(market.agents, market.objects)), anonymous=True)
    with pytest.raises(InputError, match="(?s)declared anonymous, but is not.*Problem: 1: o"):
        check("individually-rational", as_listed, n=n)


NEEDLE = [[f"o{digit}" for digit in word] for word in ("3241", "2341", "4321", "2134")]


def test_a_declaration_that_is_false_on_one_problem_is_refused(one_process):
    boastful = rule(broken.flawed_at(NEEDLE, ["o3", "o1", "o4", "o2"]), anonymous=True)
    with pytest.raises(InputError, match="declared anonymous, but is not"):
        check("same", "crawler", boastful, n=4)


def test_a_declaration_that_is_false_only_on_another_axis_is_refused(one_process):
    @rule(anonymous=True)
    def lopsided(market):
        if market.objects[0] == "o3" and market.endowment["1"] != "o1":
            return market.endowment
        return broken.crawl(market)

    with pytest.raises(InputError, match="declared anonymous, but is not"):
        check("corollary-1", lopsided, n=3)


def test_a_false_declaration_of_an_axiom_is_refused(one_process):
    boastful = axiom(lambda market, x: market.endowment["1"] == "o1", anonymous=True)
    for verb in (check, synthesize):
        with pytest.raises(InputError, match="declared anonymous, but is not"):
            verb(boastful, n=3)


def test_the_scope_says_how_a_declaration_was_tested(one_process):
    small, large = (check("efficient", broken.crawl, n=n) for n in (4, 5))
    assert "crawl is anonymous, which was tested in full at n=4" in small.scope
    assert "in full at n=2..4, but on seeded cases only at n=5" in scope(large)
    assert "if anonymous" in large._summary().scope and "if" not in small._summary().scope


def test_an_undeclared_rule_is_found_to_be_anonymous(one_process):
    verdict = check("theorem-2", lambda market: broken.crawl(market), n=4)
    assert verdict.verdict == "holds" and "anonymous, which was tested in full" in scope(verdict)
    assert "agent k owns object k" in scope(verdict)


SET_ORDER = """
def in_set_order(market):
    free = list(market.objects)
    return {a: free.pop(free.index(market.best(a, free))) for a in set(market.agents)}

def own_strings(market):
    if next(iter({"ttc", "priority"})) == "ttc":
        return market.endowment
    return dict(zip(market.agents, market.objects))

def in_a_rare_case(market):
    if all(market.best(agent) == market.objects[1] for agent in market.agents):
        return in_set_order(market)
    return market.endowment
"""


@pytest.mark.sweep(every=5)
@pytest.mark.parametrize(
    ("name", "n", "seed"),
    [
        *(("in_set_order", 2, seed) for seed in (0, 1, 2)),
        ("in_a_rare_case", 3, 1),
        ("own_strings", 2, 1),
    ],
)
def test_the_order_of_a_set_is_refused_under_any_hash_seed(tmp_path, name, n, seed):
    (tmp_path / "mine.py").write_text(SET_ORDER)
    environment = os.environ | {"PYTHONHASHSEED": str(seed)}
    done = cli("check", "non-bossy", f"mine.py:{name}", "-n", n, cwd=tmp_path, env=environment)
    assert done.returncode == 2 and "the order of a set" in done.stderr


def test_a_lot_drawn_when_the_file_is_loaded_is_refused(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import random\nORDER = random.sample(range(1000), 1000)\n"
        "def f(m):\n"
        "    tops = sum(4**k * m.objects.index(m.best(a)) for k, a in enumerate(m.agents))\n"
        "    return dict(zip(m.agents, m.objects[:: 1 if ORDER[tops] % 2 else -1]))\n"
    )
    with pytest.raises(InputError, match="in a new process"):
        check("efficient", f"{tmp_path}/mine.py:f", n=3)


def test_the_order_of_a_set_is_refused_in_a_function_without_a_file():
    with pytest.raises(InputError, match="the order of a set"):
        check("efficient", lambda market: broken.serial(market, set(market.agents)), n=3)


def test_a_function_that_cannot_travel_is_checked_and_the_scope_says_what_is_assumed():
    lock = threading.Lock()
    verdict = check("efficient", lambda market: lock and broken.crawl(market), n=3)
    assert verdict.verdict == "holds" and "could not be replayed in a new" in scope(verdict)


def test_a_rule_that_sorts_names_is_said_to_depend_on_them():
    def by_name(market):
        owners = sorted(market.agents, key=market.endowment.get)
        return broken.serial(market, owners)

    verdict = check("same", by_name, broken.leftmost_first, n=3)
    assert verdict.verdict == "holds" and "for these names only" in verdict._summary().scope
    assert "by_name depends on the names of the objects" in scope(verdict)
    assert "leftmost_first depends" not in scope(verdict)
    sizes = ["low", "medium", "high"]
    real = Problem(dict.fromkeys("ABC", sizes), dict(zip("ABC", sizes)), sizes)
    assert solve(real, by_name).allocation != solve(real, broken.leftmost_first).allocation


def test_an_axis_that_solve_infers_is_in_the_verdict_and_in_the_solution(one_process):
    verdict = check("strategy-proof", broken.leftmost_first, n=3, domain="unrestricted")
    assert verdict.verdict == "holds" and "a lie can change it" in scope(verdict)
    owned, orders = dict(zip("ABC", "xyz")), [list(order) for order in permutations("xyz")]

    def gets(*profile):
        problem = Problem(dict(zip("ABC", profile)), owned, objects=list("xyz"))
        return solve(problem, broken.leftmost_first).allocation["C"]

    assert any(
        c.index(gets(a, b, lie)) < c.index(gets(a, b, c))
        for a, b, c, lie in product(orders, repeat=4)
    )
    bare = Problem(dict(zip("ABC", orders)), owned)
    for result in (solve(bare, broken.leftmost_first), lottery(bare, broken.leftmost_first)):
        assert "A lie can change that order" in result.to_json()["notes"][0] in str(result)
    assert solve(bare, "trading-cycles:o1,o1,o1").notes


def test_nothing_is_said_of_the_axis_where_it_cannot_matter(one_process):
    bare = Problem({"A": ["x", "y"], "B": ["y", "x"]}, {"A": "y", "B": "x"})
    assert not any(solve(bare, chosen).notes for chosen in ("crawler", "ttc", broken.no_trade))
    assert not solve(bare, broken.leftmost_first, axis=["x", "y"]).notes
    assert "a lie can" not in scope(check("strategy-proof", broken.no_trade, n=2))


def falls_back(market):
    try:
        while market.best(market.agents[0]) == market.objects[1]:
            broken.grow_old()
    except:  # noqa: E722
        pass
    return market.endowment


def tries_again(market):
    while True:
        try:
            broken.grow_old()
            time.sleep(1000)
        except:  # noqa: E722
            continue


@pytest.mark.parametrize(
    ("function", "on_a_thread"), [(falls_back, False), (falls_back, True), (tries_again, False)]
)
def test_a_bare_except_does_not_swallow_the_limit(function, on_a_thread):
    verdicts = []
    thread = threading.Thread(
        target=lambda: verdicts.append(check("individually-rational", function, n=2))
    )
    thread.start() if on_a_thread else thread.run()
    if on_a_thread:
        thread.join()
    assert verdicts[0].verdict == "unknown" and "was still running" in verdicts[0].reason


def test_a_bare_except_does_not_swallow_ctrl_c():
    def deaf(market):
        try:
            signal.raise_signal(signal.SIGINT)
        except:  # noqa: E722
            return market.endowment

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(read(ROOMS), deaf)
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("place", ["helper.py", "package/helper.py", "elsewhere/helper.py"])
def test_an_edited_helper_is_never_read_from_its_bytecode(tmp_path, place):
    helper = tmp_path / place
    helper.parent.mkdir(exist_ok=True)
    module = "package.helper" if "package" in place else "helper"
    (tmp_path / "mine.py").write_text(
        f"import sys\nsys.path.append({str(tmp_path / 'elsewhere')!r})\nfrom {module} import STEP\n"
        "def f(m):\n    return dict(zip(m.agents, [*m.endowment.values()][::STEP]))"
    )
    verdicts = []
    for step in ("+1", "-1"):
        helper.write_text(f"STEP = {step}")
        os.utime(helper, (10**9, 10**9))
        if not verdicts:
            py_compile.compile(helper, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
        verdicts.append(check("individually-rational", f"{tmp_path}/mine.py:f", n=2).verdict)
    assert verdicts == ["holds", "fails"]
    assert cli_json("check", "individually-rational", f"{tmp_path}/mine.py:f", "-n", 2, status=1)


PROBLEMS = list(product(reference.profiles(3), permutations(range(3))))

BRUTE_FORCE = {
    "efficient": lambda f: all(reference.efficient(p, f[p, e]) for p, e in PROBLEMS),
    "individually-rational": lambda f: all(
        reference.individually_rational(p, e, f[p, e]) for p, e in PROBLEMS
    ),
    "strategy-proof": lambda f: all(
        p[i].index(f[p, e][i]) <= p[i].index(f[(*p[:i], lie, *p[i + 1 :]), e][i])
        for p, e in PROBLEMS
        for i in range(3)
        for lie in reference.orders(3)
    ),
}


def awkward(lots):
    """A table of allocations, and a function that is meant to look it up."""
    base = lots.choice([reference.crawler, reference.ttc, reference.priority, lambda p, e: e])
    table = {problem: base(*problem) for problem in PROBLEMS}
    for problem in lots.sample(PROBLEMS, lots.choice([0, 0, 1, 3])):
        table[problem] = tuple(lots.sample(range(3), 3))
    slip = lots.choice(["none", "none", "declared", "declared", "asks once", "in vain", "set"])
    ranking = {"asks once": asks_once(), "in vain": asks_in_vain()}.get(slip, broken.ranking)

    def look_up(market):
        agents = set(market.agents) if slip == "set" else market.agents
        lists = {a: tuple(map(market.objects.index, ranking(market, a))) for a in agents}
        owned = tuple(market.objects.index(market.endowment[a]) for a in market.agents)
        x = table[tuple(lists[a] for a in market.agents), owned]
        return {a: market.objects[item] for a, item in zip(market.agents, x)}

    return table, slip, rule(look_up, anonymous=slip == "declared")


@pytest.mark.sweep(every=7)
@pytest.mark.parametrize("seed", range(36))
def test_awkward_rules_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr(new_process, "MORE_SEEDS", ())
    lots = random.Random(seed)
    table, slip, function = awkward(lots)
    claim, engine = lots.choice(sorted(BRUTE_FORCE)), lots.choice([*ENGINES, "cubes", "paths"])
    anonymous = all(
        table[tuple(p[k] for k in cast), tuple(e[k] for k in cast)]
        == tuple(table[p, e][k] for k in cast)
        for p, e in PROBLEMS
        for cast in permutations(range(3))
    )
    try:
        verdict = check(claim, function, n=3, engine=engine).verdict
    except InputError as error:
        if slip == "declared":
            assert not anonymous and "declared anonymous, but is not" in str(error)
        else:
            assert slip in ("asks once", "in vain") and "on a replay" in str(error)
    else:
        assert verdict == ("holds" if BRUTE_FORCE[claim](table) else "fails")
