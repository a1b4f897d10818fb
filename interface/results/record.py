"""The organiser's sheets in a workbook: a row for each person, and a row for each object."""

from collections.abc import Mapping

from crawlerlab.models.errors import listing
from crawlerlab.models.problems.instance import NOTHING, Allocation, holders
from crawlerlab.reports.document import Sheet
from crawlerlab.results.common.facts import Facts

_MOST_NAMED = 200
"""More names might not fit in a cell."""


def record_sheets(
    facts: Facts, x: Allocation, reasons: Mapping[str, str], turns: Mapping[str, int]
) -> list[Sheet]:
    """`turns` has each person's place in the order drawn, if there is one."""
    instance, had = facts.given, facts.real_endowment
    details = facts.source.details if facts.source else {}
    minimums = instance.minimums or ()
    header = ["name", *details, "gets", *["had"] * bool(had), "reason", "choice"]
    people = [
        [
            agent,
            *(column.get(agent, "") for column in details.values()),
            instance.name(item),
            *([had.get(agent, "")] if had else []),
            reasons[agent],
            "" if item == NOTHING else str(instance.rank(i, item)),
            *([str(turns[agent])] if turns else []),
        ]
        for i, (agent, item) in enumerate(zip(instance.agents, x))
    ]
    objects = [
        [
            name,
            listing((instance.agents[i] for i in having), _MOST_NAMED),
            *map(str, (places, len(having), places - len(having))),
            *([str(minimums[item])] if minimums else []),
        ]
        for item, (name, places, having) in enumerate(
            zip(instance.objects, instance.places, holders(x, len(instance.objects)))
        )
    ]
    counts = ["places", "taken", "free", *["minimum"] * bool(minimums)]
    return [
        Sheet("People", [*header, *["turn"] * bool(turns)], people, len(header) - 1),
        Sheet("Objects", ["object", "people", *counts], objects, 2),
    ]
