"""The interface of a SAT or CP engine, and what it means when one runs out of memory."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from crawlerlab.models.circuit import Cnf, Lit
from crawlerlab.models.errors import Bug, InputError, OutOfTime, Undecided
from crawlerlab.solver.job import Job

_NO_MEMORY = "out of memory|memory exceeded|memout|bad_alloc|start new thread|failed to map segment"


class Engine(ABC):
    """One formula, loaded into one solver."""

    def __init__(self, cnf: Cnf, job: Job) -> None:
        self.job = job
        self.load(cnf)

    @abstractmethod
    def load(self, cnf: Cnf) -> None: ...

    @abstractmethod
    def add(self, clause: Sequence[Lit]) -> None: ...

    @abstractmethod
    def solve(self, assumptions: Sequence[Lit] = ()) -> set[Lit] | None:
        """The true variables of a model, or None if there is none.

        An engine that stops without an answer raises OutOfTime, and never returns None.
        """

    @abstractmethod
    def core(self) -> set[Lit]:
        """Assumptions that sufficed to make the last call unsatisfiable."""

    def models(self, variables: Sequence[Lit]) -> Iterator[set[Lit]]:
        """Each way to set these variables that leads to a model, as the set of the true ones."""
        while (true := self.solve()) is not None:
            yield true.intersection(variables)
            self.add([-v if v in true else v for v in variables])


@contextmanager
def memory_as_unknown() -> Iterator[None]:
    """Raise OutOfTime if memory runs out, which each library reports in its own way."""
    try:
        yield
    except (InputError, Undecided, Bug):
        raise
    except Exception as error:
        if isinstance(error, MemoryError) or re.search(_NO_MEMORY, str(error)):
            raise OutOfTime(f"the solver ran out of memory ({error!r})") from None
        raise
