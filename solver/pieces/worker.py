"""The program of a local worker: pieces come in on one pipe, and answers go out on another."""

import os
import pickle
import sys
import threading
import time

from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.batch import build_searcher


def _end_with(driver: int) -> None:
    """A driver that is killed cannot stop its workers, so they stop themselves."""
    while os.getppid() == driver:
        time.sleep(0.2)
    os._exit(1)


def _pickled(answer: tuple[object, Exception | None]) -> bytes:
    try:
        data = pickle.dumps(answer)
        if answer[1] is not None:
            pickle.loads(data)
    except Exception:
        return pickle.dumps((None, RuntimeError(str(answer[1]))))
    return data


def main() -> None:
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(int(sys.argv[1]),), daemon=True).start()
    # Whatever a native solver or a user's function prints or reads must not touch the pipes.
    pieces, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    while True:
        try:
            payload, piece = pickle.load(pieces)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            if payload is not None:
                searcher = build_searcher(payload)
            answer: tuple[object, Exception | None] = searcher.search(piece, Job()), None
        except Exception as error:
            answer = None, error
        try:
            answers.write(_pickled(answer))
            answers.flush()
        except BrokenPipeError:
            os._exit(1)


if __name__ == "__main__":
    main()
