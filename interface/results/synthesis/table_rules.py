"""A synthesised rule as a known one with exceptions: in words, in memory, or as a Python file."""

from collections.abc import Mapping, Sequence

from crawlerlab.arguments.amended import amended_lazily, line_of
from crawlerlab.arguments.rules import Rule
from crawlerlab.models.domains import Domain, unpacked
from crawlerlab.models.errors import TooLarge
from crawlerlab.models.synthesis.rule_space import RuleSpace
from crawlerlab.solver.synthesis.findings import FoundRule

MAX_LINES = 10_000_000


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
{exception}
An exception maps each agent's ranking and the endowment to the allocation. A digit is a position
on the axis, from 1; = joins objects that are tied, and - is an agent who has left.
"""

from crawlerlab import amended
'''

_RULE = """
# This is {words}.
{name} = amended(
    {base!r},
    {{{lines}}},
    name={name!r},
    n={n},
    domain={domain!r},
{option})
"""


def saved_domain(domain: Domain, n: int) -> str:
    """A user's domain is saved as its rankings, so that the file stands alone."""
    return unpacked(domain.packed(n)).name


def python_source(space: RuleSpace, axioms: Sequence[str], rules: Mapping[str, FoundRule]) -> str:
    some_lack = any(name.startswith("without_") for name in rules)
    parts = [
        _MODULE.format(
            n=space.n,
            axioms=", ".join(axioms).encode("unicode_escape").decode().replace('"', "'"),
            exception="A rule named without_AXIOM satisfies all but that one.\n" * some_lack,
        )
    ]
    option = "    by_endowment=True,\n" * space.one_endowment
    option += "    smaller_markets=True,\n" * space.smaller_markets
    written = 0
    for name, rule in rules.items():
        base, table = _lines(space, rule)
        if (written := written + len(table)) > MAX_LINES:
            raise TooLarge(f"these rules have over {MAX_LINES:,} lines to save, so lower --cap")
        lines = "".join(f"\n        {line!r}: {x!r}," for line, x in table.items())
        parts.append(
            _RULE.format(
                words=in_words(rule),
                name=name,
                base=base,
                lines=lines and f"{lines}\n    ",
                n=space.n,
                domain=saved_domain(space.domain, space.n),
                option=option,
            )
        )
    return "".join(parts)
