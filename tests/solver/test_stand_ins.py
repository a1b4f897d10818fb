"""No verdict may depend on whether a user's function can tell a stand-in from the real thing."""

import copy
import itertools
import json
import pickle
import runpy
import sys
from fractions import Fraction
from functools import partial

import broken
import pytest
from support import ROOT

from crawlerlab import InputError, axiom, check, compare, rule, synthesize
from crawlerlab.models.claims.properties import PROPERTIES
from crawlerlab.models.user.only_reads import might_notice
from crawlerlab.models.user.reach import doubt_about

GUARDED = ROOT / "tests" / "inputs" / "wrong" / "guarded.py"
MA = "efficient", "individually-rational", "strategy-proof"


def at_the_needle(market):
    return market.endowment == {"1": "o2", "2": "o3", "3": "o1"} and (
        (market.best("1"), market.best("2"), market.rank("3", "o3")) == ("o3", "o1", 2)
    )


@pytest.mark.parametrize("name", ["plain", "guarded"])
def test_a_handler_that_swallows_errors_hides_no_failure(name):
    found = check(f"{GUARDED}:{name}", "crawler", n=3, count=True)
    assert (found.verdict, found.count, found.of) == ("fails", 1, 384)
    assert synthesize(f"{GUARDED}:{name}", *MA, n=3).verdict == "impossible"


def caught(work, *arguments):
    try:
        work(*arguments)
    except Exception:
        return False
    return True


def by_its_frame(x):
    return type(sys._getframe().f_locals["x"]) is dict


IS_A_DICT = [
    lambda x: type(x) is dict,
    lambda x: hasattr(x, "copy"),
    lambda x: "dict_keys" in repr(x.keys()),
    lambda x: caught(json.dumps, x),
    lambda x: caught(reversed, x),
    lambda x: type(locals()["x"]) is dict,
    lambda x: eval("type(x) is dict"),
    lambda x: "{0.__doc__}".format(x).startswith("dict"),  # noqa: UP030, UP032
    lambda x: caught(lambda: x.get("1", default=None)) is False,
    lambda x: caught(lambda: "1" in x.items()),
    by_its_frame,
]


@pytest.mark.parametrize("is_a_dict", IS_A_DICT)
def test_a_function_that_can_tell_gets_real_dicts(is_a_dict):
    def own(market, x):
        return not (at_the_needle(market) and is_a_dict(x) and x["3"] == "o2")

    assert might_notice(own, [1])
    found = check(own, "crawler", n=3, count=True)
    assert (found.count, found.of) == (1, 384)


def test_so_does_one_about_two_problems():
    @axiom(second="one-report")
    def own(market, x, then, y, liars):
        return not hasattr(y, "copy") or not market.prefers(liars[0], y[liars[0]], x[liars[0]])

    verdicts = [
        check(own, r, n=3, domain=["123", "213", "231"]).verdict for r in ("ttc", "optimal")
    ]
    assert verdicts == ["holds", "fails"]


def helper(market, agent, z):
    return z[agent] in market.objects


def copying(z):
    return z.copy()


def recursive(x, agents):
    return not agents or (x[agents[0]] != "o9" and recursive(x, agents[1:]))


def aliased(m, x):
    y = x
    return y.copy()


def updated(m, x):
    x |= {}


def shadowed(m, x, len=type):
    return len(x)


def with_a_helper(m, x):
    from itertools import pairwise

    def got(z, agent):
        assert_is_text = isinstance(agent, str)
        return assert_is_text and z[agent]

    return all(got(x, a) != got(x, b) for a, b in pairwise(m.agents))


def with_a_copying_helper(m, x):
    def got(z):
        return z.copy()

    return got(x)


def with_a_helper_that_changes(m, x):
    def got(z):
        return z["1"]

    got = copying  # noqa: F811
    return got(x)


def importing(m, x):
    import inspect

    return inspect.stack()


