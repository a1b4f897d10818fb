import itertools
import random
import threading

import broken
import pytest
import reference
from commands import cli, cli_json
from hypothesis import given
from support import ENGINES, ROOMS, markets, numbers, problem_of

from crawlerlab import InputError, check, lottery, read, rule, solve


@given(markets(1, 9))
def test_a_function_runs_on_real_problems(market):
    solution = solve(problem_of(*market), broken.crawl)
    assert numbers(solution.allocation) == reference.crawler(*market)


def test_a_function_from_random_endowments():
    problem = read(ROOMS)
    assert lottery(problem, broken.crawl).matrix == lottery(problem).matrix
    assert set(lottery(problem, broken.no_trade).matrix) == {lottery(problem).matrix[0, 3] / 4}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("engine", ENGINES)
def test_a_function_equals_the_built_in_rule(engine):
    verdict = check("same", broken.crawl, "crawler", n="1..5", engine=engine)
    assert verdict.verdict == "holds"


PROFILE = [[f"o{digit}" for digit in word] for word in ("3241", "2341", "4321", "2134")]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("claim", [("same", "crawler"), ("strategy-proof",)])
def test_a_flaw_on_one_profile_and_one_endowment_is_found(engine, claim):
    endowment = ["o3", "o1", "o4", "o2"]
    found = check(*claim, broken.flawed_at(PROFILE, endowment), n=4, engine=engine).counterexample
    assert list(found.problem.endowment.values()) == endowment
    profiles = [p.preferences.values() for p in (found.problem, found.variant) if p]
    assert PROFILE in [list(map(list, profile)) for profile in profiles]


@pytest.mark.parametrize("endowment", list(itertools.permutations(["o1", "o2", "o3"])))
def test_a_flaw_on_any_one_endowment_is_found(endowment):
    verdict = check("individually-rational", broken.flawed_at(endowment=list(endowment)), n=3)
    assert tuple(verdict.counterexample.problem.endowment.values()) == endowment


@pytest.mark.slow
def test_a_flaw_on_any_one_profile_is_found():
    for profile in reference.profiles(3):
        named = [[f"o{o + 1}" for o in ranking] for ranking in profile]
        found = check("same", "crawler", broken.flawed_at(named), n=3).counterexample
        assert found.problem._instance.rankings == profile


def test_a_false_declaration_can_be_checked_as_a_claim():
    boastful = rule(broken.flawed_at(endowment=["o2", "o1", "o3"]), anonymous=True)
    assert check("anonymous", boastful, n=3).verdict == "fails"


def test_a_false_declaration_never_yields_a_false_counterexample():
    priority = rule(lambda market: broken.serial(market, market.agents), anonymous=True)
    with pytest.raises(InputError, match="declared anonymous, but is not"):
        check("swap-invariant", priority, n=3)


def test_a_changed_global_is_seen_by_the_next_check():
    behaviour = [broken.crawl]
    changing = rule(lambda market: behaviour[0](market))
    assert check("efficient", changing, n=3).verdict == "holds"
    behaviour[0] = broken.no_trade
    assert check("efficient", changing, n=3).verdict == "fails"


def test_an_exception_names_the_line_and_the_profile():
    def crashes(market):
        if market.best("2") == "o3":
            return 1 / 0
        return market.endowment

    line = crashes.__code__.co_firstlineno + 2
    wanted = f"(?s)test_user_rules.py, line {line}: crashes raised ZeroDivisionError.*2: o3 > o2"
    with pytest.raises(InputError, match=wanted):
        check("individually-rational", crashes, n=3)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda m: None, "a rule returns a dict"),
        (lambda m: list(m.objects), "a rule returns a dict"),
        (lambda m: dict.fromkeys(m.agents, m.objects[0]), "o1 is given out twice"),
        (lambda m: {"1": "o1"}, "agent 2 gets nothing"),
        (lambda m: {**m.endowment, "9": "o1"}, "'9' is not among market.agents"),
        (lambda m: {a: [] for a in m.agents}, r"\[\], \[\] is not among market.objects"),
        (lambda m: m.best(1, m.objects), "1 is not one in its place"),
        (lambda m: m.best("1", []), "no objects"),
        (lambda: None, "raised TypeError"),
        (lambda m: exit(0), "raised SystemExit"),
    ],
)
def test_what_is_no_allocation_is_refused(function, message):
    with pytest.raises(InputError, match=f"(?s)line \\d+: <lambda> .*{message}.*Problem: 1: o"):
        check("efficient", function, n=2)


@pytest.mark.parametrize("asks", [True, False])
def test_a_function_that_draws_lots_is_refused(asks):
    lots = random.Random(0)

    def fickle(market):
        agents = lots.sample(market.agents, len(market.agents))
        return broken.serial(market, agents) if asks else dict(zip(agents, market.objects))

    with pytest.raises(InputError, match="fickle answers differently on a replay"):
        check("efficient", fickle, n=4)


def endless(market):
    while market.best(market.agents[0]) == market.objects[1]:
        broken.grow_old()
    return market.endowment


@pytest.mark.parametrize("on_a_thread", [False, True])
def test_an_endless_function_is_unknown_even_without_a_time_out(on_a_thread):
    verdicts = []
    thread = threading.Thread(target=lambda: verdicts.append(check("efficient", endless, n=3)))
    if on_a_thread:
        thread.start()
        thread.join()
    else:
        thread.run()
    assert verdicts[0].verdict == "unknown"
    assert "endless was still running" in verdicts[0].reason and "1: o2 >" in verdicts[0].reason


def test_a_search_too_large_is_refused_with_its_size():
    with pytest.raises(InputError, match=r"too large.*about \d"):
        check("non-bossy", broken.crawl, n=13)


def test_files_on_the_command_line(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "import time, crawlerlab.solver.job as job\nprint('loading')\n"
        "def chatty(market):\n    print('hello')\n    return market.endowment\n"
        "def sleepy(market):\n    job.monotonic = lambda: float('inf'); time.sleep(1000)\n"
    )
    assert cli_json("solve", ROOMS, "--rule", f"{file}:chatty")["efficient"] is False
    assert cli_json("check", "efficient", f"{file}:chatty", "-n", 2, status=1)["counterexample"]
    done = cli("solve", ROOMS, "--rule", f"{file}:sleepy", "--timeout", 600)
    assert done.returncode == 3 and "mine.py, line 7" in done.stderr
    assert "chatty, sleepy" in cli_json("solve", ROOMS, "--rule", f"{file}:x", status=2)["error"]
    file.write_text("def f(:\n")
    assert "line 1" in cli_json("solve", ROOMS, "--rule", f"{file}:f", status=2)["error"]


def test_two_folders_never_share_a_helper_module(tmp_path):
    for folder, step in (("a", 1), ("b", -1)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "helper.py").write_text(f"STEP = {step}")
        (tmp_path / folder / "mine.py").write_text(
            "from helper import STEP\ndef f(m):\n    return dict(zip(m.agents, m.objects[::STEP]))"
        )
        (tmp_path / folder / "query.py").write_text(f"from mine import STEP\nassert STEP == {step}")
    assert check("same", *(f"{tmp_path}/{k}/mine.py:f" for k in "ab"), n=2).verdict == "fails"
    assert cli("run", *(tmp_path / k / "query.py" for k in "ab")).returncode == 0
