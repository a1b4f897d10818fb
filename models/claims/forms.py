"""The forms in which a claim can be put to an engine.

A claim lists its forms, and each engine declares those that it takes. So no engine knows a claim.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Form:
    pass


@dataclass(frozen=True)
class Formula(Form):
    """Its `cases` are a circuit whose models are the counterexamples."""

    traces_rules: bool = False
    """Whether it is made from the rule's decision diagram, for one endowment at a time."""


class EachProfile(Form):
    """It is tested on one profile after another."""


class SomeMechanism(Form):
    """It says that some tree of questions implements the rule."""


class SameOutcome(Form):
    """Two rules give the same allocation."""


@dataclass(frozen=True)
class NoOutcomeWith(Form):
    """No allocation of the rule has an agent who prefers her endowment, or an improving trade."""

    flaw: Literal["a loss", "a trade"]


@dataclass(frozen=True)
class NoReportThat(Form):
    """No agent has a report by which she gains, or one that changes only the others' objects."""

    gains: bool = False
    bosses: bool = False


class AcceptedByDiagram(Form):
    """A user's axiom accepts each outcome, or each report of one agent."""


@dataclass(frozen=True)
class SameOnOtherAxes(Form):
    reverse_only: bool = False


@dataclass(frozen=True)
class AsManyEndowmentsAsOrders(Form):
    """Each allocation comes from as many endowments as priority orders."""

    exactly: bool = True
    """If not, it is enough that it comes from some of each or from none."""
