"""Taking e-mail addresses out of everything that a public report holds."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

T = TypeVar("T")

_ADDRESS = re.compile(r"(?<=\()[^()]*@[^()]*(?=\))|[\w%+][\w.%+\'-]*@[\w-]+(?:\.[\w-]+)+")


class WithoutAddresses:
    """Replaces a person's address by her place in the file, and any other by a word."""

    def __init__(self, everyone: Sequence[str], agents: Iterable[str], objects: Iterable[str]):
        """`everyone` is in the file, and the `agents` take part."""
        # If someone has no other name than an address, that has to be shown.
        nameless = (name for name in agents if not re.search(r"\w", _ADDRESS.sub("", name)))
        shown = (found for name in (*objects, *nameless) for found in _ADDRESS.findall(name))
        self._shown = set(map(str.casefold, shown))
        self._owners: dict[str, list[tuple[str, int, int]]] = {}
        for place, name in enumerate(everyone, 1):
            for found in _ADDRESS.finditer(name):
                self._owners.setdefault(found[0].casefold(), []).append(
                    (name, found.start(), place)
                )

    def _instead(self, found: re.Match[str]) -> str:
        if (address := found[0].casefold()) in self._shown:
            return found[0]

        def fit(owner: tuple[str, int, int]) -> tuple[bool, bool, int]:
            """People who share an address are told apart by the rest of their names."""
            name, offset, _ = owner
            there = found.string[max(0, found.start() - offset) :][: len(name)]
            return there == name, there.casefold() == name.casefold(), len(name)

        owners = self._owners.get(address)
        return f"no. {max(owners, key=fit)[2]}" if owners else "address left out"

    def __call__(self, value: T) -> T:
        """The same text, or the same structure of texts."""
        cleaned: Any = value
        if isinstance(value, str):
            cleaned = type(value)(_ADDRESS.sub(self._instead, value)) if "@" in value else value
        elif isinstance(value, Mapping):
            cleaned = {}
            for key, part in value.items():
                name = self(key)
                while name in cleaned:
                    name += "*"  # Someone is really called "Wei Li (no. 2)".
                cleaned[name] = self(part)
        elif isinstance(value, list | tuple):
            cleaned = getattr(value, "_make", type(value))(map(self, value))
        elif is_dataclass(value) and not isinstance(value, type):
            cleaned = replace(
                value, **{f.name: self(getattr(value, f.name)) for f in fields(value)}
            )
        return cleaned  # type: ignore[no-any-return]
