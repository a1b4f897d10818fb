"""A rule that workers follow gets the same diagram, errors and guards as in one process."""

import json
import os
import re

import broken
import psutil
import pytest
from commands import cli

from crawlerlab import InputError, check, compare
from crawlerlab.arguments.axioms import resolve_claim
from crawlerlab.arguments.rules import resolve_rule
from crawlerlab.models.claims.variation import NO_SECOND_PROBLEM
from crawlerlab.models.domains import DOMAINS, SINGLE_PEAKED
from crawlerlab.models.problems.instance import blank
from crawlerlab.models.rules.explored import rule_diagram
from crawlerlab.models.tracing.diagram import END, Diagram, Give
from crawlerlab.models.tracing.explore import explore
from crawlerlab.models.tracing.ranking_sets import orders_along
from crawlerlab.models.tracing.subtrees import TreeTop, copy_into
from crawlerlab.solver.audit import anonymity, new_process, shared_runs
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.job import Job

pytestmark = pytest.mark.audited

FILE = """\
import os, random, runpy, time
from crawlerlab import rule; from crawlerlab.solver import job
crawl = runpy.run_path({examples!r})["crawl"]
away = os.getpid() != {pid}
state = []
{top}

def rare(market):
    wanted = zip(sorted(market.agents, key=market.endowment.get), "o4 o1 o3 o2".split())
    return len(market.agents) == 4 and all(market.best(agent) == o for agent, o in wanted)

def swapped(x):
    return dict(zip(x, reversed(x.values())))

@rule(anonymous=True)
def mine(market):
    x = crawl(market)
    {body}
    return x
"""


@pytest.fixture
def parts(monkeypatch):
    """What the workers have sent. They start at n=4 already, and nothing else tests the rule."""
    sent, take = [], shared_runs.SharedRuns._take_note
    monkeypatch.setattr(shared_runs, "_FEWEST_PATHS", 1000)
    monkeypatch.setattr(shared_runs, "_RENAMINGS_OF_A_TASK", 3)
    monkeypatch.setattr(anonymity, "CHEAP", 0)
    monkeypatch.setattr(new_process, "HASH_SEEDS", ())
    monkeypatch.setattr(new_process, "MORE_SEEDS", ())
    monkeypatch.setattr(shared_runs, "estimate_paths", lambda *_: 1000)
    monkeypatch.setattr(
        shared_runs.SharedRuns, "_take_note", lambda *given: sent.append(given[1]) or take(*given)
    )
    return sent


@pytest.fixture
def write(tmp_path, parts):
    def write(body="pass", top=""):
        text = FILE.format(examples=str(broken.EXAMPLES), pid=os.getpid(), top=top, body=body)
        (tmp_path / "mine.py").write_text(text)
        return f"{tmp_path / 'mine.py'}:mine"

    return write


def efficient(spec, workers=2, **options):
    return check("efficient", spec, **{"n": "4..4", "workers": workers, **options})


@pytest.mark.parametrize("domain", ["single-peaked", "circle"])
@pytest.mark.parametrize("function", [broken.crawl, broken.spiteful, broken.no_trade], ids=str)
def test_joined_parts_are_the_whole_diagram_node_for_node(function, domain):
    chosen, where = resolve_rule(function), ((2, 0, 3, 1), (1, 0, 2, 3))
    instance, orders = blank(*where), orders_along(DOMAINS[domain], where[1])
    whole = rule_diagram(chosen, DOMAINS[domain], *where)

    def below(prefix, joined):
        part = Diagram()

        def run(probe):
            return part.add(Give(tuple(enumerate(chosen.run(probe))), END))

        root = explore(part, instance, orders, run, "it", prefix=prefix)
        return copy_into(joined, part.nodes, root)

    for size in (1, 2, 9, 200):
        top, joined = TreeTop(instance, orders, chosen.run, "it", size), Diagram()
        root = top.join(joined, (below(prefix, joined) for prefix in top.prefixes()))
        assert (root, joined.nodes) == (whole.root, whole.nodes)


def few_peaks(ranking):
    return ranking[0] != "o1" and DOMAINS["single-peaked"].includes(
        tuple(int(name[1:]) - 1 for name in ranking)
    )


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("engine", "domain"), [("paths", few_peaks), ("z3", "single-peaked")])
def test_digests_and_scope_are_those_of_one_process(write, parts, tmp_path, engine, domain):
    spec, seen = write(), []
    for workers in (1, 3):
        assert not parts
        path = tmp_path / f"{workers}.jsonl"
        verdict = efficient(spec, workers, engine=engine, domain=domain, resume=path)
        digests = [e for e in map(json.loads, path.read_text().splitlines()) if "digest" in e]
        seen.append((verdict.expect("holds").scope, digests))
    assert len(parts) > 1 and seen[0] == seen[1] and digests


