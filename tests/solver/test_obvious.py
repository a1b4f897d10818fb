from functools import cache
from itertools import combinations, product

import broken
import pytest
import reference
from commands import cli, cli_json

from crawlerlab import InputError, check
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.claims.obvious.claim import impasse
from crawlerlab.models.claims.obvious.mechanism import Ending, Flaw, Question, verify
from crawlerlab.models.domains import SINGLE_PEAKED
from crawlerlab.models.problems.instance import standard
from crawlerlab.models.rules import CRAWLER
from crawlerlab.models.tracing.ranking_sets import orders_along

OSP = "obviously-strategy-proof"


def safe_questions(f, sets):
    """Every way to part one agent's rankings in two that meets the definition."""
    for i, left in enumerate(sets):
        gets = {r: {f(p)[i] for p in product(*sets[:i], [r], *sets[i + 1 :])} for r in left}
        for some in (s for k in range(1, len(left)) for s in combinations(left, k)):
            rest = tuple(r for r in left if r not in some)
            pairs = (*product(some, rest), *product(rest, some))
            if all(max(map(r.index, gets[r])) <= min(map(r.index, gets[s])) for r, s in pairs):
                yield [(*sets[:i], part, *sets[i + 1 :]) for part in (some, rest)]


def some_tree_works(f, n, domain):
    @cache
    def works(sets):
        settled = len(set(map(f, product(*sets)))) == 1
        return settled or any(all(map(works, parts)) for parts in safe_questions(f, sets))

    return works((reference.orders(n, domain),) * n)


@pytest.mark.parametrize("domain", ["single-peaked", "single-dipped", "unrestricted"])
@pytest.mark.parametrize("chosen", ["ttc", broken.leftmost_first, broken.spiteful], ids=str)
def test_the_verdict_is_that_of_trying_every_tree(chosen, domain):
    direct = resolve_rule(chosen)
    f = cache(lambda profile: direct.outcome(standard(profile)).allocation)
    holds = check(OSP, chosen, n=3, domain=domain).verdict == "holds"
    assert holds == some_tree_works(f, 3, domain)


@pytest.mark.parametrize(
    ("chosen", "domain", "proved"),
    [
        ("crawler", "single-peaked", (2, 3, 4, 5)),
        ("ttc", "single-peaked", (2, 3)),
        ("ttc", "single-dipped", (2, 3, 4, 5)),
        ("ttc", "unrestricted", (2,)),
    ],
)
def test_known_verdicts(chosen, domain, proved):
    assert check(OSP, chosen, n="2..5", domain=domain).proved == proved


def numbered(names):
    return tuple(int(name[1:]) - 1 for name in names)


def test_the_printed_tree_meets_the_definition():
    (tree,) = cli_json("check", OSP, "-n", 4)["mechanism"]["trees"]

    def play(node, profile):
        """The answers given, and the allocation."""
        if "allocation" in node:
            assert numbered(node["allocation"].values()) == reference.crawler(profile, range(4))
            return numbered(node["allocation"].values())
        i = int(node["agent"]) - 1
        spelled = " > ".join(f"o{o + 1}" for o in profile[i])
        (k,) = (k for k, answer in enumerate(node["answers"]) if spelled in answer["rankings"])
        x = play(node["answers"][k]["then"], profile)
        seen.setdefault(id(node), set()).add((k, profile[i], x[i]))
        return x

    seen = {}
    for profile in reference.profiles(4):
        play(tree["root"], profile)
    assert len(seen) > 10
    for plays in seen.values():
        for (k, truth, got), (other, _, instead) in product(plays, repeat=2):
            assert k == other or truth.index(got) <= truth.index(instead)


def test_the_printed_sets_leave_no_safe_question():
    found = cli_json("check", OSP, "ttc", "-n", 4, status=1)["counterexample"]["rankings"]
    sets = [tuple(map(numbered, rankings)) for rankings in found.values()]

    def ttc(profile):
        return reference.ttc(profile, range(4))

    assert len(set(map(ttc, product(*sets)))) > 1 and not list(safe_questions(ttc, sets))
    assert impasse(CRAWLER, standard([s[0] for s in sets]), sets) is None


def test_the_verifier_rejects_wrong_trees():
    orders = orders_along(SINGLE_PEAKED, (0, 1, 2))

    def ask_in_turn(profile=()):
        if len(profile) == 3:
            return Ending(reference.crawler(profile, range(3)))
        answers = ((1 << k, ask_in_turn((*profile, r))) for k, r in enumerate(orders.orders))
        return Question(len(profile), tuple(answers))

    good = check(OSP, n=3).mechanism._found.trees[0, 1, 2]
    for tree, flaw in (
        (ask_in_turn(), "not obviously best"),
        (Ending((0, 1, 2)), "outcome is wrong"),
        (good._replace(answers=good.answers[1:]), "do not partition"),
    ):
        with pytest.raises(Flaw, match=flaw):
            verify(tree, CRAWLER, (0, 1, 2), orders)


def test_a_rule_that_reads_names_gets_a_tree_for_each_endowment():
    assert len(check(OSP, "priority", n=3).to_json()["mechanism"]["trees"]) == 6
    found = check(OSP, broken.flawed_at(endowment=["o3", "o1", "o2"]), n=3).counterexample
    assert list(found.problem.endowment.values()) == ["o3", "o1", "o2"]


@pytest.mark.parametrize("options", [{"given": {1: "o1"}}, {"count": True}, {"engine": "z3"}])
def test_options_that_do_not_apply(options):
    with pytest.raises(InputError, match=OSP):
        check(OSP, n=3, **options)


def test_a_long_mechanism_is_cut_visibly():
    assert "questions in all" in cli("check", OSP, "-n", 4).stdout
    assert "questions in all" not in repr(check(OSP, n=3))
