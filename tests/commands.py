"""Running `crawlerlab ARGUMENTS` in a process of its own, without paying for its start-up."""

import json
import multiprocessing
import os
import pkgutil
import signal
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import crawlerlab.cli

PATIENCE = 600
"""Seconds after which a command is taken to hang."""

_MODULES = (module.name for module in pkgutil.walk_packages(crawlerlab.__path__, "crawlerlab."))
_LOADED = [
    *(name for name in _MODULES if not name.startswith(("crawlerlab.queries", "crawlerlab.__"))),
    *("pytest", "rich.progress", "sympy"),
]


def turned_off(function):
    raise RuntimeError("turned off for this test")


FEWER_GUARDS = {
    "crawlerlab.solver.audit.new_process._packed": turned_off,
    "crawlerlab.solver.audit.replays.KEPT": 24,
    # A search must be right by itself, as it must at sizes that are too large to enumerate.
    "crawlerlab.models.limits.CONFIRMED": 0,
}
settings = {}
"""What the running test has replaced in the package. A forked command replaces the same."""

if FORKS := "forkserver" in multiprocessing.get_all_start_methods():
    multiprocessing.set_forkserver_preload(_LOADED)


def _as_command(words, cwd, environment, folder, replaced):
    for name, value in replaced.items():
        module, _, attribute = name.rpartition(".")
        setattr(import_module(module), attribute, value)
    for number, name in ((1, "stdout"), (2, "stderr")):
        os.dup2(os.open(Path(folder, name), os.O_WRONLY | os.O_CREAT), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    # Tests that run in the background inherit a Ctrl-C that is ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.argv = ["crawlerlab", *words]
    crawlerlab.cli.main()


def _forked(words, cwd):
    with TemporaryDirectory() as folder:
        arguments = words, cwd or os.getcwd(), dict(os.environ), folder, settings
        process = multiprocessing.get_context("forkserver").Process(
            None, _as_command, args=arguments
        )
        process.start()
        try:
            process.join(PATIENCE)
            assert process.exitcode is not None, f"{words} does not end"
        finally:
            process.kill()
        printed = (Path(folder, name).read_text() for name in ("stdout", "stderr"))
        return subprocess.CompletedProcess(words, process.exitcode, *printed)


def cli(*arguments, cwd=None, env=None):
    """Given `env`, Python starts afresh, since it reads some variables only then."""
    words = list(map(str, arguments))
    if env is None and FORKS:
        done = _forked(words, cwd)
    else:
        command = [sys.executable, "-m", "crawlerlab", *words]
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=PATIENCE, cwd=cwd, env=env
        )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def cli_json(*arguments, status=0):
    done = cli(*arguments, "--json")
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)
