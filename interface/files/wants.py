"""Lists of wants, as used in swaps: each line is "(owner) item : the items she would take"."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from crawlerlab.files.draft import Draft, Row
from crawlerlab.files.market.entries import Holding
from crawlerlab.files.names import normalized
from crawlerlab.models.errors import InputError, listing, suggestion

_FORMS = [
    re.compile(form)
    for form in (
        r"\((?P<owner>[^()]+)\)\s*(?P<item>\S.*?) :(?P<wanted>.*)",
        r"(?:\((?P<owner>[^()]+)\)\s*)?(?P<item>[^:]+?)\s*(?::|->)(?P<wanted>.*)",
        r"\((?P<owner>[^()]+)\)\s*(?P<item>[^\s,;]+)(?P<wanted>(?:\s[^\t]*)?)",
    )
]
_OWNER_FIRST = re.compile(r"([^()]+?) ?\(([^()]+)\)")


class _Want(NamedTuple):
    owner: str
    item: str
    wanted: list[str]
    place: str


def _lines(text: str) -> Iterator[tuple[str, str]]:
    names_follow = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        # A block of the items' full names may come first.
        if line.upper() in ("!BEGIN-OFFICIAL-NAMES", "!END-OFFICIAL-NAMES"):
            names_follow = not names_follow
        elif line and not line.startswith("#") and not names_follow:
            yield f"line {number}", line[:100_000].partition(" # ")[0]


def _split(text: str, offered: set[str]) -> list[str]:
    """Spaces separate items, unless the text has another separator or is an item's name."""
    parts = list(filter(None, map(normalized, re.split("[,;>]", text))))
    if re.search("[,>]", text):
        return parts
    return [name for p in parts for name in ([p] if p.casefold() in offered else p.split())]


def _wants(text: str) -> list[_Want]:
    """The lines, or none if one of them has another form. The first may be a title."""
    found = []
    for k, (place, line) in enumerate(_lines(text)):
        if parts := next(filter(None, (form.fullmatch(line) for form in _FORMS)), None):
            owner, item = normalized(parts["owner"] or ""), normalized(parts["item"])
            found.append(_Want(owner, item, [parts["wanted"]], place))
        elif k or re.search("[,;:\t]", line):
            return []
    both = [parts for w in found if not w.owner and (parts := _OWNER_FIRST.fullmatch(w.item))]
    if len(both) == len(found):
        found = [w._replace(owner=parts[1], item=parts[2]) for w, parts in zip(found, both)]
    offered = {want.item.casefold() for want in found}
    return [want._replace(wanted=_split(want.wanted[0], offered)) for want in found]


def _are_wants(wants: list[_Want], offered: set[str]) -> bool:
    """Whether lines of this form are wants, and not people with their rankings."""
    wanted = [(want.item.casefold(), name.casefold()) for want in wants for name in want.wanted]
    known = sum(name in offered for _, name in wanted)
    if any(want.owner for want in wants):
        return 2 * known > len(wanted)
    return 0 < known == len(wanted) and all(item != name for item, name in wanted)


def read_wants(text: str) -> Draft | None:
    """None if the text is no list of wants."""
    wants = _wants(text)
    offered = {want.item.casefold(): want.item for want in wants}
    if not _are_wants(wants, set(offered)):
        return None
    owners, rows, holdings = Counter(want.owner.casefold() for want in wants), [], []
    for owner, item, wanted, place in wants:
        if item.startswith("%"):
            raise InputError(
                f"{place}: {item!r} stands for a group of items, and crawlerlab swaps single ones; "
                "list the items themselves"
            )
        for name in wanted:
            if name.casefold() not in offered and not name.startswith("%"):
                hint = suggestion(name, offered.values())
                raise InputError(f"{place}: {name!r} is wanted, but no line offers it{hint}")
        agent = f"{owner} ({item})" if owner and owners[owner.casefold()] > 1 else owner or item
        rows.append(Row(agent, list(dict.fromkeys(wanted)), place))
        holdings.append(Holding(agent, item, place))
    draft = Draft(rows, holdings, objects=list(offered.values()))
    draft.note(
        "The file was read as a list of wants: each line has an item that someone owns, and then "
        "what she would take for it, best first."
    )
    if several := list(
        dict.fromkeys(w.owner for w in wants if w.owner and owners[w.owner.casefold()] > 1)
    ):
        draft.note(
            f"These own several items, and each item is swapped by itself: {listing(several)}."
        )
    return draft
