import json
import os
import subprocess
import sys

import pytest
from commands import cli, cli_json
from support import ENGINES, ROOMS, shared

from crawlerlab import InputError, check, generate, read, solve, synthesize
from crawlerlab.models.claims.catalogue import ALL_CLAIMS
from crawlerlab.models.rules import RULES
from crawlerlab.models.synthesis.random_axioms import RANDOM_AXIOMS
from crawlerlab.verbs.run import run_paper


def test_solve():
    out = cli_json("solve", ROOMS, "--trace")
    assert out["allocation"] == {"Ana": "suite", "Bo": "single", "Cy": "box room", "Di": "double"}
    assert out["axis"] == ["box room", "single", "double", "suite"]
    assert len(out["steps"]) == 4 and out["efficient"] and out["individually_rational"]


def test_axes():
    out = cli_json("axes", shared("preflib/00042-00000067.soc"), "--limit", 3)
    assert (out["single_peaked"], out["count"], len(out["axes"])) == (True, 512, 3)
    out = cli_json("axes", shared("preflib/00012-00000001.soc"))
    assert (out["single_peaked"], out["count"]) == (False, 0) and out["witness"]["preferences"]


def test_lottery():
    out = cli_json("lottery", ROOMS, "--full", "--rule", "random-crawler")
    assert out["exact"] and out["matrix"]["Ana"]["suite"] == "1"
    assert sorted(entry["probability"] for entry in out["lottery"]) == ["1/3", "1/3", "1/6", "1/6"]


def test_a_saved_counterexample_replays(tmp_path):
    saved = tmp_path / "found.toml"
    out = cli_json("check", "same", "crawler", "ttc", "-n", "2..5", "--save", saved, status=1)
    assert (out["verdict"], out["n"], out["domain"]) == ("fails", 3, "single-peaked")
    for rule, allocation in out["counterexample"]["allocations"].items():
        assert cli_json("solve", saved, "--rule", rule)["allocation"] == allocation


