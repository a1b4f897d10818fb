import ast

import pytest
from support import ROOT

import crawlerlab


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [("models", {"models"}), ("solver", {"models", "solver"}), ("queries", {*crawlerlab.__all__})],
)
def test_imports_follow_the_layers(folder, allowed):
    used = {name.split(".")[1] for name in imports(folder) if name.startswith("crawlerlab.")}
    assert used and used <= allowed


def test_models_import_no_solver():
    assert not {name.split(".")[0] for name in imports("models")} & {"z3", "ortools", "rich"}
