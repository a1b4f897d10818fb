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


def main() -> None:
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(int(sys.argv[1]),), daemon=True).start()
    # Whatever a native solver prints must not get into the pipe.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        try:
            payload, piece = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            if payload is not None:
                searcher = build_searcher(payload)
            answer: tuple[object, Exception | None] = searcher.search(piece, Job()), None
        except Exception as error:
            answer = None, error
        try:
            pickle.dump(answer, answers)
            answers.flush()
        except BrokenPipeError:
            os._exit(1)


if __name__ == "__main__":
    main()
