"""A synthesised rule as a known one with exceptions: in words, in memory, or as a Python file."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from crawlerlab.arguments.amended import amended_lazily, line_of
from crawlerlab.arguments.rules import Rule
from crawlerlab.models import limits
from crawlerlab.models.domains import Domain, unpacked
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver.synthesis.findings import FoundRule


def in_words(rule: FoundRule) -> str:
    if rule.names:
        return " and ".join(rule.names)
    _, known, changes = rule.amendment()
    return f"{known}, except at {len(changes):,} problem{'s' * (len(changes) > 1)}"


def _lines(space: RuleSpace, rule: FoundRule) -> tuple[str, dict[str, str]]:
    base, _, changes = rule.amendment()
    return base, dict(line_of(space.problem(k), x, space.n) for k, (_, x) in changes.items())


def table_rule(space: RuleSpace, rule: FoundRule, name: str) -> Rule:
    where = space.n, space.domain, space.one_endowment, space.smaller_markets
    return amended_lazily(lambda: _lines(space, rule), name, *where)


_MODULE = '''"""Rules at n={n} that satisfy: {axioms}.

{legend}
"""

from crawlerlab import amended
'''

_LEGEND = """\
An exception maps each agent's ranking and the endowment to the allocation. A digit is a position
on the axis, from 1; = joins objects that are tied, and - is an agent who has left."""


class Saved(NamedTuple):
    name: str
    words: str
    base: str
    exceptions: Mapping[str, Any]
    flags: Sequence[str]


def module(
    n: int, domain: Domain, axioms: Sequence[str], legend: str, rules: Iterable[Saved]
) -> str:
    names = ", ".join(axioms).encode("unicode_escape").decode().replace('"', "'")
    lines = [_MODULE.format(n=n, axioms=names, legend=legend)]
    # A user's domain is saved as its rankings, so that the file stands alone.
    where = f"n={n}", f"domain={unpacked(domain.packed(n)).name!r}"
    for name, words, base, exceptions, flags in rules:
        lines += f"# This is {words}.", f"{name} = amended(", f"    {base!r},"
        table = [f"        {line!r}: {x!r}," for line, x in exceptions.items()]
        lines += ["    {", *table, "    },"] if table else ["    {},"]
        options = f"name={name!r}", *where, *(f"{flag}=True" for flag in flags)
        lines += *(f"    {option}," for option in options), ")\n"
        if len(lines) > limits.SAVED_LINES:
            raise TooLarge(
                f"these rules have over {limits.SAVED_LINES:,} lines to save, so lower --cap"
            )
    return "\n".join(lines)


def python_source(space: RuleSpace, axioms: Sequence[str], rules: Mapping[str, FoundRule]) -> str:
    legend = _LEGEND
    if any(name.startswith("without_") for name in rules):
        legend += "\nA rule named without_AXIOM satisfies all but that one."
    flags = ["by_endowment"] * space.one_endowment + ["smaller_markets"] * space.smaller_markets
    saved = (Saved(name, in_words(r), *_lines(space, r), flags) for name, r in rules.items())
    return module(space.n, space.domain, axioms, legend, saved)
