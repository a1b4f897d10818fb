"""Telling a user's own modules from Python's, from installed ones and from ours."""

import sys
from pathlib import PurePath

_INSTALLED = {"site-packages", "dist-packages"}


def is_users(name: str, file: object) -> bool:
    """Whether the module with this name and file is Python source that a user may edit."""
    top = name.partition(".")[0]
    if top in sys.stdlib_module_names or top == "crawlerlab":
        return False
    return (
        isinstance(file, str) and file.endswith(".py") and not _INSTALLED & {*PurePath(file).parts}
    )
