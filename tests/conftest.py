import compileall
import gc
import time
from collections import Counter
from math import inf

import commands
import pytest
from hypothesis import HealthCheck, settings

import crawlerlab
from crawlerlab.solver.audit import replays
from crawlerlab.solver.pieces import runner

# Under PYTHONDONTWRITEBYTECODE, each process that a test starts would compile the package again.
compileall.compile_dir(crawlerlab.__path__[0], quiet=1)

# A busy machine must not start workers that a test does not ask for, or make a call seem endless.
runner._SHORT, replays._LEAST_PATIENCE = inf, 60.0

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    cases = Counter()
    for item in items:
        if sweep := item.get_closest_marker("sweep"):
            if cases[item.function] % sweep.kwargs["every"]:
                item.add_marker("slow")
            cases[item.function] += 1


def pytest_collection_finish():
    """The collector would otherwise go through all the tests' own objects again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def file(tmp_path):
    def write(text, name="p.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture(autouse=True)
def _guards(request, monkeypatch):
    """Only the tests that are marked `audited` pay for all the guards on users' functions."""
    if not request.node.get_closest_marker("audited"):
        monkeypatch.setattr(commands, "settings", commands.FEWER_GUARDS)
        for name, value in commands.FEWER_GUARDS.items():
            monkeypatch.setattr(name, value)


@pytest.fixture
def one_process(monkeypatch):
    """For an audited test that needs no replay in another process."""
    monkeypatch.setattr("crawlerlab.solver.audit.new_process._packed", commands.turned_off)


class Clock:
    """Stands still until it is advanced, apart from a `tick` at each reading."""

    def __init__(self):
        self.now, self.tick = time.monotonic(), 0

    def advance(self, seconds):
        self.now += seconds

    def __call__(self):
        self.advance(self.tick)
        return self.now


@pytest.fixture
def clock(monkeypatch):
    """The clock by which time-outs are measured in this process."""
    monkeypatch.setattr("crawlerlab.solver.job.monotonic", fake := Clock())
    return fake
