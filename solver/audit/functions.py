"""The audit tests users' functions before and after a search, and lists what stays assumed."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress

from crawlerlab.models.claims.variation import NO_SECOND_PROBLEM, Variation
from crawlerlab.models.domains import Domain
from crawlerlab.models.errors import Bug, InputError, Undecided
from crawlerlab.models.user.function import AnyFunction, is_stateful
from crawlerlab.solver.audit.anonymity import Anonymity
from crawlerlab.solver.audit.replays import Replays
from crawlerlab.solver.job import Job
from crawlerlab.solver.pieces.local import cores


class Audit(ExitStack):
    """Tests users' functions around a search. Make it before any of them is called."""

    def __init__(self, functions: Sequence[AnyFunction], domain: Domain, job: Job) -> None:
        super().__init__()
        self._domain, self.functions = domain, functions
        functions = *domain.functions, *functions
        self._replays = {f: self.enter_context(Replays(f, job)) for f in functions}
        self.anonymity = {
            f: Anonymity(f, domain, job, self._replays[f].shared_runs) for f in functions
        }
        self.push(self._examine_bug)

    def _examine_bug(self, kind: object, error: BaseException | None, trace: object) -> None:
        """Our checks also fail if a user's function changes its answers, so test for that first."""
        if isinstance(error, Bug) and self._replays:
            try:
                with suppress(Undecided):
                    self.finish()
            except InputError as slip:
                raise slip from None
            names = " or ".join(dict.fromkeys(function.name for function in self._replays))
            error.args = (f"{error} (unless {names} changes its answers in rare cases)",)

    def share(self, workers: int | None) -> None:
        """Let this many processes run a user's function, by default one on each core."""
        for replays in self._replays.values():
            replays.shared_runs.offer(workers or cores())

    def begin(
        self, n: int, declared: Sequence[AnyFunction], variation: Variation = NO_SECOND_PROBLEM
    ) -> None:
        """Make the tests that precede a search, which takes `declared` to be anonymous."""
        for replays in self._replays.values():
            replays.begin(n, self._domain)
        for function in declared:
            self.anonymity[function].test_declaration(n, variation)

    def finish(self) -> None:
        """Make the tests that follow a search, and raise InputError if a function fails one."""
        for replays in self._replays.values():
            replays.finish()

    def scope(
        self, renamed: Sequence[AnyFunction], used: Sequence[AnyFunction] | None = None
    ) -> tuple[str, ...]:
        """What is assumed of the functions that an answer has `used`, by default of all."""
        lines: list[str] = []
        for function in self._replays if used is None else (*self._domain.functions, *used):
            if function in renamed:
                lines.append(self.anonymity[function].scope())
            lines += self._replays[function].scope()
        return tuple(dict.fromkeys(lines))

    def caveats(
        self, used: Sequence[AnyFunction], renamed: Sequence[AnyFunction]
    ) -> tuple[str, ...]:
        """The parts of the scope without which a one-line summary would be false."""
        return (
            *["for these names only"] * any(self._replays[f].names_that_matter for f in used),
            *["if its state changes no answer"]
            * any(is_stateful(f.supplied.function) for f in used),
            *["if anonymous"] * any(self.anonymity[f].assumed for f in renamed),
        )
