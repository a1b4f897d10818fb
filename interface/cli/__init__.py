"""The command line. Nothing heavy is imported until Ctrl-C is in hand."""

from crawlerlab.cli.interrupts import ending_on_ctrl_c

__all__ = ["main"]


def main() -> None:
    with ending_on_ctrl_c():
        # Importing these registers the commands.
        from crawlerlab.cli import app, problems, searches  # noqa: F401

        app.main()