def test_a_rare_flaw_gives_the_counterexample_of_one_process(write, parts):
    spec = write("if rare(market): return swapped(x)")
    one, two = (efficient(spec, workers).counterexample for workers in (1, 2))
    assert parts and one.problem == two.problem


def test_every_endowment_is_followed(write, parts):
    spec = write("if list(market.endowment.values()) == 'o1 o4 o3 o2'.split(): return swapped(x)")
    with open(spec.rpartition(":")[0], "a") as file:
        file.write("mine = mine.__wrapped__\n")
    found = efficient(spec).counterexample
    assert parts and list(found.problem.endowment.values()) == ["o1", "o4", "o3", "o2"]


@pytest.mark.parametrize("flawed", [False, True])
def test_workers_make_the_full_test_of_anonymity(write, parts, flawed):
    """The flaw is at the last endowment, on too few profiles for the seeded test."""
    last = "list(market.endowment.values()) == 'o4 o3 o2 o1'.split()"
    spec = write(f"if {flawed} and {last} and rare(market): return swapped(x)")
    function = resolve_rule(spec).functions[0]
    with Audit([function], SINGLE_PEAKED, Job()) as audit:
        audit.share(2)
        breach = audit.anonymity[function].full(4, NO_SECOND_PROBLEM)
        audit.finish()
    assert [bool(part.result) for part in parts] == [False] * 7 + [flawed]
    assert bool(breach) == flawed


def test_the_anonymity_of_an_axiom_needs_no_workers(tmp_path, parts):
    (tmp_path / "fair.py").write_text(
        "def fair(market, x):\n"
        "    return x['4'] != 'o1' or market.prefers('4', 'o1', 'o2') or x['3'] != 'o2'\n"
    )
    (function,) = resolve_claim(f"{tmp_path / 'fair.py'}:fair", {}).functions
    found = []
    for workers in (1, 2):
        with Audit([function], SINGLE_PEAKED, Job()) as audit:
            audit.share(workers)
            found.append(audit.anonymity[function].full(4, NO_SECOND_PROBLEM))
    assert not parts and found[0] and found[0] == found[1]


def test_a_table_of_rules_uses_the_workers_too(write, parts, monkeypatch):
    monkeypatch.setattr("crawlerlab.solver.audit.functions.cores", lambda: 2)
    table = compare(write(), n="4..4", axioms=["non-bossy"]).table
    assert parts and table == {"mine": {"non-bossy": "holds"}}


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ("return 1 / 0", r"line 18: mine raised ZeroDivisionError.*return 1 / 0"),
        ("raise SystemExit(0)", "line 18: mine raised SystemExit"),
        ("return {}", "line 15: mine returned {}, which is no allocation"),
        ("return market.best('1', ['o9'])", "line 18: mine failed: market.best takes"),
        (
            "state.append(0); return swapped(x) if len(state) % 2 else x",
            "line 15: mine answers differently on a replay",
        ),
    ],
)
def test_an_error_in_a_worker_reads_as_in_one_process(write, parts, slip, message):
    errors = []
    for workers, place in ((1, "True"), (2, "away")):
        with pytest.raises(InputError, match=f"(?s)mine.py, {message}.*Problem: ") as caught:
            efficient(write(f"if rare(market) and {place}: {slip}"), workers)
        errors.append((caught.type, str(caught.value).replace(place, "").partition("Problem")[0]))
    assert parts and errors[0] == errors[1]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    "body",
    [
        "if away: return swapped(x)",
        "state.append(0)\n    if away and len(state) > 20: return swapped(x)",
        # The search has one endowment only, so none of its own calls goes wrong.
        "if away and tuple(market.endowment.values()) == market.objects: state.append(0)\n"
        "    elif len(state) > 10: return swapped(x)",
    ],
    ids=["another function", "after many calls", "after the last call"],
)
def test_a_worker_that_answers_otherwise_is_noticed(write, parts, body):
    with pytest.raises(InputError, match="(?s)mine answers .* replay.*state.*Problem: "):
        check("non-bossy", write(body), n="4..4", workers=2)
    assert parts


