"""The resume file: which pieces are finished and hold no counterexample.

JSON lines. The first names the format and the query. Then comes one line for each batch, with the
digest of its content, and one for each finished piece, with a check sum.
"""

import json
import os
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

from crawlerlab.models.errors import InputError
from crawlerlab.solver.pieces.batch import Batch

FORMAT, VERSION = "crawlerlab-resume", 1


def _seal(digest: str, piece: int) -> str:
    return sha256(f"{digest}:{piece}".encode()).hexdigest()[:16]


class ResumeFile:
    def __init__(self, path: Path, query: Mapping[str, Any]) -> None:
        self._path = path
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
        self._check_header(header if lines else b"", query)
        for number, line in enumerate(lines[:-1], 2):
            self._load(number, line)
        if lines[-1]:
            # A driver that was killed while writing leaves half a line.
            os.truncate(path, len(content) - len(lines[-1]))

    def _error(self, cause: str) -> InputError:
        return InputError(f"--resume {self._path}: {cause}")

    def _check_header(self, line: bytes, query: Mapping[str, Any]) -> None:
        try:
            header = json.loads(line)
            kind, version, stored = header["format"], header["version"], dict(header["query"])
        except (ValueError, TypeError, KeyError, RecursionError):
            kind = None
        if kind != FORMAT:
            raise self._error("this is not a resume file; it has been left as it is")
        if version != VERSION:
            raise self._error(f"it has format version {version}, and this release reads {VERSION}")
        for key, value in query.items():
            if stored.get(key) != value:
                raise self._error(
                    f"it belongs to another query: its {key} is {stored.get(key)!r}, not {value!r}"
                )

    def _load(self, number: int, line: bytes) -> None:
        try:
            entry = json.loads(line)
            label = entry["batch"]
            if (
                "digest" in entry
                and self._digests.setdefault(label, entry["digest"]) == entry["digest"]
            ):
                return
            if entry["seal"] == _seal(self._digests[label], entry["piece"]):
                self._finished.add((label, entry["piece"]))
                return
        except (ValueError, TypeError, KeyError, RecursionError):
            pass
        raise self._error(f"line {number} is damaged; delete that line, or the file")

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

    def has(self, batch: Batch, piece: int) -> bool:
        return (batch.label, piece) in self._finished

    def record(self, batch: Batch, piece: int) -> None:
        self._append({"batch": batch.label, "piece": piece, "seal": _seal(batch.digest, piece)})