STOP_A_SOLVER = """
import os, signal, threading
from crawlerlab import check
from crawlerlab.solver.engines.base import Engine

def time_out(job):
    job.timeout = job.elapsed

def ctrl_c(job):
    os.kill(os.getpid(), signal.SIGINT)

def load(engine, cnf, job, load=Engine.__init__, loaded=[]):
    load(engine, cnf, job)
    loaded.append(cnf)
    # The first formula only shows that there is a profile. The second would take hours.
    if len(loaded) == 2:
        threading.Timer(0.1, STOP, [job]).start()

Engine.__init__ = load
print(check("theorem-1", n=8, engine=ENGINE))
"""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("engine", ENGINES)
def test_a_time_out_and_ctrl_c_stop_a_solver(tmp_path, engine):
    def stopped(how):
        script = STOP_A_SOLVER.replace("STOP", how).replace("ENGINE", repr(engine))
        (tmp_path / "script.py").write_text(script)
        return cli("run", tmp_path / "script.py")

    late, pressed = stopped("time_out"), stopped("ctrl_c")
    assert late.returncode == 3 and "within the time-out" in late.stdout
    assert (pressed.returncode, pressed.stdout) == (130, "")
    assert pressed.stderr.endswith("interrupted\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.toml", "missing.toml: cannot read it"),
        ("check efficent -n 3", "did you mean 'efficient'"),
        ("check efficient", "-n"),
        ("check efficient -n 0", "sizes start at 1"),
        ("check efficient -n 3 --domain unrestricted", "only on the single-peaked domain"),
        ("check efficient -n 3 --engine minisat", "unknown engine"),
        ("check efficient -n 3 --timeout 0", "positive number"),
        ("check efficient -n 1000000000", "too large"),
        ("check theorem-3 -n 12", "too large"),
        ("check same ttc -n 3", "takes 2 rules, not 1"),
        ("check efficient -n 3 --save no/folder.toml", "no folder"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(arguments, message):
    done = cli(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and done.stderr.count("error:") == 1


def test_an_error_is_one_json_object_too():
    assert "cannot read" in cli_json("solve", "missing.toml", status=2)["error"]


@pytest.mark.parametrize("arguments", [["--help"], ["solve", ROOMS, "--trace"]])
def test_light_commands_import_no_solver_and_no_sympy(arguments):
    done = cli(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "typer" in imported
    assert not imported & {"z3", "ortools", "sympy", "numpy", "numba"}


def test_the_help_lists_each_axiom_about_chances():
    assert f"--random:{','.join(RANDOM_AXIOMS)}." in "".join(
        cli("synthesize", "--help").stdout.split()
    )


@pytest.mark.slow
def test_paper():
    results = cli_json("paper")["results"]
    assert all(result["verdict"] == result["expected"] for result in results)
    assert any("counterexample" in result for result in results)
    claims = " ".join(result["claim"] for result in results)
    assert all(name in claims for name in ("theorem-1", "theorem-2", "theorem-3", "fact-2"))


def test_no_output_replaces_an_input_or_another_output(tmp_path):
    source = "def ok(market, allocation):\n    return True\n"
    (tmp_path / "mine.py").write_text(source)
    for line in (
        "synthesize mine.py:ok -n 2 --save mine.py",
        "check core -n 3 --save z.json -o z.json",
    ):
        done = cli(*line.split(), cwd=tmp_path)
        assert done.returncode == 2 and "would overwrite" in done.stderr
    assert (tmp_path / "mine.py").read_text() == source


def test_a_closed_pipe_does_not_change_the_verdict():
    command = [sys.executable, "-m", "crawlerlab", "check", "efficient", "-n", "3"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 0


def test_a_program_that_a_script_starts_stays_out_of_the_json(tmp_path):
    (tmp_path / "noisy.py").write_text("import os\nos.system('echo hello')")
    assert cli_json("run", tmp_path / "noisy.py")["results"] == []


@pytest.mark.parametrize(
    "line",
    [
        "solve rooms.json -o alias.json",
        "solve rooms.json --rule mine.py:f -o alias.txt",
        "check core mine.py:f -n 2 -o alias.txt",
        "check core -n 3 --given mine.py:f --save alias.txt",
        "check core -n 3 --resume rooms.json --save alias.json",
        "run mine.py -o alias.txt",
    ],
)
def test_an_input_is_known_under_any_name(tmp_path, line):
    read(ROOMS).save(tmp_path / "rooms.json")
    (tmp_path / "mine.py").write_text("def f(market):\n    return market.endowment\n")
    os.link(tmp_path / "rooms.json", tmp_path / "alias.json")
    os.link(tmp_path / "mine.py", tmp_path / "alias.txt")
    done = cli(*line.split(), cwd=tmp_path)
    assert done.returncode == 2 and "would overwrite" in done.stderr
    with pytest.raises(InputError, match="would overwrite"):
        solve(read(tmp_path / "rooms.json")).save(tmp_path / "alias.json")


INTERRUPT_AN_IMPORT = """
import signal, sys

class Hook:
    def find_spec(self, name, path, target=None):
        if name == MODULE:
            sys.meta_path.remove(self)
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                REACTION

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Hook())
from crawlerlab.cli import main
main()
"""


@pytest.mark.parametrize(
    ("module", "reaction"),
    [
        ("typer", "raise"),
        ("crawlerlab.models.errors", "raise"),
        ("z3", "raise ImportError('initialization failed')"),
        ("z3", "pass"),
    ],
)
def test_ctrl_c_during_an_import(module, reaction):
    script = INTERRUPT_AN_IMPORT.replace("MODULE", repr(module)).replace("REACTION", reaction)
    command = [sys.executable, "-c", script, "check", "efficient", "-n", "2"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "interrupted\n")


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("line", "megabytes"),
    [
        ("check theorem-1 -n 7 --engine z3", 1),
        ("check theorem-1 -n 7 --engine z3", 40),
        ("check theorem-2 -n all", 18),
        ("synthesize efficient anonymous swap-invariant -n 3 --domain unrestricted", 18),
    ],
)
def test_z3_out_of_memory_is_unknown(line, megabytes):
    script = f"import z3; z3.set_param('memory_max_size', {megabytes}); import crawlerlab.__main__"
    command = [sys.executable, "-c", script, *line.split(), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    out = json.loads(done.stdout)
    assert (done.returncode, out["verdict"]) == (3, "unknown") and "memory" in out["reason"]


def test_the_list_has_a_line_for_each_claim():
    lines, claims = (
        cli("check", "--list").stdout.splitlines(),
        cli_json("check", "--list")["claims"],
    )
    assert [line.split()[0] for line in lines] == list(claims) == list(ALL_CLAIMS)
    assert all(line.endswith(".") and len(line) <= 120 for line in lines)


def test_an_unknown_claim_gets_a_few_suggestions():
    with pytest.raises(InputError, match="did you mean 'strategy-proof'.*--list") as raised:
        check("strategyproof", n=2)
    assert sum(f"'{name}'" in str(raised.value) for name in ALL_CLAIMS) <= 3
    assert check("pareto-efficient", n=2).claim == "efficient"
    assert synthesize("pareto-efficient", n=2).axioms == ("efficient",)


def test_the_first_line_of_a_verdict_is_true():
    first = [str(check("endowment-swap-proof", n=n)).splitlines()[0] for n in (3, 4)]
    assert first[0].startswith("holds: crawler lets no two agents")
    assert first[1] == "fails: crawler is not endowment-swap-proof"


def test_paper_ends_with_its_table(monkeypatch):
    monkeypatch.setattr("crawlerlab.verbs.run.PAPER", ("false_claims",))
    text = str(run_paper())
    assert text.rindex("Counterexample") < text.index("expected") and text.endswith(
        "2 expectations met"
    )


def test_solve_runs_its_rule_once(monkeypatch):
    runs = []
    kind = type(RULES["crawler"].algorithms[0].form)
    monkeypatch.setattr(kind, "plan", lambda *given, f=kind.plan: runs.append(0) or f(*given))
    assert len(solve(generate(70, seed=1)).to_json()["reasons"]) == 70 and len(runs) == 1
    solution = solve(read(ROOMS), lambda market: runs.append(0) or market.endowment, trace=True)
    runs.clear()
    assert len(solution.to_json()["steps"]) == 1 and solution._repr_html_() and not runs
