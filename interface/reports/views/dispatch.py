"""The two ways to show a result. Each view registers its kind of result here."""

from functools import singledispatch

from crawlerlab.reports.document import Block


@singledispatch
def brief(result: object) -> list[Block]:
    """What a terminal shows."""
    raise TypeError(f"there is no view of {type(result).__name__}")


@singledispatch
def full(result: object) -> list[Block]:
    """What a file or a notebook shows: more than a terminal, and with pictures."""
    return brief(result)
