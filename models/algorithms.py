"""One thing that can be computed in several ways lists them in a table, the fastest first."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

Task = TypeVar("Task")
Form = TypeVar("Form")


def always(task: object) -> bool:
    return True


@dataclass(frozen=True)
class Algorithm(Generic[Task, Form]):
    """The tests see to it that all algorithms of a table agree wherever they apply.

    A result holds its rule and must be picklable, so a rule's conditions are named functions.
    """

    name: str
    form: Form
    applies: Callable[[Task], bool] = always
    pays: Callable[[Task], bool] = always
    """Whether it is worth its while. It is right either way."""


def choose(table: Iterable[Algorithm[Task, Form]], task: Task) -> Form:
    return next(each.form for each in table if each.applies(task) and each.pays(task))
