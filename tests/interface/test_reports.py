import csv
import io
import json
import os
import re
import shlex
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from commands import cli, cli_json
from rich.console import Console
from support import AWKWARD, NAMES, OBJECTS, ROOMS, ROOT, tool

from crawlerlab import (
    InputError,
    Problem,
    __version__,
    axes,
    bijection,
    check,
    generate,
    lottery,
    read,
    solve,
    synthesize,
)
from crawlerlab.reports.formats.terminal import show
from crawlerlab.reports.wording import percent

KINDS = ["html", "svg", "tex", "md", "csv", "txt", "json"]

RESULTS = {
    "problem": lambda: AWKWARD,
    "solve": lambda: solve(AWKWARD),
    "ttc": lambda: solve(generate(20, seed=1), "ttc"),
    "priority": lambda: solve(read(ROOT / "tests/inputs/short-lists.csv"), "priority"),
    "large": lambda: solve(generate(70, seed=1)),
    "axes": lambda: axes(AWKWARD),
    "no axes": lambda: axes(generate(6, model="unrestricted", seed=1)),
    "lottery": lambda: lottery(AWKWARD, full=True, report=True, compare="probabilistic-serial"),
    "long fractions": lambda: lottery(generate(20, model="conitzer", seed=3)),
    "estimate": lambda: lottery(AWKWARD, samples=50, draw=True, report=True, seed=1),
    "envy": lambda: bijection(AWKWARD, all=True),
    "large envy": lambda: bijection(generate(20, seed=1)),
    "holds": lambda: check("efficient", n=2),
    "fails": lambda: check("core", n=3),
    "impossible": lambda: synthesize("core", "swap-invariant", n=3),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_in_every_format(tmp_path, name):
    result = RESULTS[name]()
    for kind in KINDS if name != "problem" else KINDS[:4]:
        result.save(tmp_path / f"r.{kind}")
        text = (tmp_path / f"r.{kind}").read_text(encoding="utf-8")
        assert __version__ in text and "\x1b" not in text
    assert ElementTree.parse(tmp_path / "r.svg").getroot().tag.endswith("svg")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert not re.search(r"<script|<b>|src=|href=|url\(", page)
    assert re.findall("<svg.*?</svg>", result._repr_html_()) == re.findall("<svg.*?</svg>", page)


def test_names_stay_text(tmp_path):
    result = solve(AWKWARD)
    assert all(name in str(result) for name in (*NAMES[:4], *OBJECTS, "\\x1b[31m"))
    for kind in KINDS:
        result.save(tmp_path / f"r.{kind}")
    drawn = {node.text for node in ElementTree.parse(tmp_path / "r.svg").iter()}
    assert {*NAMES[:4], *OBJECTS} <= drawn
    markdown = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert r"| \[red\]Bo\[/\] |" in markdown and "<" not in markdown
    lines = (tmp_path / "r.csv").read_text(encoding="utf-8").splitlines()
    assert not any(cell.startswith(("=", "@", "+")) for row in csv.reader(lines) for cell in row)
    assert list(json.loads((tmp_path / "r.json").read_bytes())["allocation"]) == NAMES
    Problem({"=1+1": ["=A1"]}).save(tmp_path / "p.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "p.xlsx").active for cell in row]
    assert "=1+1" in [cell.value for cell in cells] and all(c.data_type != "f" for c in cells)


@pytest.mark.parametrize(
    "name", ["solve", "ttc", "lottery", "long fractions", "fails", "impossible"]
)
@pytest.mark.slow
def test_latex_compiles_and_stays_on_the_page(tmp_path, name):
    RESULTS[name]().save(tmp_path / "r.tex")
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "r.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]


def test_each_agent_gets_her_reason():
    assert solve(read(ROOMS)).reasons["Di"] == (
        "Di gets double (3rd choice), because every higher choice had gone before "
        "step 3: single to Bo, box room to Cy."
    )


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", ROOMS, "--endowment", "random", "--rule", "priority", "--order", "Di,Cy,Bo,Ana"],
        ["lottery", ROOMS, "--agents", "1-3", "--draw", "--samples", 20],
        ["lottery", ROOMS, "--allocation", "Ana=suite,Bo=single,Cy=box room,Di=double"],
        ["check", "same", "crawler", "ttc", "-n", "3..4", "--given", "1=o3>o2"],
    ],
)
def test_the_recorded_command_reproduces_the_report(tmp_path, arguments):
    status = cli(*arguments, "--output", tmp_path / "r.json").returncode
    saved = json.loads((tmp_path / "r.json").read_text(encoding="utf-8"))
    again = cli_json(*shlex.split(saved["provenance"]["command_line"])[1:], status=status)
    assert again | {"seconds": 0} == saved | {"seconds": 0}


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (tmp_path / "r.md").write_text("precious")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError if isinstance(failure, OSError) else KeyboardInterrupt):
        solve(read(ROOMS)).save(tmp_path / "r.md")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"r.md": "precious"}


@pytest.mark.parametrize(
    ("output", "message"), [("r.pdf", "unknown kind"), ("p.json", "overwrite the input")]
)
def test_a_bad_output_is_refused_before_any_work(tmp_path, output, message):
    read(ROOMS).save(tmp_path / "p.json")
    done = cli("solve", "p.json", "--output", output, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


@pytest.mark.parametrize("width", [20, 40, 80])
@pytest.mark.parametrize("terminal", [True, False])
def test_a_narrow_terminal_cuts_nothing(width, terminal):
    result, out = RESULTS["long fractions"](), io.StringIO()
    show(result._blocks(), Console(file=out, width=width, force_terminal=terminal))
    assert {percent(p) for p in result.matrix} <= set(out.getvalue().split())


def test_the_picture_in_the_readme_is_current(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    solve(read("examples/rooms.toml")).save(tmp_path / "r.svg")
    made, shown = (
        re.sub("SHA-256.*", "", p.read_text()) for p in (tmp_path / "r.svg", Path("docs/rooms.svg"))
    )
    assert made == shown, "run: crawlerlab solve examples/rooms.toml -o docs/rooms.svg"
