import doctest
import importlib
import pkgutil
import re
import subprocess
import sys

import pytest
from commands import cli, cli_json
from support import ROOT

import crawlerlab
from crawlerlab.models import limits
from crawlerlab.models.claims.catalogue import AXIOMS
from crawlerlab.models.lotteries import axioms as lottery_axioms
from crawlerlab.verbs.run import PAPER, run_scripts

OTHERS = [p for p in sorted(ROOT.glob("queries/[a-z]*.py")) if p.stem not in PAPER]


@pytest.mark.parametrize("script", OTHERS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_query_scripts_meet_their_expectations(script):
    out = run_scripts([script]).to_json()
    assert not out["errors"] and any(result["expected"] for result in out["results"])


def test_a_script_runs_under_plain_python():
    script = ROOT / "queries" / "crawler_core.py"
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert "fails: crawler does not always select from the core" in done.stdout


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(
    ("line", "status", "shown"),
    [
        ("check('efficient', n=2).expect('holds')", 0, "holds: crawler is efficient"),
        ("check('core', n=3)", 0, "Counterexample"),
        (
            "check('core', n=3).expect('holds')",
            1,
            "line 3: crawler selects from the core: expected",
        ),
        ("check('theorem-1', n=9, engine='z3', timeout=0.01)", 3, "unknown"),
        ("check('nonsense', n=3)", 2, "line 3: unknown claim"),
        ("1 / 0", 2, "line 3: ZeroDivisionError"),
        ("def f(:", 2, "SyntaxError"),
    ],
)
def test_run_reports_and_goes_on(tmp_path, line, status, shown):
    first, second = tmp_path / "first.py", tmp_path / "second.py"
    first.write_text(f"from crawlerlab import check\nprint('noise')\n{line}\n")
    second.write_text("from crawlerlab import check\ncheck('fact-1', n=2).expect('holds')\n")
    done = cli("run", first, second)
    assert done.returncode == status and shown in done.stdout
    assert cli_json("run", first, second, status=status)["results"][-1]["verdict"] == "holds"


PAGES = [
    pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem == "tutorial"))
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
]


@pytest.mark.parametrize("page", PAGES)
def test_the_code_in_the_docs_runs(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text, names = page.read_text(encoding="utf-8"), {}
    for code in re.findall(r"^```python\n(.*?)^```", text, re.S | re.M):
        exec(compile(code, str(page), "exec"), names)
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists()
    assert text.startswith("# ")


WITH_EXAMPLES = "verbs", "results", "arguments", "models"


def test_every_axiom_and_every_result_is_explained():
    axioms = *AXIOMS.values(), *(a for a in vars(lottery_axioms).values() if hasattr(a, "summary"))
    assert all(">>> " in type(a).__doc__ for a in axioms if not isinstance(a, type))
    reference = (ROOT / "docs" / "api.md").read_text()
    for name in set(crawlerlab.__all__) - {"__version__"}:
        assert f"::: crawlerlab.{name}\n" in reference
        assert not getattr(crawlerlab, name).__doc__.startswith(f"{name}("), name


def test_docstring_examples():
    packages = [importlib.import_module(f"crawlerlab.{name}") for name in WITH_EXAMPLES]
    found = [m for p in packages for m in pkgutil.walk_packages(p.__path__, f"{p.__name__}.")]
    results = [doctest.testmod(importlib.import_module(module.name)) for module in found]
    assert sum(r.attempted for r in results) > 0 and not any(r.failed for r in results)


def test_the_page_on_limits_has_every_limit_as_it_is():
    page = (ROOT / "docs" / "limits.md").read_text()
    # In a process of its own, since tests lower some limits.
    script = "import make_limits; print(make_limits.page(), end='')"
    made = subprocess.check_output([sys.executable, "-B", "-c", script], cwd=ROOT / "docs")
    assert made.decode() == page, "run: make docs"
    assert len(re.findall(r"[0-9] \|$", page, re.M)) == sum(map(str.isupper, vars(limits)))
