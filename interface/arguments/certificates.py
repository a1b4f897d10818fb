"""Putting certificates into the user's folder, each only once it is whole and verified."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from crawlerlab.models.errors import InputError
from crawlerlab.solver.audit.functions import Audit
from crawlerlab.solver.driver import Decision
from crawlerlab.solver.job import Job


class Certificates:
    def __init__(self, folder: Path, several: bool, audit: Audit, job: Job) -> None:
        """With several sizes, each gets a folder of its own."""
        self._folder, self._several, self._audit, self._job = folder, several, audit, job
        self.files: list[str] = []
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self._error(error) from None

    def _error(self, error: OSError) -> InputError:
        return InputError(f"--certificate {self._folder}: cannot write there: {error.strerror}")

    def write(self, decision: Decision) -> None:
        from crawlerlab.solver.proofs.certificate import FILES, certify

        query, holds = decision.query, decision.verdict == "holds"
        scope = (*query.scope(), *self._audit.scope(query.renamed))
        target = self._folder / f"n{query.n}" if self._several else self._folder
        try:
            with TemporaryDirectory(dir=self._folder, prefix=".crawlerlab-") as scratch:
                certify(query, scope, holds, Path(scratch), self._job)
                target.mkdir(exist_ok=True)
                # An earlier proof must not be left beside a formula that it does not prove.
                for name in FILES:
                    (target / name).unlink(missing_ok=True)
                for made in sorted(Path(scratch).iterdir()):
                    self.files.append(str(shutil.move(made, target / made.name)))
        except OSError as error:
            raise self._error(error) from None