def test_what_only_a_worker_saw_is_in_the_scope(write, tmp_path):
    spec = write()
    (tmp_path / "mine.py").write_text(
        "import os\nfrom crawlerlab import rule\nasked = []\n"
        "@rule(anonymous=True)\ndef mine(market):\n"
        "    free, x = sorted(market.endowment.values()), {}\n"
        "    for agent in sorted(market.agents, key=market.endowment.get):\n"
        "        x[agent] = free.pop(free.index(market.best(agent, free)))\n"
        f"    if os.getpid() != {os.getpid()} and not asked:\n"
        "        asked.append(market.best(agent, market.objects[:1]))\n"
        "    return x\n"
    )
    alone, shared = (" ".join(efficient(spec, k).scope) for k in (1, 2))
    for words in ("mine keeps state", "the axis (market.objects) is held fixed"):
        assert words in shared and words not in alone


def test_questions_in_another_order_are_followed_here(write, parts):
    spec = write()
    with open(spec.rpartition(":")[0], "a") as file:
        file.write(
            "inner = mine\n@rule(anonymous=True)\ndef mine(market):\n"
            "    for agent in market.agents[:2][::-1 if away else 1]: market.best(agent)\n"
            "    return swapped(inner(market)) if rare(market) else inner(market)\n"
        )
    assert efficient(spec).verdict == "fails"
    assert parts and all(part.result is None for part in parts if part.calls)


@pytest.mark.parametrize(
    ("slip", "reason"),
    [
        ("__import__('broken').grow_old(); time.sleep(1000)", "line 18: mine was still running"),
        ("os._exit(1)", "a worker died 3 times on one piece of the calls of mine"),
    ],
)
def test_a_worker_that_hangs_or_dies_gives_unknown(write, slip, reason):
    before = set(psutil.Process().children())
    verdict = efficient(write(f"if away and rare(market): {slip}"))
    assert verdict.verdict == "unknown" and re.search(reason, verdict.reason, re.DOTALL)
    assert set(psutil.Process().children()) <= before


HANG = """
def hang():
    real, job.monotonic = job.monotonic, lambda: float("inf")
    try:
        time.sleep(1000)
    finally:
        job.monotonic = real
"""


@pytest.mark.parametrize(("late", "reason"), [(0.5, "(?s)still running.*sleep"), (2, "time-out")])
def test_at_the_time_out_a_worker_has_a_moment_to_name_the_line(
    write, monkeypatch, clock, late, reason
):
    results = shared_runs.SharedRuns._results
    monkeypatch.setattr(
        shared_runs.SharedRuns, "_results", lambda *a: clock.advance(1000 + late) or results(*a)
    )
    verdict = efficient(write("if away and rare(market): hang()", HANG), timeout=1000)
    assert verdict.verdict == "unknown" and re.search(reason, verdict.reason)


def test_a_file_that_loads_only_here_is_followed_here(write, parts, monkeypatch):
    monkeypatch.setattr(new_process, "HASH_SEEDS", ("1",))
    verdict = efficient(write(top="assert not away"))
    assert verdict.verdict == "holds" and not parts
    assert "could not be replayed in a new process" in " ".join(verdict.scope)


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize("edited", ["mine.py", "helper.py", "data.txt"])
def test_a_file_that_is_edited_during_the_search_is_not_loaded_again(
    write, parts, tmp_path, monkeypatch, edited
):
    """The edit repairs a flaw so rare that no sample of calls would show the difference."""
    (tmp_path / "helper.py").write_text("flawed = True\n")
    (tmp_path / "data.txt").write_text("flawed = True\n")
    top = f"import helper; flawed = True and 'True' in open({str(tmp_path / 'data.txt')!r}).read()"
    spec = write("if rare(market) and flawed and helper.flawed: return swapped(x)", top)
    start, path = shared_runs.SharedRuns._start, tmp_path / edited

    def edit_and_start(*given):
        path.write_text(path.read_text().replace("flawed = True", "flawed = False"))
        os.utime(path, (4e9, 4e9))  # A file's clock may be too coarse to show the edit.
        return start(*given)

    monkeypatch.setattr(shared_runs.SharedRuns, "_start", edit_and_start)
    assert efficient(spec).verdict == "fails" and not parts


def test_a_function_without_a_file_and_a_single_worker_stay_here(write, parts):
    assert efficient(broken.crawl).verdict == efficient(write(), 1).verdict == "holds"
    assert not parts


def test_the_command_line_shows_a_workers_error_without_a_traceback(write):
    spec = write("if away: raise KeyError('far')")
    done = cli("check", "efficient", spec, "-n", "7", "--workers", "2")
    assert done.returncode == 2 and "line 18: mine raised KeyError" in done.stderr