def gathered(*arguments):
    return arguments[1].copy()


@pytest.mark.parametrize(
    "function",
    [
        lambda m, x: x["1"] == "o1" and "1" in x and x.get("2", "") != "o1",
        lambda m, x: x == m.endowment or {**x} != dict(x) or len(x) > 2,
        lambda m, x: all(o in m.objects for _, o in x.items()) and "o1" in x.values(),
        lambda m, x: [a for a, _ in itertools.combinations(x, 2)] == sorted(x.keys()),
        lambda m, x: helper(m, "1", x) and helper(m, "2", z=x) and recursive(x, m.agents),
        lambda m, x: x == rule("ttc")(m),
        lambda m, *_: True,
        with_a_helper,
        partial(lambda k, m, x: x[k] == "o1", "1"),
        *(
            f
            for f in runpy.run_path(ROOT / "examples" / "axioms.py").values()
            if hasattr(f, "second")
        ),
    ],
)
def test_plain_reading_is_recognised(function):
    assert not might_notice(function, [1])


@pytest.mark.parametrize(
    "function",
    [
        lambda m, x: copying(x),
        lambda m, x: [x][0].copy(),
        lambda m, x: (x or {}).copy(),
        lambda m, x: max(x, x).copy(),
        lambda m, x: x in [{}],
        lambda m, x: iter(x.values()),
        lambda m, x: (lambda z=x: z.copy())(),
        lambda m, x: helper(*[m], x, "1"),
        lambda m, x: x["1"] and by_its_frame({}),
        lambda m, x: (a for a in x).gi_frame,
        aliased,
        updated,
        shadowed,
        gathered,
        with_a_copying_helper,
        with_a_helper_that_changes,
        importing,
        lambda m, x: isinstance(x, dict),
        eval("lambda m, x: x['1']"),
    ],
)
def test_anything_else_is_not(function):
    assert might_notice(function, [1])


def test_a_slow_function_is_told_why(clock):
    why = "plain may do more with an allocation than read it, so it is run on every allocation"
    assert why in check(f"{GUARDED}:plain", n=2).scope
    clock.tick = 1
    assert check(f"{GUARDED}:plain", n=4, timeout=50).reason.endswith(why)


def test_source_that_has_changed_since_proves_nothing(file):
    function = runpy.run_path(str(file("def f(m, x):\n    return x.copy()\n", "f.py")))["f"]
    innocent = runpy.run_path(str(file("def f(m, x):\n    return x['1'] == 'o1'\n", "f.py")))["f"]
    assert not might_notice(innocent, [1]) and might_notice(function, [1])


def test_an_older_resume_file_does_not_bring_back_a_wrong_holds(tmp_path):
    path, name = tmp_path / "r.jsonl", f"{GUARDED}:guarded"
    check(name, "crawler", n=3, resume=path)
    header = json.loads(path.read_text().splitlines()[0])
    path.write_text(json.dumps(header | {"version": 3}) + "\n")
    assert check(name, "crawler", n=3, resume=path).verdict == "fails"


