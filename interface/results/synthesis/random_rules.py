"""Which random rules satisfy some axioms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, Self

from crawlerlab.arguments.amended_lottery import amended_lottery, lines_of
from crawlerlab.arguments.loading import Loaded
from crawlerlab.models import limits
from crawlerlab.models.errors import InputError, lookup
from crawlerlab.models.lotteries.random_rules import LOTTERIES, RANDOM_PRIORITY
from crawlerlab.models.problems.instance import standard, standard_names
from crawlerlab.models.synthesis.amended import Amended
from crawlerlab.models.synthesis.random_axioms import Anonymous
from crawlerlab.models.synthesis.random_space import Profile, RandomSpace
from crawlerlab.reports.document import Block, Paragraph, Table
from crawlerlab.results.common.base import FrozenDict, Json
from crawlerlab.results.synthesis.base import Search
from crawlerlab.results.synthesis.random_proof import RandomImpossibility, preferences
from crawlerlab.results.synthesis.table_rules import Saved, module
from crawlerlab.solver.synthesis.findings import RandomFindings

_LEGEND = """\
An exception maps the agents' rankings to each one's chances of the objects from left to right. A
digit is a position on the axis, from 1. With `anonymous`, it holds in every order of agents.
With `neutral`, it also holds under each renaming of the objects that keeps the domain."""

_MOST_SHOWN = 12


@dataclass(frozen=True, repr=False)
class RandomSynthesis(Search):
    """What `synthesize` found with `random`: whether some random rule has the axioms."""

    unique: bool | None
    """Whether all such rules have the same matrices. None if there is none, or if unknown."""
    matches: tuple[str, ...] | None
    """The built-in lotteries that satisfy the axioms. None after a time-out."""
    proof: RandomImpossibility | None
    _space: RandomSpace = field(compare=False)
    _findings: RandomFindings = field(compare=False)

    @property
    def rules(self) -> tuple[str, ...]:
        """The name of one such rule, or of two that differ. `check` takes each as it is."""
        return tuple(
            Loaded.of(name, partial(self._function, name)) if name.startswith("rule_") else name
            for name in self._findings.rules
        )

    def _function(self, name: str) -> Any:
        saved = self._saved(int(name.removeprefix("rule_")), name)
        flags, domain = set(saved.flags), self._space.domain
        return amended_lottery(
            saved.base, saved.exceptions, name, self.n, domain, bool(flags), "neutral" in flags
        )

    @property
    def difference(self) -> Mapping[str, Sequence[str]] | None:
        """A profile at which the two rules differ, as each agent's ranking."""
        profile = self._findings.differ_at
        return FrozenDict(preferences(profile)) if profile else None

    def matrix(
        self, rule: str, profile: Mapping[str, Sequence[str]]
    ) -> dict[str, dict[str, Fraction]]:
        """The chances under one of `rules`. The agents are 1, 2, ... and the objects o1, o2, ..."""
        lookup("rule", rule, self._findings.rules)
        agents, objects = standard_names(self.n)
        known = {tuple(objects[o] for o in r): r for r in self._space.domain.orders(self.n)}
        given = {str(agent): tuple(ranking) for agent, ranking in profile.items()}
        if sorted(given) != list(agents):
            raise InputError(f"the profile must have the agents {', '.join(agents)}")
        for agent in agents:
            if given[agent] not in known:
                raise InputError(
                    f"agent {agent} must rank {', '.join(objects)} within the domain {self.domain}"
                )
        return self._matrix(rule, tuple(known[given[agent]] for agent in agents))

    def _matrix(self, rule: str, profile: Profile) -> dict[str, dict[str, Fraction]]:
        problem = standard(profile)
        return {
            agent: {name: Fraction(row.get(o, 0)) for o, name in enumerate(problem.objects)}
            for agent, row in zip(problem.agents, self._findings.rules[rule](profile))
        }

    def expect(self, verdict: str, *, unique: bool | None = None) -> Self:
        """Raise ExpectationError unless this is the verdict and, if given, the uniqueness."""
        if unique is None or verdict != self.verdict:
            return super().expect(verdict)
        claim = f"{self._sought()} is {'unique' if unique else 'not unique'}"
        return self._expect_value(claim, self.unique is unique, f"unique={self.unique}")

    def _sought(self) -> str:
        return f"a random rule that is {', '.join(self.axioms)}"

    def _exceptions(self, name: str) -> Amended:
        """One of `rules`, as random priority with exceptions."""
        if isinstance(rule := self._findings.rules[name], Amended):
            return rule
        near = Amended(RANDOM_PRIORITY, self._space.anonymous or name == "uniform")
        every = RandomSpace([Anonymous()] * near.anonymous, self.n, self._space.domain).profiles()
        near.changed = {p: rule(p) for p in every if rule(p) != near.original(p)}
        return near

    @staticmethod
    def _in_words(rule: Amended) -> str:
        count, who = len(rule.changed), "the agents" + " and the objects" * rule.neutral
        renamed = f", up to renaming {who}" * rule.anonymous
        return f"random priority, except at {count:,} profile{'s' * (count != 1)}{renamed}"

    def _saved(self, number: int, name: str) -> Saved:
        if name in LOTTERIES:
            return Saved(f"rule_{number}", name, name, {}, ["anonymous"])
        rule = self._exceptions(name)
        lines = dict(lines_of(*each) for each in sorted(rule.changed.items()))
        flags = ["anonymous"] * rule.anonymous + ["neutral"] * rule.neutral
        return Saved(f"rule_{number}", self._in_words(rule), RANDOM_PRIORITY.name, lines, flags)

    def _can_be_saved(self) -> bool:
        return bool(self.rules)

    def _source(self) -> str:
        if not self.rules:
            raise InputError("no rule was found, so there is none to save")
        saved = (self._saved(*each) for each in enumerate(self.rules, 1))
        return module(self.n, self._space.domain, self.axioms, _LEGEND, saved)

    def _at(self, profile: Profile, rules: Sequence[str]) -> Json:
        matrices = {
            rule: {a: {o: str(p) for o, p in row.items()} for a, row in matrix.items()}
            for rule in rules
            for matrix in [self._matrix(rule, profile)]
        }
        return {"preferences": preferences(profile), "matrices": matrices}

    def _json(self) -> Json:
        profile = self._findings.differ_at
        solved = [name for name in self.rules if name.startswith("rule_")]
        near, whole = (
            self._findings.rules.get("rule_2"),
            solved and self._space.size <= limits.PRINTED_PROFILES,
        )
        changed = sorted(near.changed) if isinstance(near, Amended) else []
        return super()._json() | {
            "unique": self.unique,
            "matches": None if self.matches is None else list(self.matches),
            "rules": list(self._findings.rules),
            "difference": self._at(profile, self.rules) if profile else None,
            "solution": [self._at(p, solved) for p in self._space.profiles()] if whole else None,
            "exceptions": [self._at(p, self.rules) for p in changed] or None,
            "proof": self.proof.to_json() if self.proof else None,
        }

    def _matrices(self, profile: Mapping[str, Sequence[str]]) -> list[Block]:
        blocks: list[Block] = [Paragraph(f"{' and '.join(self.rules)} differ at this profile.")]
        for rule in self.rules:
            rows = [
                [f"agent {agent}", " > ".join(profile[agent]), *map(str, row.values())]
                for agent, row in self.matrix(rule, profile).items()
            ]
            blocks.append(Table([rule, "ranking", *standard_names(self.n)[1]], rows))
        return blocks

    def _in_short(self) -> str:
        unique = {True: "unique", False: "not unique", None: "not known to be unique"}
        return unique[self.unique] if self.verdict == "exists" else ""

    def _details(self, full: bool) -> list[Block]:
        if self.proof:
            return self.proof._report() if full else self.proof._blocks()
        blocks: list[Block] = []
        if self.verdict == "exists":
            blocks.append(Paragraph(f"Its matrices are {self._in_short()}."))
            matches = "not tested" if self.matches is None else ", ".join(self.matches) or "none"
            blocks.append(Paragraph(f"Built-in lotteries with these axioms: {matches}."))
        if isinstance(near := self._findings.rules.get("rule_2"), Amended):
            rows = [list(map(standard(p).spell, p)) for p in sorted(near.changed)[:_MOST_SHOWN]]
            first = f" The first {len(rows)} are shown." * (len(near.changed) > len(rows))
            blocks.append(Paragraph(f"rule_2 is {self._in_words(near)}.{first}"))
            blocks.append(Table([f"agent {k + 1}" for k in range(self.n)], rows))
        return blocks + (self._matrices(self.difference) if self.difference else [])
