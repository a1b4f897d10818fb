"""Taking e-mail addresses out of everything that a public report holds."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

T = TypeVar("T")

_ADDRESS = re.compile(r'(?<=\()[^()]*@[^()]*(?=\))|[^\s()<>,;"]+@[\w-]+(?:\.[\w-]+)+')


class WithoutAddresses:
    """Replaces a person's address by her place in the file, and any other by a word."""

    def __init__(self, everyone: Sequence[str], agents: Iterable[str], objects: Iterable[str]):
        """`everyone` is in the file, and the `agents` take part."""
        # An address that is someone's only name has to be shown.
        shown = (*objects, *filter(_ADDRESS.fullmatch, agents))
        self._shown = {found.casefold() for name in shown for found in _ADDRESS.findall(name)}
        self._owners: dict[str, list[tuple[str, int]]] = {}
        for place, name in enumerate(everyone, 1):
            for found in _ADDRESS.finditer(name):
                before = name[: found.start()].casefold()
                self._owners.setdefault(found[0].casefold(), []).append((before, place))

    def _instead(self, found: re.Match[str]) -> str:
        if (address := found[0].casefold()) in self._shown:
            return found[0]
        if not (owners := self._owners.get(address)):
            return "address left out"
        # People who share an address are told apart by the names before it.
        text = found.string[: found.start()].casefold()
        _, place = max(owners, key=lambda owner: text.endswith(owner[0]) * len(owner[0]))
        return f"no. {place}"

    def __call__(self, value: T) -> T:
        """The same text, or the same structure of texts."""
        cleaned: Any = value
        if isinstance(value, str):
            cleaned = type(value)(_ADDRESS.sub(self._instead, value)) if "@" in value else value
        elif isinstance(value, Mapping):
            cleaned = {self(key): self(part) for key, part in value.items()}
        elif isinstance(value, list | tuple):
            cleaned = getattr(value, "_make", type(value))(map(self, value))
        elif is_dataclass(value) and not isinstance(value, type):
            cleaned = replace(
                value, **{f.name: self(getattr(value, f.name)) for f in fields(value)}
            )
        return cleaned  # type: ignore[no-any-return]
