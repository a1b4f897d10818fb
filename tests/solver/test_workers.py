"""The scheduler, and workers and drivers that die. Clusters run on loopback only."""

import inspect
import json
import logging
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import broken
import psutil
import pytest
from commands import cli
from searchers import Evaluator
from support import ROOT

import crawlerlab
from crawlerlab import InputError, __version__, check
from crawlerlab.models.errors import Bug, Undecided
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces import cluster, local, runner
from crawlerlab.solver.pieces.batch import Batch, Pool
from crawlerlab.solver.pieces.resume import ResumeFile

SEARCH = {"n": 6, "engine": "paths"}
"""Here `efficient` has more pieces than any of these pools takes at once."""


def finished(path):
    entries = map(json.loads, path.read_text().splitlines())
    return sorted((e["batch"], e["piece"]) for e in entries if "piece" in e)


@pytest.fixture(scope="module")
def every_piece(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "resume"
    check("efficient", resume=path, **SEARCH)
    assert len(finished(path)) > 30
    return finished(path)


def wait_until(condition):
    """The limit only keeps a failure from hanging the tests."""
    for _ in range(60_000):
        if result := condition():
            return result
        time.sleep(0.01)
    pytest.fail("waited ten minutes in vain")


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Scripted(Pool):
    """A piece is its own result. The piece "slow" ends only once nothing more is submitted."""

    capacity = 2

    def __init__(self):
        super().__init__()
        self.slow, self.submitted, self._idle = Future(), [], 0

    def submit(self, batch, piece):
        self.submitted.append(piece)
        self._idle, future = 0, self.slow if piece == "slow" else Future()
        if isinstance(piece, Exception):
            future.set_exception(piece)
        elif piece != "slow":
            future.set_result(piece)
        return future

    def watch(self):
        self._idle += 1
        if self._idle == 4:
            self.before_slow = len(self.submitted)
            self.slow.set_result("slow")


def batch_of(*pieces):
    return [Batch("batch", Evaluator, (), pieces, str)]


def test_the_earliest_piece_decides_and_no_search_waits_for_another():
    searches = batch_of(None, "slow", "late", Bug()), batch_of(None, None), batch_of(None, "quick")
    found = runner.Runner(Job(), pool=Scripted()).each_found(searches, share=False)
    assert list(found) == [(1, None), (2, "quick"), (0, "slow")]


def test_results_come_in_order_and_few_are_held_back():
    pieces = ["slow", *range(1000), Bug("first"), Bug("second")]
    results = runner.Runner(Job(), pool=(pool := Scripted())).results(batch_of(*pieces))
    assert [next(results) for _ in pieces[:-2]] == pieces[:-2] and 2 < pool.before_slow < 100
    with pytest.raises(Bug, match="first"):
        next(results)


def test_a_piece_is_recorded_while_an_earlier_one_runs(tmp_path):
    resume = ResumeFile(tmp_path / "resume", {})
    search = runner.Runner(Job(), resume=resume, pool=Scripted())
    assert search.first_found(batch_of("slow", None, "late", None), share=False) == "slow"
    assert finished(tmp_path / "resume") == [("batch", 1), ("batch", 3)]


@pytest.mark.sweep(every=3)
@pytest.mark.parametrize(("engine", "n"), [("paths", 6), ("cubes", 6), ("z3", 4)])
def test_workers_find_the_same_counterexample_as_one_process(engine, n):
    one, two = (check("same", "crawler", "ttc", n=n, engine=engine, workers=k) for k in (1, 2))
    assert one.counterexample.problem == two.counterexample.problem


def evaluate(pool, expression, *data):
    return pool.submit(Batch("batch", Evaluator, data, ()), expression).result()


def test_a_worker_that_cannot_load_a_batch_never_answers_from_the_one_before():
    with local.LocalPool(1) as pool:
        assert evaluate(pool, "1 + 1") == 2
        for _ in range(2):
            with pytest.raises(TypeError):
                evaluate(pool, "1 + 1", "an argument too many")


def test_an_error_keeps_its_kind_on_the_way_from_a_worker():
    kinds = {"TooLarge": InputError, "OutOfTime": Undecided, "Bug": Bug, "other": Bug}
    with local.LocalPool(1) as pool:
        for name, kind in kinds.items():
            with pytest.raises(kind, match="its own words"):
                evaluate(pool, f"raise_unpicklable({name!r})")


def test_workers_import_the_crawlerlab_that_the_driver_did(tmp_path):
    """The script reaches a second crawlerlab through sys.path, beside a random.py of its own."""
    (tmp_path / "crawlerlab").symlink_to(crawlerlab.__path__[0])
    (tmp_path / "random.py").write_text("raise SystemExit")
    script = f"""
import random, sys
sys.path[:0] = {str(tmp_path)!r}, {str(ROOT / "tests")!r}
from searchers import Evaluator
from crawlerlab.solver.pieces import batch, local
with local.LocalPool(1) as pool:
    piece = "__import__('random') and errors.__file__"
    print(pool.submit(batch.Batch("", Evaluator, (), ()), piece).result())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.startswith(str(tmp_path / "crawlerlab")), done.stderr


@pytest.fixture
def on_start(monkeypatch):
    """Has an action done to each worker's process as it starts, and gives the list of them."""

    def install(action=None):
        started, start = [], subprocess.Popen

        def popen(*arguments, **options):
            started.append(process := start(*arguments, **options))
            if action:
                action(process)
            return process

        monkeypatch.setattr(local.subprocess, "Popen", popen)
        return started

    return install


@contextmanager
def killing(processes):
    """Kill these processes as soon as a search has finished one piece."""
    record, left = ResumeFile.record, [processes]

    def record_and_kill(*arguments):
        record(*arguments)
        for process in list(left.pop()) if left else ():
            process.kill()
            process.wait()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ResumeFile, "record", record_and_kill)
        yield


