"""Ctrl-C ends a command with status 130, whatever the interrupted code makes of the exception.

A native module that is interrupted while it loads raises ImportError, and some code swallows it.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Timer

INTERRUPTED = 130

pressed = Event()

_INSIST_AFTER = 5.0
"""Seconds for cleaning up, after which the exception is taken to have been swallowed."""


def _insist() -> None:
    os.write(2, b"interrupted\n")
    os._exit(INTERRUPTED)


def _on_ctrl_c(*_: object) -> None:
    if not pressed.is_set():
        pressed.set()
        sys.unraisablehook = lambda _: None
        again = Timer(_INSIST_AFTER, _insist)
        again.daemon = True
        again.start()
    raise KeyboardInterrupt


@contextmanager
def ending_on_ctrl_c() -> Iterator[None]:
    # A command started in the background has the signal ignored, and should go on ignoring it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _on_ctrl_c)
    try:
        yield
    except BaseException as error:
        if not (pressed.is_set() or isinstance(error, KeyboardInterrupt)):
            raise
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        print("interrupted", file=sys.stderr)
        if "--json" in sys.argv:
            print('{"error": "interrupted"}')
        sys.exit(INTERRUPTED)
