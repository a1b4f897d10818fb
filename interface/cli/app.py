"""What all commands share: common options, output, errors and exit statuses."""

import inspect
import json
import re
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

import crawlerlab
from crawlerlab.arguments.imports import from_source
from crawlerlab.arguments.loading import names_a_file
from crawlerlab.arguments.whole_numbers import seed_or_fresh
from crawlerlab.cli.interrupts import INTERRUPTED, pressed
from crawlerlab.cli.options import for_python, options_of
from crawlerlab.cli.questions import can_ask, read_by_asking
from crawlerlab.cli.streams import output_diverted, print_blocks, print_text
from crawlerlab.files.atomic import require_apart, require_writable
from crawlerlab.files.formats import WRITERS
from crawlerlab.files.structured import write_json, write_toml
from crawlerlab.files.tables.options import flag
from crawlerlab.models.errors import Bug, InputError, Undecided
from crawlerlab.reports.document import visible
from crawlerlab.reports.formats import renderer
from crawlerlab.results.common.base import NOT_PUBLIC, Printable, one_line_title
from crawlerlab.results.lottery import Lottery
from crawlerlab.results.problem import Problem, facts_of
from crawlerlab.results.reading import Reading
from crawlerlab.results.solution import Solution
from crawlerlab.verbs.read import read
from crawlerlab.version import __version__

BAD_INPUT, UNKNOWN, INTERNAL_ERROR = 2, 3, 70

_WRITTEN = ("resume", "save")

