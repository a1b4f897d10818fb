"""Telling a user's own modules from Python's, from installed ones and from ours."""

import sys
from pathlib import PurePath

_INSTALLED = {"site-packages", "dist-packages"}


def is_library(name: str) -> bool:
    """Whether the module with this name is Python's or ours."""
    top = name.partition(".")[0]
    return top in sys.stdlib_module_names or top == "crawlerlab"


def is_users(name: str, file: object) -> bool:
    """Whether the module with this name and file is Python source that a user may edit."""
    if is_library(name):
        return False
    return (
        isinstance(file, str) and file.endswith(".py") and not _INSTALLED & {*PurePath(file).parts}
    )
