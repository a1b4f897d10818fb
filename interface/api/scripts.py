"""Running query scripts and gathering their results into one report."""

import os
import runpy
import sys
import traceback
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from io import StringIO
from pathlib import Path

from crawlerlab.api.imports import imports_beside
from crawlerlab.api.origin import Origin
from crawlerlab.api.result import Entry, ExpectationError, Json, Printable, recording
from crawlerlab.api.verdict import Verdict
from crawlerlab.models.errors import InputError, OutOfTime
from crawlerlab.reports.document import Block, Heading, Paragraph, Table

_STATUSES_WORST_FIRST = (2, 1, 3, 0)


@dataclass(frozen=True)
class ScriptRun:
    script: str
    entries: Sequence[Entry]
    output: str
    status: int
    error: str | None


def _failure(path: Path, error: BaseException) -> tuple[int, str]:
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
    place = f"{path}, line {lines[-1]}" if lines else str(path)
    if isinstance(error, OutOfTime):
        return 3, f"{place}: {error}"
    status = 1 if isinstance(error, AssertionError | SystemExit) else 2
    ours = isinstance(error, InputError | ExpectationError)
    return status, f"{place}: {'' if ours else f'{type(error).__name__}: '}{error}"


def run_script(path: Path, label: str) -> ScriptRun:
    """Run a script as `python SCRIPT` would. It stops at its first unmet expectation."""
    output, status, message = StringIO(), 0, None
    argv, sys.argv = sys.argv, [str(path)]
    try:
        with recording() as entries, redirect_stdout(output), imports_beside(path):
            runpy.run_path(str(path), run_name="__main__")
    except (Exception, SystemExit) as error:
        if not (isinstance(error, SystemExit) and not error.code):
            status, message = _failure(path, error)
    finally:
        sys.argv = argv
    if not status and any(e.summary.verdict == "unknown" and not e.expected for e in entries):
        status = 3
    return ScriptRun(label, entries, output.getvalue(), status, message)


@dataclass(frozen=True, repr=False)
class Runs(Printable):
    runs: Sequence[ScriptRun]
    brief: bool
    """Show only the claims that have an expectation, and the counterexamples."""
    _origin: Origin | None = None

    def _entries(self) -> Iterable[tuple[ScriptRun, Entry]]:
        return ((r, e) for r in self.runs for e in r.entries if e.expected or not self.brief)

    def _errors(self) -> list[str]:
        return [run.error for run in self.runs if run.error]

    def to_json(self) -> Json:
        results = [
            {
                "scope": [entry.summary.scope],
                **entry.result.to_json(),
                "script": run.script,
                "claim": entry.summary.claim,
                "engine": entry.summary.engine,
                "verdict": entry.summary.verdict,
                "expected": entry.expected,
                "seconds": round(entry.summary.seconds, 3),
            }
            for run, entry in self._entries()
        ]
        output = {run.script: run.output for run in self.runs if not self.brief}
        provenance = self._origin and self._origin.to_json()
        return {
            "results": results,
            "errors": self._errors(),
            "output": output,
            "provenance": provenance,
        }

    def _exit_status(self) -> int:
        return min((run.status for run in self.runs), key=_STATUSES_WORST_FIRST.index)

    def _report(self) -> list[Block]:
        title = "The paper's claims" if self.brief else "Query scripts"
        return [Heading(title), *self._blocks(pictured=True)]

    def _blocks(self, pictured: bool = False) -> list[Block]:
        rows = [
            [*entry.summary[:4], entry.expected or "", f"{entry.summary.seconds:.1f} s"]
            for _, entry in self._entries()
        ]
        table = Table(["claim", "scope", "engine", "verdict", "expected", "time"], rows)
        blocks: list[Block] = []
        if self.brief:
            blocks.append(table)
            for _, entry in self._entries():
                if isinstance(entry.result, Verdict) and entry.result.verdict == "fails":
                    blocks += entry.result._report() if pictured else entry.result._blocks()
        else:
            for run in self.runs:
                blocks.append(Heading(f"Script {run.script}"))
                results, output = {id(e.result): e.result for e in run.entries}.values(), run.output
                for result in results if pictured else ():
                    output = output.replace(f"{result}\n", "")
                if output.strip():
                    blocks.append(Paragraph(output.rstrip()))
                for result in results:
                    if pictured or str(result) not in run.output:
                        blocks += result._report() if pictured else result._blocks()
            blocks.append(table)
        expected = [e for _, e in self._entries() if e.expected]
        met = sum(e.expected == e.summary.verdict for e in expected)
        blocks.append(Heading(f"{met} of {len(expected)} expectations met"))
        return blocks + [Paragraph(f"Stopped at {error}") for error in self._errors()]


def run_scripts(paths: Sequence[Path]) -> Runs:
    for path in paths:
        if not os.path.isfile(path):
            raise InputError(f"{path}: there is no such script")
    return Runs(
        [run_script(path, str(path)) for path in paths],
        False,
        Origin("run", tuple(map(str, paths))),
    )


def _labelled(run: ScriptRun) -> ScriptRun:
    """A value computed in an example does not say by itself which example it belongs to."""
    prefix = f"{run.script.replace('_', '-')}: " if run.script.startswith("example") else ""
    entries = [
        replace(e, summary=e.summary._replace(claim=prefix + e.summary.claim)) for e in run.entries
    ]
    return replace(run, entries=entries)


def run_paper() -> Runs:
    from crawlerlab import queries

    folder = Path(queries.__file__).parent
    return Runs(
        [_labelled(run_script(folder / f"{name}.py", name)) for name in queries.PAPER],
        True,
        Origin("paper"),
    )
