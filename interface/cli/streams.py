"""Standard output, which carries the result and nothing else."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout

from rich.console import Console

from crawlerlab.reports.document import Block
from crawlerlab.reports.formats.terminal import show

_WIDTH_IN_A_PIPE = 132


@contextmanager
def output_diverted() -> Iterator[None]:
    """Send whatever a user's code prints, or a program that it starts, to standard error."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)


def print_text(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # A reader such as `head` has had enough. The exit status must still tell the verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def print_blocks(blocks: Iterable[Block]) -> None:
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE)
    with console.capture() as captured:
        show(blocks, console)
    print_text(captured.get())