Command = Callable[..., Printable]
_COMMANDS: dict[str, Command] = {}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"crawlerlab {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _crawlerlab(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Allocate objects under single-peaked preferences, and check claims about allocation rules.

    Exit status: 0 answered or holds, 1 fails, 2 bad input, 3 unknown.
    """
    if context.invoked_subcommand is None:
        print(context.get_help())


def _output_options(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="Also write .html .svg .tex .md .csv .xlsx .txt or .json."
        ),
    ] = None,
    fragment: Annotated[
        bool, typer.Option("--fragment", help="With -o FILE.tex: no preamble, for \\input.")
    ] = False,
) -> None:
    """Every command takes these options. This function is never called."""


def _edition_options(
    title: Annotated[str | None, typer.Option(help="A heading for the report.")] = None,
    public: Annotated[
        bool, typer.Option("--public", help="Leave out the rankings, and what reveals them.")
    ] = False,
) -> None:
    """Commands whose results are announced take these options. This function is never called."""


def _parameters(function: Callable[..., object]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: p.replace(kind=p.KEYWORD_ONLY) for name, p in parameters.items()}


def _require_files_apart(output: Path | None, given: dict[str, Any]) -> None:
    """No file that a command writes may be one that it reads, or writes for another purpose."""
    files: list[object] = [given.get("capacities"), given.get("positions")]
    for name, value in given.items():
        values = value if isinstance(value, list | tuple) else [value]
        files += (
            v for v in values if name not in _WRITTEN and (isinstance(v, Path) or names_a_file(v))
        )
    for written in filter(None, (*map(given.get, _WRITTEN), output)):
        require_apart(written, *files)
        files.append(written)


def command(function: Command) -> Command:
    """Declare a command. Its `**options` are those of the verb with the same name."""
    _COMMANDS[function.__name__] = function
    return function


def _register(function: Command) -> None:
    """A command that takes a `problem` gets FILE and the reading options.

    If its problem may be left out, FILE is the option --problem.
    """
    own = _parameters(function)
    verb = getattr(crawlerlab, function.__name__) if own.pop("options", None) else function
    problem = own.pop("problem", None)
    options = options_of(verb)
    reading = {}
    if problem:
        file: Any = Annotated[Path, typer.Argument(metavar="FILE", help="A problem file.")]
        file = options.pop("problem").annotation if "problem" in options else file
        reading = {"file": problem.replace(name="file", annotation=file), **options_of(read)}
    own |= options | own

    makes_problem = inspect.signature(function).return_annotation in (Problem, Reading)

    edition = {} if makes_problem else _parameters(_edition_options)
    if inspect.signature(function).return_annotation not in (Solution, Lottery):
        edition.pop("public", None)

    def invoke(
        as_json: bool,
        output: Path | None,
        fragment: bool,
        title: str | None = None,
        public: bool = False,
        **given: Any,
    ) -> None:
        if public and not given.get("draw", True):
            raise InputError(NOT_PUBLIC)
        if title is not None:
            one_line_title(title)
        if fragment:
            renderer(output or Path("the terminal"), fragment)
        if output is not None:
            if not (makes_problem and output.suffix.lower() in WRITERS):
                renderer(output)
            require_writable(output)
        _require_files_apart(output, given)
        for name, parameter in reading.items() if not given.get("file") else ():
            if given[name] not in (parameter.default, []):
                raise InputError(f"{flag(name)} needs --problem")
        if "seed" in given:
            # One seed serves reading and drawing, so that one flag repeats the run.
            given["seed"] = seed_or_fresh(given["seed"])
        arguments = for_python(verb, {name: given[name] for name in own})
        asks = function.__name__ == "read" and not as_json and can_ask()
        with output_diverted(), from_source():
            if reading and given["file"]:
                options = {name: given[name] for name in reading if name != "file"}
                file = given["file"]
                found = read_by_asking(file, options) if asks else read(file, **options)
                result = _on_file(function, file, found, arguments)
            else:
                result = function(**arguments)

        _end_if_interrupted()
        shown = result.edition(title=title, public=public)
        if public and isinstance(result, Solution | Lottery):
            # Whoever sends the report round must still learn how the file was read.
            for note in facts_of(result.problem).without_addresses(result.notes):
                print(visible(f"Note, for you alone: {note}"), file=sys.stderr)
        # Text comes first, so that the answer is not lost if the file cannot be written.
        if not as_json and not isinstance(result, Problem):
            print_blocks(shown._blocks())
        elif not as_json and output is None:
            print_text(write_toml(result.to_json()))
        if output is not None:
            # Only now do all the files exist, so that two spellings of one name can be told.
            _require_files_apart(output, given)
            (shown.save_fragment if fragment else shown.save)(output)
        if as_json:
            print_text(write_json(shown.to_json(), ensure_ascii=True))
        raise typer.Exit(result._exit_status())

    parameters = own | reading | edition | _parameters(_output_options)
    invoke.__signature__ = inspect.Signature(list(parameters.values()))  # type: ignore[attr-defined]
    invoke.__annotations__ = {name: p.annotation for name, p in parameters.items()}
    app.command(function.__name__, help=function.__doc__)(invoke)


def _on_file(
    function: Callable[..., Printable], file: Path, problem: Problem, arguments: dict[str, Any]
) -> Printable:
    try:
        return function(problem=problem, **arguments)
    except InputError as error:
        # A command that the message recommends must read the file in the same way.
        typed = source.as_typed() if (source := facts_of(problem).source) else "FILE"
        message = re.sub(r"(`crawlerlab \w+ )FILE", lambda found: found[1] + typed, str(error))
        raise InputError(f"{file}: {message}") from None


def _end_if_interrupted(status: int | None = None) -> None:
    if pressed.is_set() or status == INTERRUPTED:
        raise KeyboardInterrupt


def _stop(message: str, status: int) -> NoReturn:
    _end_if_interrupted()
    print(visible(message), file=sys.stderr)
    if "--json" in sys.argv:
        if "--public" in sys.argv:
            message = (
                "there is no result; the reason may quote a ranking, so it is on standard error"
            )
        unknown = {"verdict": "unknown"} if status == UNKNOWN else {}
        print_text(json.dumps({"error": message.removeprefix("error: "), **unknown}) + "\n")
    sys.exit(status)


def main() -> None:
    # Exact counts can have thousands of digits, and a name may not fit the terminal's encoding.
    sys.set_int_max_str_digits(100_000)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Only the verb that is asked for is imported, since some need heavy libraries.
    asked = next((word for word in sys.argv[1:] if not word.startswith("-")), None)
    for name, function in _COMMANDS.items():
        if name == asked:
            _register(function)
        else:
            app.command(name, help=function.__doc__)(lambda: None)
    try:
        status = app(standalone_mode=False, prog_name="crawlerlab")
    except InputError as error:
        _stop(f"error: {error.message}", BAD_INPUT)
    except Undecided as error:
        _stop(f"unknown: {error}", UNKNOWN)
    except Bug as error:
        _stop(f"error: {error}. This is a bug in crawlerlab; please report it", INTERNAL_ERROR)
    except MemoryError:
        _stop("unknown: the machine ran out of memory", UNKNOWN)
    except typer.Abort:
        status = INTERRUPTED
    except Exception as error:
        _end_if_interrupted()
        if hasattr(error, "format_message"):
            _stop(f"error: {error.format_message()} (see --help)", BAD_INPUT)
        # Python's own status for a crash is 1, which here would read as "the claim fails".
        traceback.print_exc()
        _stop("error: this is a bug in crawlerlab; please report it", INTERNAL_ERROR)
    _end_if_interrupted(status)
    sys.exit(status or 0)
