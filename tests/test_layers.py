import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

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


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in project["dependencies"]}
    used = {name.split(".")[0] for f in ("models", "solver", "interface") for name in imports(f)}
    # Dask comes with the extra `cluster`.
    used -= {*sys.stdlib_module_names, "crawlerlab", "distributed"}
    providers = packages_distributions()
    assert used and {providers[name][0].lower().replace("_", "-") for name in used} <= declared


def test_every_export_loads():
    assert all(getattr(crawlerlab, name) for name in crawlerlab.__all__)
    assert set(crawlerlab.__all__) <= set(dir(crawlerlab)) and not hasattr(crawlerlab, "chekc")
