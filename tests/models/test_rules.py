from functools import cache
from itertools import permutations, product
from random import Random

import circuits
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from support import ROOMS, digits, markets, numbers, problem_of, shared

from crawlerlab import InputError, Problem, axes, generate, read, solve
from crawlerlab.models.circuit import Circuit
from crawlerlab.models.domains import DOMAINS
from crawlerlab.models.logic.symbolic import unknown_problem
from crawlerlab.models.problems.generators import conitzer, unrestricted, walsh
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.rules import RULES, line
from crawlerlab.models.rules.base import Run
from crawlerlab.models.tracing.oracle import KnownOracle

TEXTBOOK = {
    "crawler": reference.crawler,
    "descending-crawler": reference.crawler,
    "ttc": reference.ttc,
    "priority": lambda profile, _: reference.priority(profile, range(len(profile))),
}


@cache
def model_of(name, n, domain, any_endowment):
    """The rule's circuit over unknown inputs, as a function from problems to allocations."""
    c = Circuit()
    problem = unknown_problem(c, n, DOMAINS[domain], any_endowment=any_endowment)
    x = RULES[name].model(c, problem)

    def evaluate(problems):
        value = circuits.evaluate(c, problem.profile, problem.endowment, problems)
        gets = [(o, value(row[o])) for row in x for o in range(n)]
        return [tuple(o for o, where in gets if where >> bit & 1) for bit in range(len(problems))]

    return evaluate


@pytest.mark.parametrize(
    ("name", "n", "domain"),
    [(name, n, "single-peaked") for name in TEXTBOOK for n in (1, 2, 3, 4)]
    + [(name, 3, "unrestricted") for name in ("ttc", "priority")]
    + [(name, 4, "single-dipped") for name in ("ttc", "priority")],
)
def test_model_direct_form_and_textbook_agree_on_every_profile(name, n, domain):
    endowments = list(permutations(range(n))) if n < 4 else [tuple(range(n))]
    model = model_of(name, n, domain, any_endowment=n < 4)
    problems = list(product(reference.profiles(n, domain), endowments))
    for problem, modelled in zip(problems, model(problems), strict=True):
        direct = RULES[name].outcome(standard(*problem)).allocation
        assert direct == modelled == TEXTBOOK[name](*problem)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("name", TEXTBOOK)
@given(data=st.data())
def test_they_agree_on_larger_problems(name, data):
    single_peaked = "crawler" in name
    profile, endowment = data.draw(markets(4, 7, single_peaked))
    model = model_of(name, len(profile), "single-peaked" if single_peaked else "unrestricted", True)
    direct = numbers(solve(problem_of(profile, endowment, axis=single_peaked), name).allocation)
    assert [direct] == model([(profile, endowment)]) == [TEXTBOOK[name](profile, endowment)]


@pytest.mark.parametrize("model", [walsh, conitzer])
@pytest.mark.parametrize("kinds", [2, 40])
@pytest.mark.parametrize("n", range(8, 41, 2))
def test_the_axis_is_found_whatever_the_objects_are_called(n, kinds, model):
    random = Random(n)
    rankings = [model(n, random) for _ in range(kinds)]
    market = profile, endowment = random.choices(rankings, k=n), unrestricted(n, random)
    name = unrestricted(n, random)
    problem = problem_of([[name[o] for o in r] for r in profile], [name[o] for o in endowment])
    solution = solve(problem)
    assert numbers(solution.allocation) == tuple(name[o] for o in reference.crawler(*market))
    assert solution.efficient and solution.individually_rational


@pytest.mark.parametrize(("n", "count"), [(3, 2), (4, 338)])
def test_how_often_the_crawler_and_ttc_differ(n, count):
    def differ(instance):
        return RULES["crawler"].outcome(instance) != RULES["ttc"].outcome(instance)

    assert sum(differ(standard(profile)) for profile in reference.profiles(n)) == count


def test_example_1_step_by_step():
    problem = problem_of(digits("4321", "2134", "1234", "2134"), range(4), axis=True)
    up, down = solve(problem), solve(problem, "descending-crawler")
    assert [numbers(up.allocation)] == [numbers(down.allocation)] == digits("4213")
    assert [numbers(solve(problem, "ttc").allocation)] == digits("4231")
    assert [(s.passed, s.assigned, s.shifted) for s in up.steps] == [
        (("0",), {"1": "1"}, {}),
        (("0",), {"2": "0"}, {"0": "2"}),
        (("0",), {"3": "2"}, {"0": "3"}),
        ((), {"0": "3"}, {}),
    ]
    assert [(s.passed, s.assigned, s.shifted) for s in down.steps] == [
        (("3", "2"), {"1": "1"}, {}),
        (("3", "2"), {"0": "3"}, {"2": "0", "3": "2"}),
        (("3",), {"2": "0"}, {}),
        ((), {"3": "2"}, {}),
    ]


