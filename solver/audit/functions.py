"""Everything that is tested of the users' functions in one search, and what stays assumed."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack

from crawlerlab.models.claims.variation import NO_SECOND_PROBLEM, Variation
from crawlerlab.models.domains import Domain
from crawlerlab.models.user.function import AnyFunction
from crawlerlab.solver.audit.anonymity import Anonymity
from crawlerlab.solver.audit.replays import Replays
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.local import cores


class Audit(ExitStack):
    """Make this before any of the functions is called."""

    def __init__(self, functions: Sequence[AnyFunction], domain: Domain, job: Job) -> None:
        super().__init__()
        self._domain, functions = domain, (*domain.functions, *functions)
        self._replays = {f: self.enter_context(Replays(f, job)) for f in functions}
        self.anonymity = {
            f: Anonymity(f, domain, job, self._replays[f].followers) for f in functions
        }

    def share(self, workers: int | None) -> None:
        """Let this many processes follow a user's function, by default one on each core."""
        for replays in self._replays.values():
            replays.followers.offer(workers or cores())

    def begin(
        self, n: int, declared: Sequence[AnyFunction], variation: Variation = NO_SECOND_PROBLEM
    ) -> None:
        """Before the search at one size. `declared` are those that it takes to be anonymous."""
        for replays in self._replays.values():
            replays.begin(n, self._domain)
        for function in declared:
            self.anonymity[function].test_declaration(n, variation)

    def finish(self) -> None:
        """After the search at one size."""
        for replays in self._replays.values():
            replays.finish()

    def scope(
        self, renamed: Sequence[AnyFunction], used: Sequence[AnyFunction] | None = None
    ) -> tuple[str, ...]:
        """`used` are the functions that an answer rests on, by default all."""
        return tuple(
            dict.fromkeys(
                self._lines(
                    renamed, self._replays if used is None else (*self._domain.functions, *used)
                )
            )
        )

    def _lines(self, renamed: Sequence[AnyFunction], used: Iterable[AnyFunction]) -> Iterator[str]:
        for function in used:
            if function in renamed:
                yield self.anonymity[function].scope()
            yield from self._replays[function].scope()

    def caveats(
        self, used: Sequence[AnyFunction], renamed: Sequence[AnyFunction]
    ) -> tuple[str, ...]:
        """The parts of the scope without which a one-line summary would be false."""
        return (
            *["for these names only"] * any(self._replays[f].names_that_matter for f in used),
            *["if anonymous"] * any(self.anonymity[f].assumed for f in renamed),
        )
