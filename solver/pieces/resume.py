"""The resume file: which pieces are finished and hold no counterexample.

Each line is a JSON object. The first names the format and the query. Then come a line for each
batch, with its digest, and one for each finished piece, whose seal ties it to digest and query.
"""

import json
import os
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

from crawlerlab.models.errors import InputError
from crawlerlab.solver.pieces.batch import Batch

FORMAT, VERSION = "crawlerlab-resume", 4


class ResumeFile:
    def __init__(self, path: Path, query: Mapping[str, Any]) -> None:
        self._path, self._query = path, query
        self.version = VERSION
        """A file stays in the version that it was begun in."""
        self._digests: dict[str, str] = {}
        self._finished: set[tuple[str, int]] = set()
        try:
            content = path.read_bytes() if path.exists() else b""
        except OSError as error:
            raise self._error(f"cannot read it: {error.strerror}") from None
        if not content:
            self._append({"format": FORMAT, "version": VERSION, "query": query})
            return
        header, *lines = content.split(b"\n")
        self._read_header(header if lines else b"")
        for number, line in enumerate(lines[:-1], 2):
            self._load(number, line)
        if lines[-1]:
            # A driver that was killed while writing leaves half a line.
            os.truncate(path, len(content) - len(lines[-1]))

    def _error(self, cause: str) -> InputError:
        return InputError(f"--resume {self._path}: {cause}")

    def _seal(self, digest: str, piece: int) -> str:
        # Two claims can search the same data, so the digest alone does not say what was found.
        query = "" if self.version == 1 else f"{json.dumps(self._query, sort_keys=True)}:"
        return sha256(f"{query}{digest}:{piece}".encode()).hexdigest()[:16]

    def _read_header(self, line: bytes) -> None:
        try:
            header = json.loads(line)
            kind, self.version, stored = header["format"], header["version"], dict(header["query"])
        except (ValueError, TypeError, KeyError, RecursionError):
            kind = None
        if kind != FORMAT:
            raise self._error("this is not a resume file; it has been left as it is")
        if self.version not in range(1, VERSION + 1):
            raise self._error(
                f"it has format version {self.version}, and this release reads 1 to {VERSION}"
            )
        for key, value in self._query.items():
            if stored.get(key) != value:
                raise self._error(
                    f"it belongs to another query: its {key} is {stored.get(key)!r}, not {value!r}"
                )

    def _load(self, number: int, line: bytes) -> None:
        try:
            entry = json.loads(line)
            # A seal of version 1 fits any claim, so a batch that begins twice is all that shows.
            joined = "format" in entry or (
                "digest" in entry and entry["batch"] in self._digests and self.version == 1
            )
            if not joined and self._take(entry):
                return
        except (ValueError, TypeError, KeyError, RecursionError):
            joined = FORMAT.encode() in line
        if joined:
            raise self._error(
                f"another file was joined to it at line {number}, and its pieces may belong to "
                "another claim; delete that line and all that follow"
            )
        raise self._error(
            f"line {number} is damaged, or belongs to another query; delete that line, or the file"
        )

    def _take(self, entry: Any) -> bool:
        label = entry["batch"]
        if "digest" in entry:
            return bool(self._digests.setdefault(label, entry["digest"]) == entry["digest"])
        if sealed := bool(entry["seal"] == self._seal(self._digests[label], entry["piece"])):
            self._finished.add((label, entry["piece"]))
        return sealed

    def _append(self, entry: Mapping[str, Any]) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(json.dumps(entry).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise self._error(f"cannot write it: {error.strerror}") from None

    def enter(self, batch: Batch) -> None:
        if batch.label not in self._digests:
            self._digests[batch.label] = batch.digest
            self._append({"batch": batch.label, "digest": batch.digest})
        elif self._digests[batch.label] != batch.digest:
            raise self._error(
                f"a rule or a condition has changed since it was written ({batch.label}); "
                "use a new file"
            )

    @property
    def labels(self) -> list[str]:
        """The labels of the batches that have been begun."""
        return list(self._digests)

    def has(self, batch: Batch, piece: int) -> bool:
        return (batch.label, piece) in self._finished

    def record(self, batch: Batch, piece: int) -> None:
        self._append(
            {"batch": batch.label, "piece": piece, "seal": self._seal(batch.digest, piece)}
        )
