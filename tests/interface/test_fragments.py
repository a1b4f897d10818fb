import runpy
import subprocess

import broken
import pytest
from commands import cli
from support import ROOMS, ROOT, tool

from crawlerlab import Problem, check, compare, read, solve
from crawlerlab.reports.document import Figure
from crawlerlab.reports.drawing import BLUE, ORANGE, Box, Path


@pytest.mark.slow
def test_fragments_compile_with_the_packages_that_they_name(tmp_path):
    consistent = runpy.run_path(str(ROOT / "examples" / "axioms.py"))["consistent"]
    hostile = {"\\end{document}\n%": ["o1", "$o2$ 日"], "Bo": ["o1", "$o2$ 日"]}
    results = (
        check("strategy-proof", broken.swaps_late, n=4),
        check("strategy-proof", "probabilistic-serial", n=3),
        check(consistent, broken.spiteful, n=3),
        check("obviously-strategy-proof", n=3),
        compare("crawler", "ttc", n=3, axioms=["core"]),
        solve(Problem(hostile), "priority"),
    )
    needs = {}
    for k, result in enumerate(results):
        result.save_fragment(tmp_path / f"part{k}.tex")
        text = (tmp_path / f"part{k}.tex").read_text(encoding="utf-8")
        assert "$o_1$" in text and "\\documentclass" not in text and "section" not in text
        needs |= dict.fromkeys(line[4:] for line in text.splitlines() if line.startswith("%   "))
    parts = (f"\\input{{part{k}}}" for k in range(len(results)))
    lines = ("\\documentclass{article}", *needs, "\\begin{document}", *parts, "\\end{document}")
    (tmp_path / "paper.tex").write_text("\n".join(lines))
    command = [tool("pdflatex"), "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"part5.tex" in done.stdout, done.stdout[-2000:]


def test_the_flag(tmp_path):
    file = tmp_path / "lie.tex"
    done = cli("check", "strategy-proof", "probabilistic-serial", "-n", 3, "-o", file, "--fragment")
    assert done.returncode == 1 and r"$o_2 \succ o_1 \succ o_3$" in file.read_text()
    for rest in ((), ("-o", tmp_path / "lie.html")):
        done = cli("check", "core", "-n", 3, "--fragment", *rest)
        assert done.returncode == 2 and "needs -o FILE.tex" in done.stderr


def test_before_and_after_have_marks_of_their_own():
    verdict = check("strategy-proof", broken.swaps_late, n=3)
    (figure,) = (block for block in verdict._report() if isinstance(block, Figure))
    shapes = figure.drawing.shapes
    dots = [s.centre for s in shapes if isinstance(s, Box) and s.fill == BLUE]
    orange = [s.points for s in shapes if isinstance(s, Path) and s.colour == ORANGE]
    diamonds = [(points[1][0], points[0][1]) for points in orange if len(points) > 2]
    before, after = (list(x.values()) for x in verdict.counterexample.allocations.values())
    assert [a != b for a, b in zip(dots, diamonds)] == [a != b for a, b in zip(before, after)]
    liar = int(verdict.counterexample.agent) - 1
    assert diamonds[liar][1] < dots[liar][1] and "dashed curve" in figure.caption


def test_a_fragment_has_no_preamble(tmp_path):
    found = compare("crawler", "ttc", problem=read(ROOMS))
    found.save_fragment(tmp_path / "part.tex")
    text = (tmp_path / "part.tex").read_text()
    assert text.startswith("%") and "\\begin{tikzpicture}" in text
    assert "\\begin{document}" not in text
