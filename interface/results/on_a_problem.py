"""The result of `compare --problem`: several rules on one problem."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from crawlerlab.models.claims.properties.core import Core
from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING, inverse
from crawlerlab.reports.document import Block, Heading, Paragraph, Table, ordinal, remarks, yes_no
from crawlerlab.reports.pictures.totals import totals_figure
from crawlerlab.reports.wording import first_column
from crawlerlab.results.common.base import FrozenDict, Json, Result, Summary
from crawlerlab.results.common.run_notes import how_it_works
from crawlerlab.results.problem import Problem, facts_of
from crawlerlab.results.solution import Solution
from crawlerlab.results.totals import Totals

_MOST_NAMED = 12
_CORE_UP_TO = 300
"""The search for a group that does better by itself takes cubic time."""


def _departures(solution: Solution) -> Iterator[str]:
    """Groups that would do better by trading what they have now, in the paper's model."""
    instance, x = solution._judged
    if not (instance.one_each and instance.complete and instance.endowment):
        return
    owner, owns = inverse(instance.owns), instance.owns
    pairs = [
        f"{instance.who(i)} and {instance.who(j)}"
        for i, own in enumerate(owns)
        for j in map(owner.__getitem__, instance.level_with(i, instance.rankings[i][0]))
        if i < j and instance.rank(j, own) == 1 < max(instance.rank(k, x[k]) for k in (i, j))
    ]
    if pairs:
        yield (
            "In these pairs, each likes best what the other has now, and not both get a first "
            f"choice: {listing(pairs, _MOST_NAMED)}."
        )
    if len(x) <= _CORE_UP_TO:
        violation = Core().test(solution._judged)
        yield (
            f"The result is not in the core: {violation.text}."
            if violation
            else "No group could do better by trading what it has now."
        )


@dataclass(frozen=True, repr=False)
class ProblemComparison(Result):
    """What `compare` gives for one problem: the result of each rule."""

    problem: Problem
    solutions: Mapping[str, Solution]

    @property
    def totals(self) -> Mapping[str, Totals]:
        return FrozenDict((rule, found.totals) for rule, found in self.solutions.items())

    @property
    def allocations(self) -> Mapping[str, Mapping[str, str | None]]:
        return FrozenDict((rule, found.allocation) for rule, found in self.solutions.items())

    @cached_property
    def changes(self) -> Mapping[str, Mapping[str, tuple[str, ...]]]:
        """For each later rule, who `gain` and who `lose` against the first."""
        instance = facts_of(self.problem).given.with_own_objects()
        last = len(instance.objects) + 2
        first, *others = (
            [last if o == NOTHING else instance.rank(i, o) for i, o in enumerate(found._judged[1])]
            for found in self.solutions.values()
        )
        return FrozenDict(
            (
                rule,
                FrozenDict(
                    gain=tuple(
                        a for a, old, new in zip(instance.agents, first, ranks) if new < old
                    ),
                    lose=tuple(
                        a for a, old, new in zip(instance.agents, first, ranks) if new > old
                    ),
                ),
            )
            for rule, ranks in zip(list(self.solutions)[1:], others)
        )

    def _notes(self) -> list[str]:
        return list(dict.fromkeys(n for found in self.solutions.values() for n in found.notes))

    def _json(self) -> Json:
        return {
            "totals": {rule: found.to_json() for rule, found in self.totals.items()},
            "allocations": {rule: dict(x) for rule, x in self.allocations.items()},
            "changes": {r: {k: list(v) for k, v in c.items()} for r, c in self.changes.items()},
            "core": {rule: list(_departures(found)) for rule, found in self.solutions.items()},
            "notes": self._notes(),
        }

    def _summary(self) -> Summary:
        seconds = sum(found._seconds for found in self.solutions.values())
        return Summary(", ".join(self.solutions), "one problem", "direct", "answered", seconds)

    def _totals_table(self) -> Table:
        each, solutions = self.totals.values(), self.solutions.values()
        by_choice = enumerate(zip_longest(*(found.choices for found in each), fillvalue=0), 1)
        rows = [
            [f"placed, of {len(self.problem.agents)}", *(str(found.placed) for found in each)],
            *(
                [f"{ordinal(k)} choice", *map(str, counts)]
                for k, counts in by_choice
                if any(counts)
            ),
            ["total rank", *(str(found.total_rank) for found in each)],
            ["worst rank", *(str(found.worst_rank or "") for found in each)],
        ]
        if not facts_of(self.problem).lost_ties:
            rows.append(["efficient", *(yes_no(found.efficient) for found in solutions)])
        if facts_of(self.problem).real_endowment:
            losers = (s.set_aside.lost_out if s.set_aside else None for s in solutions)
            rows.append(["worse off than now", *(str(len(lost or ())) for lost in losers)])
        return Table(["", *self.solutions], rows)

    def _shown(self, *pictures: Block) -> list[Block]:
        blocks: list[Block] = [Heading("The rules side by side"), self._totals_table(), *pictures]
        for rule, found in self.solutions.items():
            how = how_it_works(facts_of(self.problem), found._rule, found.set_aside)
            blocks += Heading(rule), Paragraph(how or "This rule is your own; `check` tests it.")
            for verb, names in self.changes.get(rule, {}).items():
                how, first = "Better" if verb == "gain" else "Worse", next(iter(self.solutions))
                who = listing(names, _MOST_NAMED) or "nobody"
                blocks.append(Paragraph(f"{how} off than under {first}: {who}."))
            blocks += map(Paragraph, _departures(found))
        return blocks + remarks(self._notes())

    def _blocks(self) -> list[Block]:
        return self._shown()

    def _report(self) -> list[Block]:
        agents, gets = self.problem.agents, self.allocations.values()
        rows = [[agent, *(x[agent] or "nothing" for x in gets)] for agent in agents]
        data = Table(["agent", *self.solutions], rows)
        choices = {rule: found.choices for rule, found in self.totals.items()}
        return [
            *self._shown(totals_figure(choices, len(agents))),
            Heading("Allocations"),
            Table([first_column(agents), *self.solutions], rows, data=data),
        ]
