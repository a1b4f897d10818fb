"""How each result looks, as blocks that every format can render. One file a kind of result."""

# Importing a view registers it.
from crawlerlab.reports.views import (  # noqa: F401
    announcement,
    axes,
    bijection,
    claim_list,
    comparison,
    counterexample,
    fairness,
    impossibility,
    lottery,
    mechanism,
    problem,
    reading,
    runs,
    solution,
    synthesis,
    verdict,
)
from crawlerlab.reports.views.dispatch import brief, full

__all__ = ["brief", "full"]
