"""The names under which users' functions appear."""

import json
from functools import partial

import pytest

from crawlerlab import InputError, Problem, axiom, check, compare, lottery, random_rule, rule

FACTORIES = """
from crawlerlab import axiom, random_rule, rule

def serial(step):
    def inner(market):
        free = list(market.objects)
        return {a: free.pop(free.index(market.best(a, free))) for a in market.agents[::step]}
    return inner

def always(answer):
    def inner(*anything):
        return answer
    return inner

r1, r2, marked = serial(1), serial(-1), rule(serial(1))
named, renamed = rule(serial(1), name="first come"), serial(1)
renamed.__name__ = "by_hand"
yes, no, keep, everything = always(True), axiom(always(False)), always(True), always(True)
fair, coin = axiom(always(True), random=True), random_rule(always([[1, 0], [0, 1]]))
"""
PAIR = Problem({"A": ["x", "y"], "B": ["x", "y"]})


@pytest.fixture
def f(file):
    return file(FACTORIES, "f.py")


def first_come(market):
    free = list(market.objects)
    return {a: free.pop(free.index(market.best(a, free))) for a in market.agents}


def test_functions_from_one_factory_go_by_the_names_typed(f):
    table = compare(f"{f}:r1", f"{f}:r2", n=2, axioms=[f"{f}:yes", f"{f}:no"]).table
    assert table == {name: {"yes": "holds", "no": "fails"} for name in ("r1", "r2")}
    verdict = check("efficient", f"{f}:marked", n=2, given=f"{f}:keep", domain=f"{f}:everything")
    assert (verdict.rules, verdict.domain) == (("marked",), "everything")
    assert "keep(market)" in repr(verdict)
    verdict = check(f"{f}:fair", f"{f}:coin", n=2)
    assert (verdict.claim, verdict.rules) == ("fair", ("coin",))


def test_a_name_that_was_given_comes_before_the_one_typed(f):
    assert list(compare(f"{f}:named", f"{f}:renamed", problem=PAIR).solutions) == [
        "first come",
        "by_hand",
    ]


def test_each_decorator_takes_a_name():
    mine = rule(name="my rule")(first_come)
    verdict = check(axiom(name="my axiom")(lambda market, x: True), mine, n=2)
    assert verdict.statement == "my rule satisfies my axiom"
    assert verdict.to_json()["provenance"]["arguments"] == ["my axiom", "my rule"]
    assert mine.name == rule(mine, anonymous=True).name == "my rule"
    assert lottery(PAIR, random_rule(lambda m: [[1, 0], [0, 1]], name="fixed")).rule == "fixed"


@pytest.mark.parametrize("mark", [rule, axiom, random_rule])
@pytest.mark.parametrize("name", ["", " ", "two\nlines", 3])
def test_a_name_is_one_line_of_text(mark, name):
    with pytest.raises(InputError, match="name= takes one line of text"):
        mark(first_come, name=name)


def test_a_resume_file_knows_functions_by_their_own_names(f, tmp_path):
    """So the files that were stored when results showed those names still resume."""
    path = tmp_path / "resume.jsonl"
    options = {"n": 3, "given": f"{f}:keep", "domain": f"{f}:everything", "resume": path}
    check(f"{f}:yes", f"{f}:r1", **options)
    stored = json.loads(path.read_text().splitlines()[0])["query"]
    names = [stored[key] for key in ("claim", "rules", "domain", "given")]
    assert names == ["inner", ["inner"], "inner", "inner(market)"]

    path.unlink()
    check("efficient", f"{f}:r1", n=3, resume=path)
    pieces = path.read_text().count('"piece"')
    assert check("efficient", f"{f}:named", n=3, resume=path).resumed == pieces > 0
    with pytest.raises(InputError, match="has changed since it was written"):
        check("efficient", f"{f}:r2", n=3, resume=path)


def reads_the_endowment(market, *more):
    return market.endowment


@pytest.mark.parametrize(
    "run",
    [
        partial(check, axiom(reads_the_endowment, random=True), n=2),
        partial(
            check, axiom(lambda m, p, t, q, who: t.endowment, random=True, second="one-report"), n=2
        ),
        partial(check, "envy-free", given=reads_the_endowment, n=2),
        partial(lottery, PAIR, random_rule(reads_the_endowment)),
    ],
)
def test_a_function_that_never_has_an_endowment_is_not_told_to_pass_one(run):
    with pytest.raises(InputError, match=r"market\.endowment is read, but .* alone") as caught:
        run()
    assert "--endowment" not in str(caught.value)