def test_killed_local_workers_are_replaced(tmp_path, every_piece, on_start):
    with killing(started := on_start()):
        check("efficient", workers=2, resume=tmp_path / "resume", **SEARCH).expect("holds")
    assert finished(tmp_path / "resume") == every_piece
    assert len(started) > 1 and all(process.returncode is not None for process in started)


def test_workers_that_keep_dying_give_unknown(on_start):
    on_start(lambda process: process.kill())
    verdict = check("theorem-1", n=5, workers=2)
    assert verdict.verdict == "unknown" and "a worker died" in verdict.reason


@pytest.mark.parametrize("certificate", [False, True])
def test_a_time_out_leaves_no_process(certificate, tmp_path, on_start, clock):
    """The time runs out when a worker has started, and that worker never answers."""
    started = on_start(lambda process: (process.send_signal(signal.SIGSTOP), clock.advance(2000)))
    options = {"certificate": tmp_path} if certificate else {"engine": "cubes", "workers": 2}
    assert check("theorem-1", n=3, timeout=1000, **options).verdict == "unknown"
    assert started and all(process.returncode is not None for process in started)
    assert not list(tmp_path.iterdir())


def test_a_busy_worker_ends_with_its_driver(tmp_path):
    script = (
        "from searchers import Evaluator\n"
        "from crawlerlab.solver.pieces import batch, local\n"
        "local.LocalPool(1).submit(batch.Batch('', Evaluator, (), ()), 'hang(\"pid\")').result()"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    with running("-c", script, cwd=tmp_path, env=environment):
        wait_until((tmp_path / "pid").exists)
        worker = psutil.Process(int((tmp_path / "pid").read_text()))
    wait_until(lambda: not is_alive(worker))


KILLED_DRIVER = """
import os
from crawlerlab import check
from crawlerlab.solver.pieces.resume import ResumeFile
record, pieces = ResumeFile.record, []
def record_and_die(*arguments):
    pieces.append(record(*arguments))
    if len(pieces) == 5:
        os.kill(os.getpid(), 9)
ResumeFile.record = record_and_die
check("efficient", **{!r})
"""


def kill_and_resume(path, every_piece, **where):
    options = {"resume": str(path), **SEARCH, **where}
    subprocess.run([sys.executable, "-c", KILLED_DRIVER.format(options)])
    assert check("efficient", **options).expect("holds").resumed == 5
    assert finished(path) == every_piece


def test_a_killed_driver_loses_nothing(tmp_path, every_piece):
    kill_and_resume(tmp_path / "resume", every_piece, workers=2)


@contextmanager
def running(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def family(process):
    return [parent := psutil.Process(process.pid), *parent.children(recursive=True)]


@contextmanager
def documented_cluster(folder, *workers):
    """A real scheduler and workers, started as the manual says but on a free port."""
    from distributed import Client

    page, file = (ROOT / "docs" / "searches.md").read_text(), Path(folder, "scheduler.json")

    def start(name, port, *more):
        words = re.search(f"^dask ({name} .*)", page, re.M)[1].replace("8786", port).split()
        return stack.enter_context(running("-m", "dask", *words, *more))

    with ExitStack() as stack:
        scheduler = start("scheduler", "0", "--scheduler-file", file)
        port = wait_until(
            lambda: file.exists() and re.search(r"tcp://127.0.0.1:(\d+)", file.read_text())
        )[1]
        own = "--nworkers", 1, "--local-directory", folder
        started = [start("worker", port, *own, *more.split()) for more in workers]
        with Client(f"tcp://127.0.0.1:{port}", timeout=600, set_as_default=False) as client:
            client.wait_for_workers(len(workers), timeout=600)
        children = [child for process in started for child in family(process)[1:]]
        try:
            yield f"tcp://127.0.0.1:{port}", scheduler, *started
        finally:
            for child in filter(is_alive, children):
                child.kill()


@pytest.mark.slow
def test_a_cluster_as_documented(tmp_path, every_piece, monkeypatch):
    with documented_cluster(tmp_path, "--nthreads 4") as (address, *started):
        level = logging.getLogger("distributed").level
        check("efficient", cluster=address, resume=tmp_path / "resume", **SEARCH).expect("holds")
        assert finished(tmp_path / "resume") == every_piece
        check("same", "crawler", broken.leftmost_first, n=5, cluster=address).expect("fails")
        connections = [c for p in started for q in family(p) for c in q.net_connections()]
        assert {c.laddr.ip for c in connections if c.status == "LISTEN"} == {"127.0.0.1"}
        monkeypatch.setattr(cluster, "__version__", "9.9")
        with pytest.raises(InputError, match=f"has crawlerlab {__version__}, and this is 9.9"):
            check("efficient", n=3, cluster=address)
        assert logging.getLogger("distributed").level == level != logging.CRITICAL


@pytest.mark.slow
def test_a_cluster_that_dies_bit_by_bit(tmp_path, every_piece, monkeypatch):
    def search(name, *victims):
        with killing(victims):
            return check("efficient", cluster=address, resume=tmp_path / name, **SEARCH)

    with documented_cluster(tmp_path, *["--nthreads 1 --no-nanny"] * 2) as (address, *started):
        scheduler, first, second = started
        kill_and_resume(tmp_path / "driver", every_piece, cluster=address)
        assert search("one", first).verdict == "holds" and finished(tmp_path / "one") == every_piece
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "monotonic", count(step=10).__next__)
            verdict = search("both", second)
        assert verdict.verdict == "unknown" and "has had no worker" in verdict.reason
        assert 0 < len(finished(tmp_path / "both")) < len(every_piece)
        submit = cluster.DaskPool.submit
        monkeypatch.setattr(
            cluster.DaskPool, "submit", lambda *a: (submit(*a), scheduler.kill())[0]
        )
        verdict = search("scheduler")
        assert verdict.verdict == "unknown" and "did not finish a piece" in verdict.reason


@pytest.mark.slow
def test_an_unreachable_cluster_is_a_clear_error():
    import distributed  # noqa: F401 (its import sets the level)

    level = logging.getLogger("distributed").level
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = cli("check", "theorem-1", "-n", 5, "--cluster", address, "--timeout", 0.01)
        assert done.returncode == 2 and f"no Dask scheduler answers at {address}" in done.stderr
        with pytest.raises(InputError, match="no Dask scheduler"):
            check("theorem-1", n=5, cluster=address, timeout=0.01)
    assert logging.getLogger("distributed").level == level


def test_a_released_worker_is_asked_in_the_way_that_it_understands():
    """Both releases have this function, which compares `release` with their version first."""
    assert (cluster._search.__module__, *inspect.signature(cluster._search).parameters) == (
        *("crawlerlab.solver.pieces.cluster", "key", "payload", "piece", "seconds", "release"),
    )


def test_a_worker_refuses_a_driver_of_an_earlier_release():
    with pytest.raises(InputError, match=f"has crawlerlab {__version__}, and this is 0.1.0"):
        cluster._search("key", b"", None, 600, "0.1.0")


def test_an_error_in_a_search_on_a_cluster_is_a_bug_and_no_lost_worker():
    batch = Batch("batch", Evaluator, (), ())
    with pytest.raises(Bug, match="ZeroDivisionError"):
        cluster._search(batch.key, batch.payload, "1 / 0", 600, __version__)


def test_threads_of_a_worker_never_share_a_searcher(monkeypatch):
    together = threading.Barrier(4, timeout=600)

    class Selfish:
        def search(self, piece, job):
            self.piece = piece
            together.wait()
            return self.piece

    monkeypatch.setattr(cluster, "build_searcher", lambda payload: Selfish())
    with ThreadPoolExecutor(4) as threads:
        found = threads.map(lambda k: cluster._search("key", b"", k, 9, __version__), range(8))
        assert list(found) == [(k,) for k in range(8)]
