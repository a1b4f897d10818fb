"""Asking a person at a terminal how an unclear table is meant, one question at a time."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from crawlerlab.files.tables.options import as_flags
from crawlerlab.files.tables.unclear import LAYOUT_MEANINGS, Unclear
from crawlerlab.models.errors import InputError
from crawlerlab.reports.document import visible
from crawlerlab.results.problem import Problem, facts_of
from crawlerlab.verbs.read import read

Options = dict[str, Any]


def can_ask() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def _say(text: str, end: str = "\n") -> None:
    print(visible(text), end=end, file=sys.stderr, flush=True)


def _answer(question: str, optional: bool = False) -> str:
    while True:
        _say(f"{question} ", end="")
        if not (line := sys.stdin.readline()):
            raise EOFError
        if line.strip() or optional:
            return line.strip()


def _pick(question: str, choices: Sequence[str]) -> int:
    numbers = [str(k + 1) for k in range(len(choices))]
    _say("\n".join([question, *(f"  {k}  {text}" for k, text in zip(numbers, choices))]))
    while (answer := _answer(f"Type a number from 1 to {len(choices)}:")) not in numbers:
        pass
    return numbers.index(answer)


def _by_columns(unclear: Unclear) -> Options:
    _say(unclear.columns)
    said: Options = {}
    if rows := _answer("How many rows stand above the first person? Enter leaves it open:", True):
        said["header_rows"] = int(rows) if rows.isdecimal() and len(rows) < 9 else rows
    said["agent_column"] = _answer("Which column names the people? Type its number, or none:")
    said["ranking_columns"] = _answer("Which columns hold their preferences, as in 3-5?")
    layouts = list(LAYOUT_MEANINGS)
    said["layout"] = layouts[_pick("What is in these columns?", list(LAYOUT_MEANINGS.values()))]
    if said["layout"] == "scale":
        said["scale"] = _answer("Which words are acceptable, best first, as in Yes,Maybe?")
        said["unranked"] = _answer("Which words are not? Enter if there is none:", True) or None
    return said


def _settled(unclear: Unclear) -> Options:
    if unclear.offers:
        ways = [f"{as_flags(remedy)}, {text}" for remedy, text in unclear.offers]
        if (way := _pick("How is it meant?", [*ways, "in another way"])) < len(ways):
            return dict(unclear.offers[way].remedy)
    return _by_columns(unclear)


def read_by_asking(file: Path, options: Options) -> Problem:
    """Read a file, and ask where it is unclear. If the input ends, the refusal stands."""
    said: Options = {}
    unclear: Unclear | None = None
    while True:
        try:
            problem = read(file, **options | said)
            break
        except InputError as error:
            if isinstance(error, Unclear):
                unclear = error
            elif unclear is None:
                raise
            else:
                said = {}  # These answers do not work, so the last questions are asked again.
            _say(f"{file}: {error.cause}." if isinstance(error, Unclear) else error.message)
            try:
                said |= _settled(unclear)
            except EOFError:
                _say("")
                raise error from None
    if said and (source := facts_of(problem).source):
        _say(f"Next time, give these options at once: {source.as_typed()}")
    return problem