def test_priority_takes_an_order_and_reports_who_is_worse_off():
    solution = solve(read(ROOMS), "priority", order=["Di", "Cy", "Bo", "Ana"])
    assert solution.allocation == {"Ana": "suite", "Bo": "double", "Cy": "box room", "Di": "single"}
    assert solution.efficient and solution.individually_rational is False


def test_real_file_gives_one_allocation_on_all_its_axes():
    problem = read(shared("preflib/00042-00000067.soc"), agents="1-14", endowment="identity")
    wanted = [problem.objects[k - 1] for k in (1, 2, 9, 4, 5, 14, 7, 8, 3, 10, 11, 12, 13, 6)]
    found = list(axes(problem))
    assert len(set(found)) == 1024
    assert all(list(solve(problem, axis=axis).allocation.values()) == wanted for axis in found)


CYCLE = {"A": ["x", "y", "z"], "B": ["y", "z", "x"], "C": ["z", "x", "y"]}
OWNED = {"A": "y", "B": "z", "C": "x"}


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (Problem(CYCLE, OWNED), {}, r"(?s)not single-peaked.*A: x > y > z.*ttc"),
        (Problem(CYCLE, OWNED, ["x", "y", "z"]), {}, "agent 'C': 'y' lies between 'x' and 'z'"),
        (Problem(CYCLE), {"rule": "ttc"}, "needs an endowment"),
        (Problem(CYCLE), {"rule": "tcc"}, "unknown rule 'tcc'"),
        (Problem(CYCLE), {"rule": "priority", "order": ["A", "B"]}, "--order.*missing C"),
        (Problem(CYCLE, OWNED), {"order": [*"ABC"]}, "applies to priority, ttc,"),
        (Problem({"A": ["x", "y"], "B": ["x"]}), {}, "agent 'B' does not rank y"),
        (Problem({"A": ["x"], "B": ["x"]}), {}, "2 agents and 1 objects.*--agents 1-1"),
    ],
)
def test_a_rule_says_what_it_lacks(problem, options, message):
    with pytest.raises(InputError, match=message):
        solve(problem, **options)


def test_results_are_frozen():
    solution = solve(read(ROOMS))
    with pytest.raises(TypeError):
        solution.allocation["Ana"] = "single"
    with pytest.raises(AttributeError):
        solution.rule = "ttc"


@pytest.mark.parametrize("name", ["crawler", "descending-crawler"])
def test_a_long_line_takes_the_steps_of_the_direct_form(name, monkeypatch):
    monkeypatch.setattr(line, "LONG", 1)
    small = (standard(p) for n in (1, 2, 3, 4) for p in reference.profiles(n))
    lots, larger = Random(0), []
    for n, model in product([*range(5, 40), 150], (walsh, conitzer)):
        axis, endowment = unrestricted(n, lots), unrestricted(n, lots)
        kinds = [tuple(axis[k] for k in model(n, lots)) for _ in range(lots.choice((2, 5, 200)))]
        larger.append(standard(lots.choices(kinds, k=n), endowment, axis))
    for instance in (*small, *larger):
        direct, long = (
            [moves for _, moves in form.steps(KnownOracle(instance))]
            for form in (RULES[name], RULES[name].algorithm(Run.on(instance)))
        )
        assert direct == long and RULES[name].algorithm(Run.on(instance)) is not RULES[name]


@pytest.mark.parametrize("trace", [False, True])
def test_a_solution_is_the_same_in_both_forms(trace, monkeypatch):
    made = generate(line.LONG, model="conitzer", seed=1)
    problem = Problem(made.preferences, made.endowment)
    long = solve(problem, trace=trace)
    assert long == solve(problem, trace=trace)
    monkeypatch.setattr(line, "LONG", 1000)
    direct = solve(problem, trace=trace)
    assert type(direct._rule) is not type(long._rule)
    assert (direct.steps, direct._json(), repr(direct)) == (long.steps, long._json(), repr(long))
