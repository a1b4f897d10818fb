"""From a path to text: the one place that opens and decodes input."""

import codecs
import re
from pathlib import Path

from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, TooLarge

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    data = bytearray()
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            # A pipe or a device has no size until it has been read.
            while size <= limits.FILE_BYTES and (chunk := file.read(2**20)):
                data += chunk
                size = max(size, len(data))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if size > limits.FILE_BYTES:
        raise TooLarge(f"the file is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
    return bytes(data)


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 4:
            return encoding
    return None


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text with Unix line ends. A guess at the encoding is recorded in `notes`."""
    encoding = encoding or _evident_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            # A file that is partly UTF-8 would come out garbled as anything else.
            if encoding or not data.decode(errors="ignore").isascii():
                raise
            text = data.decode("cp1252")
            notes.append(
                "The file is not UTF-8 and was read as Windows-1252; "
                "if names look wrong, pass --encoding."
            )
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: not valid {encoding or 'UTF-8 or Windows-1252'} text; "
            "name the encoding with --encoding"
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if fenced := re.match(r"```\w*(?=\n)", text):
        # Pasted from a chat or a wiki. The first line stays, empty, to keep the line numbers.
        text = text[fenced.end() :].rstrip().removesuffix("```")
    if "\0" in text:
        raise InputError("this is not a text file: it holds NUL bytes")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text
