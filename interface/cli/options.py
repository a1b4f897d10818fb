"""A verb's options, as those of its command."""

import csv
from collections.abc import Callable
from inspect import Parameter
from typing import Annotated, Any, get_args

import typer

from crawlerlab.arguments.flags import flags_of
from crawlerlab.arguments.whole_numbers import TypedSeed
from crawlerlab.files.tables.options import flag as spelled


def split(names: str) -> list[str]:
    """Names separated by commas; one that holds a comma goes in double quotes."""
    return next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True))


def _seed(text: str) -> int:
    try:
        return TypedSeed.of(text)
    except ValueError:
        raise typer.BadParameter(f"{text[:60]!r} is not a whole number") from None


def options_of(verb: Callable[..., Any]) -> dict[str, Parameter]:
    options = {}
    for parameter, flag in flags_of(verb):
        if flag.help:
            python = get_args(parameter.annotation)[0]
            plain = (kind for kind in (bool, int, float) if python in (kind, kind | None))
            kind: Any = flag.typed_as or next(plain, str)
            parser = _seed if kind is TypedSeed else None
            option = typer.Option(
                spelled(parameter.name), help=flag.help, metavar=flag.metavar, parser=parser
            )
            annotation: Any = Annotated[kind | None if parameter.default is None else kind, option]
            options[parameter.name] = parameter.replace(
                kind=Parameter.KEYWORD_ONLY, annotation=annotation
            )
    return options


def for_python(verb: Callable[..., Any], typed: dict[str, Any]) -> dict[str, Any]:
    lists = {parameter.name for parameter, flag in flags_of(verb) if flag.lists_names}
    return {k: split(v) if k in lists and v is not None else v for k, v in typed.items()}