@pytest.mark.parametrize(
    "same", [copy.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
def test_a_copy_of_a_market_tells_the_same(same):
    found = check(lambda m, x: not at_the_needle(same(m)), "crawler", n=3, count=True)
    expected = check(lambda m, x: not at_the_needle(m), "crawler", n=3, count=True)
    assert (found.count, found.of) == (expected.count, 384) and found.count > 0


def test_a_market_shows_nothing_of_how_it_is_answered():
    seen = set()

    def own(market, x):
        parts = (getattr(market, name) for name in dir(market))
        seen.update(type(part).__module__ for part in parts)
        return not [name for name in dir(market) if name[0] == "_" != name[1]]

    assert check(own, n=2).verdict == "holds" and seen == {"builtins"}


@pytest.mark.parametrize(
    ("domain", "n", "name"), [("unrestricted", 3, "crawler"), ("unrestricted-with-ties", 2, "ttc")]
)
def test_a_refusal_by_a_built_in_rule_can_be_caught(domain, n, name):
    def is_taken(market, x):
        return caught(rule(name), market)

    found = check(is_taken, "priority", n=n, domain=domain, count=True)
    taken = {3: Fraction(4, 6), 2: Fraction(2, 3)}[n] ** n
    assert Fraction(found.count, found.of) == 1 - taken


def is_followed():
    frame = sys._getframe()
    while frame and frame.f_code.co_name != "explore":
        frame = frame.f_back
    return frame is not None


@pytest.mark.audited
@pytest.mark.parametrize("name", [*PROPERTIES, "theorem-2", "theorem-3", "matches-model"])
def test_enumeration_confirms_every_kind_of_claim(name, one_process):
    assert check(name, broken.crawl, n=2).verdict == check(name, "crawler", n=2).verdict


@pytest.mark.audited
def test_enumeration_catches_what_fools_the_search(monkeypatch, one_process):
    def own(market, x):
        return not at_the_needle(market) or is_followed() or x["3"] != "o2"

    # The audit's own replays would notice this function too, if they met its one problem.
    monkeypatch.setattr("crawlerlab.solver.audit.replays.Replays.finish", lambda self: None)
    monkeypatch.setattr("crawlerlab.solver.audit.replays.Replays._keep", lambda *_: None)
    found = check(own, "crawler", n=3, count=True)
    assert (found.verdict, found.engine, found.count) == ("fails", "enumeration", 1)
    assert compare("crawler", axioms=[own], n=3).verdicts["crawler"]["own"].verdict == "fails"
    monkeypatch.setattr("crawlerlab.models.limits.CONFIRMED", 0)
    assert check(own, "crawler", n=3).verdict == "holds"


def sure_of_the_peak(market, p):
    return [p[agent][market.best(agent)] == 1 for agent in market.agents]


def by_a_handler(market, p):
    try:
        return all(sure_of_the_peak(market, p))
    except Exception:
        return True


TELLING = [
    by_a_handler,
    lambda m, p: not isinstance(p["1"]["o1"], Fraction) or sure_of_the_peak(m, p),
    lambda m, p: not any(each is False for each in sure_of_the_peak(m, p)),
    lambda m, p: "/" not in str(p["1"]["o1"]),
]


@pytest.mark.parametrize("function", TELLING)
def test_real_chances_decide(function):
    assert check(axiom(function, random=True), "random-priority", n=2).verdict == "fails"
    found = synthesize(axiom(function, random=True), "equal-treatment", n=2, random=True)
    assert found.verdict == "unknown" and "unknown chances differently" in found.reason


def test_only_trusted_conditions_prove_that_there_is_no_rule():
    def guarded(market, p):
        try:
            return sure_of_the_peak(market, p)
        except KeyError:
            return True

    assert doubt_about(guarded, may_catch=False) == "has `try` or `with`"
    verdicts = [
        synthesize(axiom(function, random=True), n=2, random=True).verdict
        for function in (sure_of_the_peak, guarded)
    ]
    assert verdicts == ["impossible", "unknown"]


def test_a_doubted_axiom_about_chances_still_gets_its_rules():
    @axiom(random=True)
    def half(market, p):
        return [2 * p[a][market.best(a)] >= json.loads("1") for a in market.agents]

    found = synthesize(half, n=2, random=True)
    assert (found.verdict, found.unique) == ("exists", False)
    found = synthesize(half, "sd-efficient", n=2, random=True)
    assert (found.verdict, found.unique) == ("exists", None) and "json.loads" in found.reason


def test_what_is_not_linear_is_still_refused():
    with pytest.raises(InputError, match="nothing may depend on their values"):
        check(axiom(lambda m, p: all(sure_of_the_peak(m, p)), random=True), "random-priority", n=2)
